//   - waiting to lock <0x0a1b2c3d> (a java.lang.Object) held by thread 14
//   locked <0x0a1b2c3d> (a java.lang.Class for a.b.Store)
import type { LockText } from "./entry.js";

const VERB = /^[-*•–—]?\s*(?:(locked)|(waiting (?:to lock|for lock inflation)))?/;
const ADDRESS = /<?(?:@addr=)?\b(0x[0-9a-fA-F]+)/;
const TYPE = /\((?:a )?([^\s()]+)(?: for ([^\s()]+))?\)/;
const OWNER = /held by (?:thread |tid=|threadid=)(\d+)(?: \(([^()]{1,80})\))?/;

/** The object that a line names. A JVM's `java.lang.Class for a.B` becomes ART's `java.lang.Class<a.B>`. */
export function readLockObject(text: string): Pick<LockText, "address" | "type"> {
  const [, type = null, of] = TYPE.exec(text) ?? [];
  return { address: ADDRESS.exec(text)?.[1]?.toLowerCase() ?? null, type: of ? `${type}<${of}>` : type };
}

export function readLockNote(content: string): LockText {
  const [, locked, wanted] = VERB.exec(content) ?? [];
  const owner = OWNER.exec(content);
  return {
    spelling: content.startsWith("-") ? content : null,
    action: locked ? "locked" : wanted ? "wanted" : "waiting-on",
    // Dalvik puts the owner's name in brackets too.
    ...readLockObject(owner ? content.slice(0, owner.index) : content),
    ownerTid: owner ? Number(owner[1]) : null,
    ...(owner?.[2] ? { ownerName: owner[2] } : {}),
  };
}

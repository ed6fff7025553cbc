//   native: #01 pc 0004c35c  /system/lib64/libc.so (offset 4000) (syscall+28) (BuildId: 0a1b)
//   #01 pc 0x4c35c libc.so (syscall + 28)
//   native: pc 0004c35c  /system/lib/libc.so (???)
//   native: #01 .../libc.so (syscall+28)
import type { FrameText } from "./entry.js";
import { readNativeSymbol } from "./native-symbol.js";

/** GitHub takes `#01` for a link to an issue, and a copy of the page has `owner/repo#1`. */
const NATIVE_FRAME = /^(?:native: *)?(?:[\w./-]*#(\d+):?\s+)?(?:pc\s+(?:0x)?(?:([0-9a-fA-F]+)\b|\S+)\s*)?(.*)/;
const GROUP_START = / \(|(?<=\.so)\(/;
const NOT_A_SYMBOL = /^(?:offset |deleted\)|BuildId:|Missing\))/;
const SOURCE = / [([]([^\s()[\]]+\.\w{1,4}):(\d{1,9})[)\]]/;

export function readNativeFrame(content: string): FrameText {
  const [, number, pc, rest = ""] = NATIVE_FRAME.exec(content) ?? [];
  const source = SOURCE.exec(rest);
  const [library = "", ...groups] = (source ? rest.replace(source[0], "") : rest).split(GROUP_START);
  const named = groups.filter((group) => !NOT_A_SYMBOL.test(group)).join(" (");
  return {
    kind: "native",
    ...readNativeSymbol(named.replace(/\)$/, "")),
    library: library.replace(/^(?:\.{3}|…)\/?| \+ \d+$/g, "").trim(),
    pc: pc ?? null,
    buildId: /\(BuildId: ?([0-9a-fA-F]+)\)/.exec(rest)?.[1]?.toLowerCase(),
    number: number === undefined ? null : Number(number),
    sourceFile: source?.[1],
    sourceLine: source ? Number(source[2]) : null,
    spelling: /^(?:native:|#)/.test(content) ? content : null,
  };
}

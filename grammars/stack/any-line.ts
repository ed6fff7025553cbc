// A line of a stack in any spelling: a frame, a lock note, or a frame with its lock note beside it.
import { readAnyFrame } from "./any-frame.js";
import type { FrameText, LockText } from "./entry.js";
import { readLockNote } from "./lock-note.js";

export interface StackLineText {
  frame?: FrameText;
  lock?: LockText;
  /** As for a frame. */
  isSure: boolean;
}

const LOCK_NOTE =
  /(?:^|(?<=[\s)]))(?:[-*•–—,(]|<-+|←)?\s*(waiting\s*to\s*lock|waiting\s*for\s*lock\s*inflation|waiting\s*on|sleeping\s*on|locked)\s*(?=[<(]|0x|an unknown|(?:an? )?[\w$.]+\)?(?:$| held by))(.*)/i;
const TYPE_ALONE = /^(?:an? )?((?:\w+\.)*[A-Z][\w$]*|m[A-Z]\w*)\b/;
const VERBS = ["waiting to lock", "waiting for lock inflation", "waiting on", "sleeping on", "locked"];

function lockOf(words: string, object: string): LockText | null {
  const letters = words.toLowerCase().replace(/\s/g, "");
  const verb = VERBS.find((each) => each.replaceAll(" ", "") === letters);
  const lock = readLockNote(`- ${verb} ${object}`);
  const type = lock.type ?? TYPE_ALONE.exec(object)?.[1] ?? null;
  return type || lock.address || /^(?:an unknown|<)/.test(object) ? { ...lock, type } : null;
}

export function readAnyStackLine(content: string): StackLineText | null {
  const note = /lock|waiting|sleeping/i.test(content) ? LOCK_NOTE.exec(content) : null;
  const lock = note && lockOf(note[1] ?? "", note[2] ?? "");
  if (!note || !lock) return readAnyFrame(content);
  if (note.index === 0) return { lock, isSure: lock.address !== null };
  const found = readAnyFrame(content.slice(0, note.index).trim());
  return found && { frame: found.frame, lock, isSure: true };
}

/** For a line in a stack that no reader knew: whether it may have been a frame or a lock note. */
export const LOOKS_LIKE_STACK_LINE =
  /^(?!NOTE:).{0,400}?(?:\.(?:java|kt):\d|\.so\b|\(:\d+\)|\w\.\w+\([^()]*\)$|waiting to lock)|^(?:native: *)?#\d+ |^at \S|^`?\w+`? (?:\/|→|->|<-) `?\w/;

/** Right under a thread's header, where its top frame is due, any line that names a class may have been that frame. */
export const NAMES_CLASS = /^(?!NOTE:).{0,400}?[a-z][./][a-z]\w*[./][A-Z]/;

// The lines of a stack. Each kind has its reader in stack/; these give what was read its place in the input.

import { type Frame, type LockNote, newFrame } from "../src/model/frame.js";
import type { Line, Quote } from "../src/model/source.js";
import type { FrameText, LockText } from "./stack/entry.js";
import { readLockNote } from "./stack/lock-note.js";

export { readJavaFrame } from "./stack/java-frame.js";
export { readKernelFrame } from "./stack/kernel-frame.js";
export { readNativeFrame } from "./stack/native-frame.js";
export { readNativeSymbol } from "./stack/native-symbol.js";

export function frameAt(line: Line, read: (content: string) => FrameText): Frame {
  return newFrame(line, read(line.content));
}

export function placedLockNote({ file, line, text }: Quote, note: LockText, frame: number): LockNote {
  return { file, line, text, ...note, frame };
}

export function lockNoteAt(line: Line, frame: number): LockNote {
  return placedLockNote(line, readLockNote(line.content), frame);
}

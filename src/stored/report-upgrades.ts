// Fields that the first release did not write, worked out from the text that it did.

import { frameAt, lockNoteAt } from "../../grammars/frames.js";
import { readJavaFrame } from "../../grammars/stack/java-frame.js";
import { readKernelFrame } from "../../grammars/stack/kernel-frame.js";
import { readNativeFrame } from "../../grammars/stack/native-frame.js";
import type { StackEntry } from "../model/frame.js";
import type { Warning, WarningKind } from "../model/warning.js";
import { type StackLine, stackLinesOf } from "../report/stack-line.js";

function entryOf(content: string): StackEntry {
  const line = { file: "", line: 0, text: content, content };
  if (content.startsWith("-")) return lockNoteAt(line, -1);
  if (content.startsWith("at ")) return frameAt(line, readJavaFrame);
  return frameAt(line, /^(?:native: *)?#\d/.test(content) ? readNativeFrame : readKernelFrame);
}

export function linesOfSavedStack(stack: readonly string[]): StackLine[] {
  return stackLinesOf(stack.map(entryOf));
}

const FIRST_WORDINGS: [RegExp, WarningKind][] = [
  [/truncated|corrupt/, "damaged"],
  [/cannot open|^encrypted|permission denied|no such file|^stopped reading/, "unopened"],
  [/^skipped |cut short|^dropbox cut|damaged parts$/, "incomplete"],
  [/^lines were wrapped/, "restored"],
  [/were not kept$/, "not-kept"],
  [/bugreports were read as one/, "mixed-captures"],
  [/^dropbox lists|^the kernel reports|in this routine dump/, "other-hang"],
  [/ is empty$|^binary data|^no log, thread dump|^a file that hangdog wrote/, "irrelevant"],
];

/** A wording that is not known may tell of any failure to read. */
export function kindOfSavedWarning(message: string): WarningKind {
  return FIRST_WORDINGS.find(([wording]) => wording.test(message))?.[1] ?? "unopened";
}

/** The second release told the list only in words. */
export function listOfSavedWarning(message: string): Pick<Warning, "list"> {
  if (message.startsWith("the CriticalEventLog lists")) return { list: "critical-event-log" };
  return message.startsWith("the exit records list") ? { list: "exit-info" } : {};
}

export function isSameSavedStack(a: readonly StackLine[], b: readonly StackLine[]): boolean {
  const hasJava = a.some(({ kind }) => kind === "java");
  const placesOf = (lines: readonly StackLine[]): string =>
    lines.flatMap(({ kind, symbol }) => (kind === (hasJava ? "java" : "native") ? [symbol] : [])).join();
  return placesOf(a) === placesOf(b);
}

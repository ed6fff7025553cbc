// A stack pasted with no header is the one that hung. Which thread that is can be told only when all files are read.

import { ENDS_OTHER_THREAD } from "../../grammars/stack/ends.js";
import { parseSubject } from "../../grammars/subject.js";
import { only } from "../base/collections.js";
import { isTrigger } from "../log-lines/table.js";
import type { Capture } from "../model/capture.js";
import { isDeferred } from "../model/deferred.js";
import { type ProcessDump, type Thread, type TraceSet, userFrames } from "../model/dump.js";
import { lineInFile } from "../model/source.js";

/** The outermost frames of threads that have no looper, which the Watchdog cannot watch. */
const UNWATCHED = /Binder\.execTransact|IPCThreadState::joinThreadPool|ThreadPoolExecutor|java\.lang\.Thread\.run/;

/** The subjects that a stack may be of: its own, that of the line above it, or else all that the capture has. */
function subjectsFor(set: TraceSet, { header }: Thread, { events, traceSets }: Capture): string[] {
  if (set.subject?.value) return [set.subject.value];
  const triggers = events.filter((event) => isTrigger(event) && event.detail !== "");
  const above = triggers.findLast(({ file, line }) => file === header.file && line < header.line);
  if (above) return [above.detail];
  return [...triggers.map(({ detail }) => detail), ...traceSets.flatMap(({ subject }) => subject?.value || [])];
}

function onlyChecker(subjects: readonly string[]): string | undefined {
  const named = subjects.map((subject) => parseSubject(subject).map(({ thread }) => thread));
  return named.some(({ length }) => length === 0) ? undefined : only([...new Set(named.flat())]);
}

function mayBe(checker: string, stack: Thread, { events, traceSets }: Capture): boolean {
  const otherEnd = checker === "main" ? ENDS_OTHER_THREAD : UNWATCHED;
  if (userFrames(stack).some(({ symbol }) => otherEnd.test(symbol))) return false;
  // Beside the checker's own stack, another is more likely that of what it waits for.
  const dumps = [...events.flatMap(({ stacks }) => stacks ?? []), ...traceSets.flatMap((set) => set.dumps)];
  const own = dumps
    .flatMap((dump) => (isDeferred(dump) ? [] : dump.threads))
    .filter(({ name, isNameGuessed }) => name === checker && !isNameGuessed);
  return own.length === 0 || own.some(({ java }) => java[0]?.symbol === stack.java[0]?.symbol);
}

function name(stack: Thread, dump: ProcessDump, set: TraceSet, capture: Capture): void {
  const checker = onlyChecker(subjectsFor(set, stack, capture));
  if (checker && mayBe(checker, stack, capture)) {
    stack.name = checker;
    dump.name ??= "system_server";
  } else if (stack.name !== "main") return;
  const { file, line } = stack.header;
  const whose = stack.name === "main" ? "the main thread's" : `that of ${stack.name}`;
  const message = `this stack has no thread header, and was taken for ${whose}`;
  capture.warnings.push({ kind: "restored", file, line: lineInFile(line), message });
}

/** Gives each lone stack to the Watchdog's one blocked checker, if its frames allow that, and says what was guessed. */
export function nameLoneStacks(capture: Capture): void {
  for (const set of capture.traceSets) {
    const [dump] = set.dumps;
    const stack = dump && !isDeferred(dump) ? dump.threads[0] : undefined;
    if (dump && stack?.isNameGuessed) name(stack, dump, set, capture);
  }
}

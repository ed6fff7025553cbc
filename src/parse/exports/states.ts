// Exports name a thread's state in their own words or in Java's. Rules know only ART's.

import type { Thread } from "../../model/dump.js";
import type { LineRule } from "./importer.js";

const STATES = ["Blocked", "Native", "Runnable", "Waiting", "TimedWaiting", "Sleeping", "Suspended", "Terminated"];
const BY_LETTERS = new Map(STATES.map((state) => [state.toLowerCase(), state]));

/** The native methods that stacks most often end in. Some consoles print them as they do any method with no line. */
const NATIVE_METHOD =
  /\.(?:native[A-Z]\w*|n[A-Z]\w+|\w+Native|Unsafe\.park|Object\.wait|Thread\.sleep)$|^libcore\.io\.(?:Linux|Posix)\./;

/** `timed waiting` and `TIMED_WAITING` give `TimedWaiting`; `waiting for gc to complete`, `WaitingForGcToComplete`. */
export function artState(words: string): string | null {
  const parts = words.toLowerCase().match(/[a-z]+/g) ?? [];
  if (parts[0] !== "waiting" || parts.length === 1) return BY_LETTERS.get(parts.join("")) ?? null;
  return parts.map((part) => part.charAt(0).toUpperCase() + part.slice(1)).join("");
}

export function markNativeMethod({ java }: Thread, index: number): void {
  const frame = java[index];
  // A frame is replaced, not changed, as the first of its spelling is the pattern for the rest.
  if (frame) java[index] = { ...frame, isNativeMethod: true, sourceFile: null };
}

/** Java has no state for a thread in native code or asleep: the top frame tells. */
export function settleState(thread: Thread): void {
  const [top] = thread.java;
  if (top?.sourceLine === null && (thread.state === "Native" || NATIVE_METHOD.test(top.symbol))) {
    markNativeMethod(thread, 0);
  }
  if (thread.state === "Runnable" && thread.java[0]?.isNativeMethod) thread.state = "Native";
  if (thread.state === "TimedWaiting" && top?.symbol.startsWith("java.lang.Thread.sleep")) thread.state = "Sleeping";
}

/** JVM tools word the monitor of an Object.wait as a wanted one. It is that only once the thread is blocked on it. */
export function releaseAwaitedMonitor({ state, locks }: Thread): void {
  if (state === null || state === "Blocked") return;
  for (const note of locks) {
    if (note.action === "wanted") Object.assign(note, { action: "waiting-on", ownerTid: null, spelling: null });
  }
}

/** The line under a header in the dumps of jstack and of debuggers. */
export const JAVA_STATE: LineRule = {
  pattern: /^java\.lang\.Thread\.State: *(\w+)/,
  only: "in-export",
  read: (_, state) => ({ kind: "detail", facts: { state: artState(state) } }),
};

// ART lets one thread initialize a class, and has any other that needs it wait on the class's monitor.

import { activityOf, awaitedClass } from "../android/activity.js";
import { classOf, methodOf } from "../android/frames.js";
import { groupBy, memoize } from "../base/collections.js";
import type { ProcessDump, Thread } from "../model/dump.js";
import { resolveAmong } from "./candidates.js";
import type { Candidate, WaitEnd } from "./edge.js";

const initializersOf = memoize((dump: ProcessDump) => {
  const frames = dump.threads.flatMap((thread) =>
    thread.java.filter(({ symbol }) => symbol.endsWith(".<clinit>")).map((frame) => ({ thread, frame })),
  );
  return groupBy(frames, ({ frame }) => classOf(frame.symbol));
});

/**
 * A thread claims a class before it initializes the superclass, and has no frame of it until then. So where no thread
 * is in the awaited initializer, one that waits for the waiter's own class has come to that through a subclass.
 */
function initializersOfSubclass(waiter: Thread, dump: ProcessDump): Candidate[] {
  // ART waits in the same way for a class that a running thread is verifying.
  const mayVerify = (thread: Thread): boolean => thread.java.length > 0 && activityOf(thread).kind === "running";
  if (dump.isPartial || dump.threads.some(mayVerify)) return [];
  return dump.threads.flatMap((thread) => {
    const awaited = awaitedClass(thread);
    const isWaiters =
      awaited &&
      initializersOf(dump)
        .get(awaited.name)
        ?.some((each) => each.thread === waiter);
    return isWaiters ? [{ thread, frame: awaited.note }] : [];
  });
}

export function initializerEnd(thread: Thread, dump: ProcessDump): WaitEnd | undefined {
  const name = awaitedClass(thread)?.name;
  if (name === undefined) return undefined;
  const wait = { kind: "class-init", what: `the initialization of ${methodOf(name)}` } as const;
  const inside = initializersOf(dump).get(name);
  if (!inside)
    return resolveAmong(thread, initializersOfSubclass(thread, dump), {
      ...wait,
      why: `is the only thread that can have begun it, if ${methodOf(name)} extends the class that it waits for`,
    });
  const found = resolveAmong(thread, inside, { ...wait, why: "is inside that class's static initializer" });
  // Only one thread can be in a class's initializer, so this edge is no guess.
  return found.edge ? { edge: { ...found.edge, inferred: false } } : found;
}

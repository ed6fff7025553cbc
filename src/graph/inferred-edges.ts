// Waits whose other end no dump names. Each edge is drawn only if exactly one thread can be that end.

import type { ActivityName } from "../android/activities.js";
import { activityOf } from "../android/activity.js";
import { callServedBy } from "../android/binder-calls.js";
import { worksAboveLoop } from "../android/idle.js";
import type { OtherEnd } from "../android/known-waits/known-wait.js";
import { MAIN_THREAD } from "../android/known-waits/other-ends.js";
import { isTelling } from "../android/reading/origin.js";
import { readingOf } from "../android/reading/reading.js";
import { ownNativeFrames } from "../android/reading/stack-top.js";
import { COLLECTS_GARBAGE } from "../android/task-frames.js";
import { mainThreadOf } from "../android/threads.js";
import { memoize } from "../base/collections.js";
import { hasStack, type ProcessDump, type Thread, userFrames } from "../model/dump.js";
import { resolveAmong, threadsWithFrame } from "./candidates.js";
import { initializerEnd } from "./class-init-edges.js";
import type { Candidate, WaitEnd } from "./edge.js";
import { TASK_WAITS, taskEnd } from "./task-edges.js";
import { unownedLockEnd } from "./unowned-lock-edges.js";

const UNOWNED_LOCKS = new Set<ActivityName>(["native-mutex", "unnamed-monitor", "concurrent-lock"]);

const collectorsOf = memoize((dump: ProcessDump): Candidate[] => {
  const byFrames = threadsWithFrame(dump)(COLLECTS_GARBAGE).filter(
    ({ thread }) => !thread.native.some(({ symbol }) => symbol.includes("WaitForGcToComplete")),
  );
  const byState = dump.threads
    .filter(({ state }) => state === "WaitingPerformingGc")
    .map((thread) => ({ thread, frame: thread.header }));
  return byFrames.length > 0 ? byFrames : byState;
});

function collector(thread: Thread, dump: ProcessDump): WaitEnd | undefined {
  if (collectorsOf(dump).some((each) => each.thread === thread)) return undefined;
  return resolveAmong(thread, collectorsOf(dump), {
    kind: "gc",
    what: "the garbage collection",
    why: "is the collector",
  });
}

/** The threads that fit what the table says of a wait's other end, idle or not. */
export function threadsFitting(end: OtherEnd & { in: "same-process" }, dump: ProcessDump): Candidate[] {
  const { frames, threadName, isMain } = end;
  const all = frames
    ? threadsWithFrame(dump)(frames)
    : dump.threads.map((thread) => ({ thread, frame: thread.header }));
  const main = isMain && mainThreadOf(dump);
  return all.filter(({ thread }) => (!isMain || thread === main) && (!threadName || threadName.test(thread.name)));
}

function knownOtherEnd(thread: Thread, dump: ProcessDump): WaitEnd | undefined {
  const { wait, frame } = readingOf(thread, dump).known ?? {};
  const end = wait?.onlyMainEnds ? MAIN_THREAD : wait?.otherEnd;
  if (end?.in !== "same-process") return undefined;
  const isAtWork = ({ thread: other }: Candidate): boolean =>
    hasStack(other) && !userFrames(other).some(({ symbol }) => end.idleAt?.test(symbol));
  return resolveAmong(thread, threadsFitting(end, dump).filter(isAtWork), {
    kind: TASK_WAITS[activityOf(thread).name]?.kind ?? (end.isMain && thread.java.length === 0 ? "future" : "latch"),
    what: end.called,
    why: "is the only thread at work that fits",
    at: frame,
  });
}

/** A native server posts a call to its main thread and waits for the result. Both then run the same library. */
function mainThreadHandOff(thread: Thread, dump: ProcessDump): WaitEnd | undefined {
  const main = mainThreadOf(dump);
  if (!main || thread.java.length > 0 || !callServedBy(thread) || !worksAboveLoop(main)) return undefined;
  const waitsIn = ownNativeFrames(thread).find(isTelling)?.library;
  const frame = main.native.find(({ library }) => library === waitsIn);
  const why = "is inside a message of the same library, so it cannot take the call";
  return (
    frame && resolveAmong(thread, [{ thread: main, frame }], { kind: "future", what: "its process's main thread", why })
  );
}

export function inferredEnd(thread: Thread, dump: ProcessDump): WaitEnd | undefined {
  const { kind, name } = activityOf(thread);
  if (kind === "gc") return collector(thread, dump);
  if (name === "class-init") return initializerEnd(thread, dump);
  const known = knownOtherEnd(thread, dump);
  if (known) return known;
  if (UNOWNED_LOCKS.has(name)) return unownedLockEnd(thread, dump);
  return name === "native-condition" ? mainThreadHandOff(thread, dump) : taskEnd(thread, dump);
}

import { activityOf, isIdle, wantedLock } from "../android/activity.js";
import { classOf } from "../android/frames.js";
import { stockMonitorOf } from "../android/monitors.js";
import { PROBE_FRAME } from "../android/releases.js";
import { isBooting, isSameTask, isTakingDump, LOOP_FRAME, threadsNamed } from "../android/threads.js";
import { type Episode, type Sample, samplesWithRole } from "../episodes/episode.js";
import { hasStack, type ProcessDump, type Thread, userFrames } from "../model/dump.js";

export type Sight =
  /** In one message, or one probe, in both dumps. */
  | "throughout"
  /** In a message in the early dump, and then in the probe, which may have been queued behind that message. */
  | "advanced"
  /** In a message in the only sample of it. */
  | "once"
  /** In a message, but idle in the early dump. */
  | "since-early"
  /** In another message than in the early dump. */
  | "moved"
  /** In a message in both samples, which do not say whether it is the same. */
  | "unsure"
  | "idle"
  | "unseen";

/** What the stacks show of one watched thread. Nothing in it comes from the subject. */
export interface Observation {
  thread: string;
  /** In the early dump, and in the first sample from OVERDUE on; undefined where it has no stack there. */
  early: Thread | undefined;
  last: Thread | undefined;
  sight: Sight;
  /** Whether `last` is from the dump of this very round, which shows every thread and not only those named. */
  isDecisive: boolean;
  /** The monitor that its stack is inside; null if it is in none, and undefined if the stack does not say. */
  monitor: string | null | undefined;
  earlyMonitor: string | null | undefined;
}

const DISPATCH_FRAME = /^android\.os\.Handler\.(?:dispatchMessage|handleCallback)$/;

/** Of two threads with one name, the one that is not idle. */
export function watchedThread(dump: ProcessDump, name: string): Thread | undefined {
  const threads = threadsNamed(dump, name).filter((thread) => hasStack(thread) || wantedLock(thread));
  return threads.find((thread) => !isIdle(thread)) ?? threads[0];
}

/** Up to Android 11 the early dump holds the Watchdog's lock, and so blocks a healthy checker itself. */
export function isAtWork(thread: Thread | undefined): thread is Thread {
  if (!thread || isIdle(thread)) return false;
  return !thread.locks.some((note) => note.action === "wanted" && note.type === "com.android.server.Watchdog");
}

export function isBlocked(thread: Thread | undefined): thread is Thread {
  return isAtWork(thread) && activityOf(thread).kind !== "running" && !isTakingDump(thread);
}

function hasFrame(thread: Thread, pattern: RegExp): boolean {
  return userFrames(thread).some(({ symbol }) => pattern.test(symbol));
}

/** A native dump shows compiled Java methods among its own frames, but may lack any of them. */
export function monitorIn(thread: Thread | undefined): Observation["monitor"] {
  if (!thread) return undefined;
  const frames = thread.java.length > 0 ? thread.java : thread.native;
  const probe = frames.findIndex(({ symbol }) => PROBE_FRAME.test(symbol));
  const called = probe < 0 ? frames.at(-1)?.symbol : frames[probe - 1]?.symbol;
  if (called?.endsWith(".monitor")) return classOf(called);
  const isAbridged = frames.some(({ symbol }) => symbol.endsWith(".monitor") && stockMonitorOf(classOf(symbol)));
  return probe < 0 && !isAbridged && entryOf(thread) !== undefined ? null : undefined;
}

/** The method that the looper called for the message in progress. */
function entryOf({ java }: Thread): string | undefined {
  if (!java.some(({ symbol }) => LOOP_FRAME.test(symbol))) return undefined;
  const dispatch = java.findLastIndex(({ symbol }) => DISPATCH_FRAME.test(symbol));
  return java.slice(0, Math.max(0, dispatch)).findLast(({ symbol }) => !DISPATCH_FRAME.test(symbol))?.symbol;
}

export function isOtherMessage(early: Thread, last: Thread): boolean {
  return compared(early, last) === "moved";
}

function compared(early: Thread, last: Thread): Sight {
  // All of the boot is one message to the Watchdog, and one probe runs every monitor.
  const isOneMessage = [early, last].every(isBooting) || [early, last].every((each) => hasFrame(each, PROBE_FRAME));
  if (isOneMessage || isSameTask(early, last)) return "throughout";
  if (early.java.length === 0 || last.java.length === 0) return "once";
  if (hasFrame(last, PROBE_FRAME)) return "advanced";
  const [before, after] = [entryOf(early), entryOf(last)];
  return before && after && before !== after ? "moved" : "unsure";
}

function sightOf(early: Thread | undefined, last: Thread | undefined, isDecisive: boolean): Sight {
  if (!last) return isAtWork(early) ? "once" : "unseen";
  if (!isAtWork(last)) return "idle";
  if (!early) return "once";
  if (!isAtWork(early)) return "since-early";
  const sight = compared(early, last);
  // By the time of a later sample the hang may have ended and another message begun.
  return sight === "moved" && !isDecisive ? "unsure" : sight;
}

/** A thread that looks idle may be waiting for a CPU or a page, and a log's stack hides a callback under the poll. */
function isTelling(thread: Thread, dump: ProcessDump): boolean {
  return !isIdle(thread) || (dump.kind !== "log" && thread.kernelState !== "R" && thread.kernelState !== "D");
}

export function firstIn(samples: readonly Sample[], name: string): Thread | undefined {
  for (const { dump } of samples) {
    const thread = watchedThread(dump, name);
    if (thread && isTelling(thread, dump)) return thread;
  }
  return undefined;
}

/** `isPrompt` says whether the dump followed its round closely enough for an idle thread in it to mean anything. */
export function observe(episode: Episode, threads: readonly string[], isPrompt: boolean): Observation[] {
  const isOverdue = episode.kind === "watchdog";
  const earlySamples = isOverdue ? samplesWithRole(episode, "early") : [];
  const ownSamples = samplesWithRole(episode, isOverdue ? "final" : "early");
  const logSamples = samplesWithRole(episode, "log");
  return threads.map((thread): Observation => {
    const early = firstIn(earlySamples, thread);
    const dumped = firstIn(ownSamples, thread);
    const last = (isPrompt || isAtWork(dumped) ? dumped : undefined) ?? firstIn(logSamples, thread);
    const isDecisive = isPrompt && dumped !== undefined;
    const sight = sightOf(early, last, isDecisive);
    return { thread, early, last, sight, isDecisive, monitor: monitorIn(last), earlyMonitor: monitorIn(early) };
  });
}

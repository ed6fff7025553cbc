import { activityOf, isIdle } from "../android/activity.js";
import { classOf } from "../android/frames.js";
import { checkersOf, hasTwoTimeouts } from "../android/releases.js";
import { isSameTask, isTakingDump, threadsNamed } from "../android/threads.js";
import { SECOND } from "../base/time.js";
import { type Episode, type Sample, samplesWithRole } from "../episodes/episode.js";
import { hasStack, type ProcessDump, type Thread } from "../model/dump.js";
import type { BlockedChecker } from "../model/subject.js";
import type { Settings } from "./settings.js";

/** What the stacks show of one watched thread, whatever the subject says. */
export interface Observation {
  thread: string;
  description: string;
  timeoutMs: number;
  named: BlockedChecker | undefined;
  /** In the early dump, and in the first sample from OVERDUE on; undefined where it has no stack there. */
  early: Thread | undefined;
  last: Thread | undefined;
  /** The monitor that its stack is inside. */
  monitor: string | null;
}

/** Of two threads with one name, the one that is not idle. */
export function watchedThread(dump: ProcessDump, name: string): Thread | undefined {
  const threads = threadsNamed(dump, name).filter(hasStack);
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

export function isStuckThroughout({ early, last }: Observation): boolean {
  return isAtWork(early) && isAtWork(last) && isSameTask(early, last);
}

function monitorIn(thread: Thread | undefined): string | null {
  const frames = thread?.java ?? [];
  const probe = frames.findIndex(({ symbol }) =>
    /^com\.android\.server\.Watchdog\$(?:HandlerChecker\.run|HeartbeatHandler\.handleMessage)$/.test(symbol),
  );
  const called = frames[probe - 1]?.symbol;
  return called?.endsWith(".monitor") ? classOf(called) : null;
}

function firstIn(samples: readonly Sample[], name: string): Thread | undefined {
  for (const { dump } of samples) {
    const thread = watchedThread(dump, name);
    // A Java stack cannot show a native callback under the looper's poll, so a log's idle stack proves nothing.
    if (thread && (dump.kind !== "log" || !isIdle(thread))) return thread;
  }
  return undefined;
}

export function observe(episode: Episode, named: readonly BlockedChecker[], settings: Settings): Observation[] {
  const isOverdue = episode.kind === "watchdog";
  const earlySamples = isOverdue ? samplesWithRole(episode, "early") : [];
  const lastSamples = isOverdue
    ? [...samplesWithRole(episode, "final"), ...samplesWithRole(episode, "log")]
    : samplesWithRole(episode, "early");
  const known = checkersOf(settings.release);
  const vendors = named.filter(({ thread }) => !known.some((spec) => spec.thread === thread));
  return [...known, ...vendors].map((spec): Observation => {
    const { thread, description } = spec;
    const own = named.find((checker) => checker.thread === thread);
    const fixed = "fixedTimeoutMs" in spec ? spec.fixedTimeoutMs : undefined;
    const isQuickTwin = own && hasTwoTimeouts(thread, settings.release) && (own.seconds ?? 0) * SECOND < (fixed ?? 0);
    const [early, last] = [firstIn(earlySamples, thread), firstIn(lastSamples, thread)];
    const timeoutMs = (!isQuickTwin && fixed) || settings.timeoutMs;
    return { thread, description, timeoutMs, named: own, early, last, monitor: monitorIn(last) ?? monitorIn(early) };
  });
}

// What an ANR's reason says about it.

import { SECOND } from "../../base/time.js";
import type { Episode } from "../../episodes/episode.js";

interface AnrReason {
  pattern: RegExp;
  /** The shortest timeout of that kind, for a foreground app. */
  timeoutMs: number;
  /** Whether what timed out reaches the process by a binder call. Input comes over a socket. */
  arrivesByBinder: boolean;
  /** Whether it can only happen to a process that has just started. */
  isAtStart?: true;
  /** What it usually means when the main thread is idle. */
  whenIdle: string;
}

const OTHER: AnrReason = {
  pattern: /(?:)/,
  timeoutMs: 5 * SECOND,
  arrivesByBinder: true,
  whenIdle: "Usually the work had ended before the dump was taken.",
};

const REASONS: AnrReason[] = [
  {
    pattern: /(?:not have a|no) focused window|no window has focus/i,
    timeoutMs: 5 * SECOND,
    arrivesByBinder: false,
    whenIdle:
      "Input was waiting for a window to get focus, which points at a slow activity start or at the window manager.",
  },
  {
    pattern: /^Input|keyDispatching/,
    timeoutMs: 5 * SECOND,
    arrivesByBinder: false,
    whenIdle: "Either it had caught up before the dump, or the delay was in the input pipeline.",
  },
  {
    pattern: /^Broadcast/,
    timeoutMs: 10 * SECOND,
    arrivesByBinder: true,
    whenIdle: "Usually a receiver called goAsync() and did not finish in time, or runs on another thread.",
  },
  {
    pattern: /startForeground/,
    timeoutMs: 5 * SECOND,
    arrivesByBinder: true,
    whenIdle: "Usually the service never called startForeground(), which is an omission and not a hang.",
  },
  {
    pattern: /executing service/i,
    timeoutMs: 20 * SECOND,
    arrivesByBinder: true,
    whenIdle: "Usually the process was slow to start or the main thread was busy, and it caught up before the dump.",
  },
  {
    pattern: /failed to complete startup/,
    timeoutMs: 15 * SECOND,
    arrivesByBinder: true,
    isAtStart: true,
    whenIdle: "It had finished starting by the time of the dump.",
  },
  {
    pattern: /^ContentProvider not responding/,
    timeoutMs: 5 * SECOND,
    arrivesByBinder: true,
    whenIdle: "A provider's calls run on binder threads, so the slow one is among those.",
  },
  {
    pattern: /^App requested/,
    timeoutMs: 5 * SECOND,
    arrivesByBinder: false,
    whenIdle: "The app reported this ANR itself, so its own reason says what was late.",
  },
];

export function anrReasonOf({ subject }: Episode): AnrReason {
  return REASONS.find(({ pattern }) => pattern.test(subject?.value ?? "")) ?? OTHER;
}

/** How long the system had waited when it gave up. */
export function waitedMs(episode: Episode): number {
  const stated = /waited (\d{1,9}) ?ms/i.exec(episode.subject?.value ?? "")?.[1];
  return stated ? Number(stated) : anrReasonOf(episode).timeoutMs;
}

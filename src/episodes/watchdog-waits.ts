// Which watched threads were inside a message at one of the Watchdog's steps, and whether two dumps show one wait.

import { isIdle } from "../android/activity.js";
import { CHECKERS, checkerOf } from "../android/releases.js";
import { counterpartIn, isSameTask, threadsNamed } from "../android/threads.js";
import { elapsed } from "../base/time.js";
import { hasStack, type ProcessDump, type Thread } from "../model/dump.js";
import type { LogEvent } from "../model/log.js";
import type { Episode } from "./episode.js";
import type { EventIndex } from "./event-index.js";
import type { WatchdogMark } from "./watchdog-marks.js";

/** The threads that a dump may have been taken for: those that its subject names, or else any watched one at work. */
export function suspectsIn({ dump, named }: WatchdogMark): Thread[] {
  const checkers = named.length > 0 ? named : CHECKERS;
  return checkers
    .flatMap(({ thread }) => (dump ? threadsNamed(dump, thread) : []))
    .filter((thread) => hasStack(thread) && !isIdle(thread));
}

/** Those of a dump's suspects that a later dump shows in the same message. */
export function stillStuckIn(later: ProcessDump, mark: WatchdogMark): Thread[] {
  return suspectsIn(mark).filter((thread) => {
    const now = counterpartIn(later, thread);
    return now !== undefined && isSameTask(thread, now);
  });
}

/** The checkers whose one wait two dumps can both be for. Subjects say it best, as a probe goes from place to place. */
export function sharedCheckers(earlier: WatchdogMark, later: WatchdogMark): string[] {
  const [before, after] = [earlier, later].map(({ named }) => named.map(({ thread }) => thread));
  if (before?.length && after?.length) return after.filter((thread) => before.includes(thread));
  return later.dump ? stillStuckIn(later.dump, earlier).map(({ name }) => name) : [];
}

/** The Looper logs a slow message when it ends. These are of watched threads, with how long each had run by the step. */
export function messagesSpanning(
  episode: Episode,
  withinMs: number,
  events: EventIndex,
): { line: LogEvent; ranMs: number }[] {
  return events
    .around(episode, { kind: "slow-message", pid: episode.pid, beforeMs: 0, afterMs: withinMs })
    .flatMap((line) => {
      const afterMs = elapsed(episode.time, line.time);
      // A slow delivery names a message that was kept waiting, not the one that kept it.
      if (!checkerOf(line.detail) || afterMs === null || line.message.startsWith("Slow delivery")) return [];
      return [{ line, ranMs: (line.durationMs ?? 0) - afterMs }];
    });
}

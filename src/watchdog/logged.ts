// What other lines of system_server's log say about its checkers.

import { CHECKERS, checkersOf } from "../android/releases.js";
import { maxBy } from "../base/collections.js";
import { DAY, elapsed } from "../base/time.js";
import type { Episode } from "../episodes/episode.js";
import { type EventIndex, inLogOrder } from "../episodes/event-index.js";
import { DUMP_TO_KILL_MS } from "../episodes/watchdog-phases.js";
import type { LogEvent } from "../model/log.js";
import { stateAfter } from "./machine.js";
import { type Recorded, TOLERANCE_MS } from "./recorded.js";
import type { Settings } from "./settings.js";

/** The last line that paused or resumed each checker before the Watchdog acted, by thread. */
export function pausesIn(episode: Episode, recorded: Recorded, events: EventIndex): Map<string, LogEvent> {
  const [stamp] = recorded.isOverdue ? recorded.overdue : recorded.early;
  const lines = (["pause", "resume"] as const)
    .flatMap((kind) => events.around(episode, { kind, pid: episode.pid, beforeMs: DAY, afterMs: 0 }))
    // Before a kill line, the thread may have come free and paused while the dumps were taken.
    .filter(
      (line) => (elapsed(line.time, stamp?.time) ?? Infinity) >= (stamp?.made === "after-dumps" ? DUMP_TO_KILL_MS : 0),
    )
    .sort((a, b) => elapsed(b.time, a.time) || inLogOrder(a, b));
  const threadOf = ({ detail }: LogEvent): string =>
    [...recorded.named, ...CHECKERS].find(({ description }) => description === detail)?.thread ?? detail;
  return new Map(lines.map((line) => [threadOf(line), line]));
}

/**
 * The Looper logs a slow message when it ends. One of a watched thread that had run long enough by the early dump, and
 * ended after it, is what the dump was taken for.
 */
export function slowMessageAt(episode: Episode, settings: Settings, events: EventIndex): LogEvent | null {
  const query = { kind: "slow-message", pid: episode.pid, beforeMs: 0, afterMs: settings.timeoutMs } as const;
  const spanning = events.around(episode, query).filter(({ message, detail, durationMs, time }) => {
    const spec = checkersOf(settings.release).find(({ thread }) => thread === detail);
    const afterMs = elapsed(episode.time, time);
    // A slow delivery names a message that was kept waiting, not the one that kept it.
    if (!spec || afterMs === null || message.startsWith("Slow delivery")) return false;
    const ranMs = (durationMs ?? 0) - afterMs + TOLERANCE_MS;
    return stateAfter(ranMs, spec.fixedTimeoutMs ?? settings.timeoutMs, settings.profile.divisor) !== "WAITING";
  });
  return maxBy(spanning, ({ durationMs }) => durationMs ?? 0) ?? null;
}

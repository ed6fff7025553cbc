// What other lines of system_server's log say about its checkers.

import { CHECKERS, checkersOf, LONGEST_PAUSE_MS } from "../android/releases.js";
import { maxBy } from "../base/collections.js";
import { DAY, elapsed, type Instant, isWithin, shifted } from "../base/time.js";
import type { Episode } from "../episodes/episode.js";
import { type EventIndex, inLogOrder } from "../episodes/event-index.js";
import { DUMP_TO_KILL_MS } from "../episodes/watchdog-phases.js";
import { messagesSpanning } from "../episodes/watchdog-waits.js";
import type { LogEventKind } from "../log-lines/table.js";
import type { LogEvent } from "../model/log.js";
import { stateAfter } from "./machine.js";
import { lastStamp, type Recorded, TOLERANCE_MS } from "./recorded.js";
import type { Settings } from "./settings.js";

/** No probe runs during it, and one that was waiting is forgiven. */
export interface TimedPause {
  thread: string;
  from: Instant;
  /** At the latest. */
  until: Instant;
  /** The last early dump before it, which may have been for the wait that it forgave. */
  earlyDumpAt: Instant | null;
}

function threadOf({ detail }: LogEvent, { named }: Recorded): string {
  return [...named, ...CHECKERS].find(({ description }) => description === detail)?.thread ?? detail;
}

/** This system_server's lines of some kinds from before the Watchdog acted, oldest first. */
function linesBefore(episode: Episode, recorded: Recorded, events: EventIndex, kinds: LogEventKind[]): LogEvent[] {
  const stamp = lastStamp(recorded);
  // Before a kill line, the thread may have come free and paused while the dumps were taken.
  const leadMs = stamp?.made === "after-dumps" ? DUMP_TO_KILL_MS : 0;
  return kinds
    .flatMap((kind) => events.around(episode, { kind, pid: episode.pid, beforeMs: DAY, afterMs: 0 }))
    .filter((line) => (elapsed(line.time, stamp?.time) ?? Infinity) >= leadMs)
    .sort((a, b) => elapsed(b.time, a.time) || inLogOrder(a, b));
}

/** The last line that paused or resumed each checker before the Watchdog acted, by thread. */
export function pausesIn(episode: Episode, recorded: Recorded, events: EventIndex): Map<string, LogEvent> {
  const lines = linesBefore(episode, recorded, events, ["pause", "resume", "timed-pause"]);
  return new Map(lines.map((line) => [threadOf(line, recorded), line]));
}

/** A pause gives its end in uptime, and only a dump says what wall time that is. */
function endOf(pause: LogEvent, from: Instant, { samples }: Episode): Instant {
  const dump = samples.find(({ dump: each }) => each.uptimeMs && elapsed(from, each.time) !== null)?.dump;
  const endMs = Number(pause.fields.endMs);
  return dump?.time && dump.uptimeMs && endMs
    ? shifted(dump.time, endMs - dump.uptimeMs)
    : shifted(from, LONGEST_PAUSE_MS);
}

/** Oldest first. */
export function timedPausesIn(episode: Episode, recorded: Recorded, events: EventIndex): TimedPause[] {
  const pauses = linesBefore(episode, recorded, events, ["timed-pause"]);
  const earlyDumps = pauses.length > 0 ? linesBefore(episode, recorded, events, ["early-dump"]) : [];
  return pauses.flatMap((pause) => {
    const from = pause.time;
    if (!from) return [];
    const earlyDumpAt = earlyDumps.findLast(({ time }) => isWithin(elapsed(time, from), 0, DAY))?.time ?? null;
    return [{ thread: threadOf(pause, recorded), from, until: endOf(pause, from, episode), earlyDumpAt }];
  });
}

/** A message that had run long enough by the early dump, and ended after it, is what the dump was taken for. */
export function slowMessageAt(episode: Episode, settings: Settings, events: EventIndex): LogEvent | null {
  const long = messagesSpanning(episode, settings.timeoutMs, events).filter(({ line, ranMs }) => {
    const spec = checkersOf(settings.release).find(({ thread }) => thread === line.detail);
    const timeoutMs = spec?.fixedTimeoutMs ?? settings.timeoutMs;
    return spec && stateAfter(ranMs + TOLERANCE_MS, timeoutMs, settings.profile.divisor) !== "WAITING";
  });
  return maxBy(long, ({ line }) => line.durationMs ?? 0)?.line ?? null;
}

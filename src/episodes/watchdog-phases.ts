// Settles which of a hang's dumps is the early one, by what stands around each.
//
// A dump goes with the log line that announced it. Where the wall clock was set back, the order of the log and the
// dumps' uptimes decide. A dump is early or final by its dropbox tag, Watchdog-Type, a log line or the CriticalEventLog
// of the next dump; failing those, by its "for Ns" and the timeout. Of two dumps that say nothing, the second is final
// only if both show one wait within that checker's timeout, or if it came less than a timeout after the first.

import { elapsed, isWithin, SECOND } from "../base/time.js";
import { countsOn, SAME_DUMP_MS, type WatchdogMark } from "./watchdog-marks.js";

/** From the final dump's header to the kill line, with the whole dump budget and a vendor's sleep. */
export const DUMP_TO_KILL_MS = 36 * SECOND;
const ANNOUNCED_WITHIN_MS = 3 * SECOND;
/** A vetoed kill repeats every round, and only the first few dumps can be in doubt. */
const MOST_COMPARED = 12;

function isJudgedBySeconds({ set, named }: WatchdogMark): boolean {
  return set !== undefined && !set.dropbox?.tag && !set.watchdogType && named.some(({ seconds }) => seconds !== null);
}

/** Whether a log line repeats a dump's subject as OVERDUE. With its seconds, a subject is of one round only. */
export function isLoggedAsOverdue(mark: WatchdogMark, line: WatchdogMark): boolean {
  const isEnd = line.event !== undefined && (line.phase === "final" || line.phase === "kill");
  const gap = elapsed(mark.time, line.time) ?? 0;
  return (
    isEnd && isJudgedBySeconds(mark) && line.subject === mark.subject && isWithin(gap, -SAME_DUMP_MS, DUMP_TO_KILL_MS)
  );
}

/** Seconds mislead where the Watchdog was slowed or the timeout is not the one assumed. Its own records do not. */
function attestedPhase(mark: WatchdogMark, marks: readonly WatchdogMark[]): WatchdogMark["phase"] | undefined {
  const announcement = marks.find(
    ({ event, time }) => event && isWithin(elapsed(time, mark.time), -SECOND, ANNOUNCED_WITHIN_MS),
  );
  if (announcement?.phase === "early" && !mark.set?.dropbox) return "early";
  if (!isJudgedBySeconds(mark)) return undefined;
  if (marks.some((line) => isLoggedAsOverdue(mark, line))) return "final";
  const recordsIt = (later: WatchdogMark): boolean => {
    const agoMs = later.set?.earlyDumpRecord?.agoMs;
    return (
      agoMs !== undefined &&
      isWithin(elapsed(mark.time, later.time), agoMs - ANNOUNCED_WITHIN_MS, agoMs + ANNOUNCED_WITHIN_MS)
    );
  };
  if (marks.some((later) => later !== mark && recordsIt(later))) return "early";
  // A probe gets one early dump.
  return marks.some((earlier) => earlier.phase === "early" && countsOn(earlier, mark)) ? "final" : undefined;
}

function likelyPhase(
  mark: WatchdogMark,
  dumps: readonly WatchdogMark[],
  marks: readonly WatchdogMark[],
): WatchdogMark["phase"] {
  const isNear = (phase: WatchdogMark["phase"], least: number, most: number): boolean =>
    marks.some((other) => other.phase === phase && isWithin(elapsed(other.time, mark.time), least, most));
  if (isNear("early", -2 * SECOND, SAME_DUMP_MS / 2)) return "early";
  if (mark !== dumps[0] || isNear("final", -2 * SECOND, SAME_DUMP_MS)) return "final";
  if (dumps.length > 1) return "early";
  if (marks.some((other) => other.phase === "final" && (elapsed(mark.time, other.time) ?? 0) > 0)) return "early";
  const isBeforeEnd = isNear("kill", -DUMP_TO_KILL_MS, 0) || isNear("sysrq", -DUMP_TO_KILL_MS, 0);
  if (isBeforeEnd || isNear("early", SAME_DUMP_MS, Infinity)) return "final";
  const ends = marks.filter((other) => other.phase === "kill" || other.phase === "final");
  return ends.length > 0 && ends.every((end) => elapsed(end.time, mark.time) === null) ? "final" : "early";
}

export function settlePhases(marks: readonly WatchdogMark[]): void {
  const dumps = marks.filter((mark) => mark.set);
  const compared = [...marks.filter((mark) => mark.event).slice(0, MOST_COMPARED), ...dumps.slice(0, MOST_COMPARED)];
  for (const mark of dumps) {
    mark.phase = attestedPhase(mark, compared) ?? mark.phase;
    if (mark.phase === "unknown") mark.phase = likelyPhase(mark, dumps, compared);
  }
}

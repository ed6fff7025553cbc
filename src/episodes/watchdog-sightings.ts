// Joins the Watchdog's dumps to each other and to its lines.

import { isPresent } from "../base/collections.js";
import { elapsed, type Instant, isWithin, SECOND } from "../base/time.js";
import type { Capture } from "../model/capture.js";
import { uptimeBetween } from "../model/dump.js";
import { type JoinRules, joinSightings } from "./joining.js";
import {
  longestStepTo,
  type MarkedSighting,
  STEP_ALLOWANCE_MS,
  sightingOf,
  sightingsInLogs,
} from "./watchdog-log-runs.js";
import {
  countsOn,
  markOfSet,
  SAME_DUMP_MS,
  type TimeoutInForce,
  timeoutOfChecker,
  type WatchdogMark,
} from "./watchdog-marks.js";
import { isLoggedAsOverdue } from "./watchdog-phases.js";
import type { WatchdogRecord } from "./watchdog-record.js";
import { deviceTimeouts, overridden, releaseInProperties, type WatchdogOverrides } from "./watchdog-timeout.js";
import { sharedCheckers } from "./watchdog-waits.js";

export interface WatchdogSighting extends MarkedSighting {
  settings: Pick<WatchdogRecord, "timeout" | "timeoutChange" | "release">;
}

/** How many of a hang's first and latest marks a new one is compared with. A vetoed kill repeats every round. */
const RECENT_MARKS = 12;

function endsOf(marks: readonly WatchdogMark[]): WatchdogMark[] {
  return [...marks.slice(0, RECENT_MARKS), ...marks.slice(RECENT_MARKS).slice(-RECENT_MARKS)];
}

function timesOf(marks: readonly WatchdogMark[], ...phases: WatchdogMark["phase"][]): (Instant | null)[] {
  return marks.filter((mark) => phases.includes(mark.phase)).map((mark) => mark.time);
}

/** Whether a dump is the one that a line announced. */
function isDumpOf(line: WatchdogMark, { set, phase, time }: WatchdogMark): boolean {
  const isStep = line.event !== undefined && (line.phase === "early" || line.phase === "final");
  return (
    isStep &&
    set !== undefined &&
    (phase === "unknown" || phase === line.phase) &&
    isWithin(elapsed(line.time, time), -SECOND, SAME_DUMP_MS / 2)
  );
}

/**
 * Of two dumps that do not say which they are, the second is the final one only if they show one wait, or if it came
 * too soon to be another early dump. That takes a round in which every probe returns, and then a new wait.
 */
function followsUndecided(last: WatchdogMark, next: WatchdogMark, gapMs: number): boolean {
  const timeouts = sharedCheckers(last, next).map((thread) => timeoutOfChecker(thread, last));
  return gapMs < last.timeoutMs || timeouts.some((ms) => gapMs <= ms + STEP_ALLOWANCE_MS);
}

const RULES: JoinRules<MarkedSighting> = {
  fits(earlier, later) {
    const [before, after] = [endsOf(earlier.marks), endsOf(later.marks)];
    const [killed] = timesOf(before, "kill");
    if (killed !== undefined && timesOf(after, "kill").length > 0) return false;
    const gaps = before.map((mark) => elapsed(mark.time, later.first)).filter(isPresent);
    if (gaps.length === 0) return earlier.file !== later.file || !before[0]?.event || !after[0]?.event;
    const [last, next] = [before.at(-1), after[0]] as [WatchdogMark, WatchdogMark];
    if (before.some((line) => isDumpOf(line, next))) return true;
    if ((elapsed(killed, later.first) ?? 0) > SAME_DUMP_MS) return false;
    if (before.some((mark) => countsOn(mark, next) || isLoggedAsOverdue(next, mark))) return true;
    // By uptime, an early dump can precede a final one whose header is older.
    const mayLead = next.phase === "early" && timesOf(before, "early").length === 0;
    if (mayLead && before.some((mark) => uptimeBetween(next.dump, mark.dump) && countsOn(next, mark))) return true;
    const gapMs = Math.min(...gaps.map(Math.abs));
    if ([...before, ...after].every(({ phase }) => phase === "unknown")) return followsUndecided(last, next, gapMs);
    if (gapMs > Math.max(...after.map(longestStepTo))) return false;
    // There is one early dump a hang, and it comes before OVERDUE: by the clock, or else by the order of its log.
    const [early] = timesOf(after, "early");
    const isSetBack = timesOf(after, "final", "kill").some((end) => (elapsed(early, end) ?? 0) < 0);
    const isWellAfter = (time: Instant | null): boolean => (elapsed(time, early) ?? 0) > SAME_DUMP_MS;
    return isSetBack || !timesOf(before, "early", "final").some(isWellAfter);
  },
  absorb(into, other) {
    for (const mark of other.marks) into.marks.push(mark);
    into.first ??= other.first;
  },
};

/** The Watchdog's lines and dumps, joined into one sighting for each hang. */
export function watchdogSightings(capture: Capture, overrides: WatchdogOverrides = {}): WatchdogSighting[] {
  const deviceTimeoutAt = deviceTimeouts(capture);
  const timeoutAt: TimeoutInForce = (pid, time) => {
    const { baseMs, multiplier } = overridden(deviceTimeoutAt(pid, time).timeout, overrides);
    return baseMs * multiplier;
  };
  const inDumps = capture.traceSets.flatMap((set) => {
    const mark = markOfSet(set, timeoutAt);
    return mark ? [sightingOf(mark, set.file)] : [];
  });
  const release = releaseInProperties(capture);
  return joinSightings([...sightingsInLogs(capture.events, timeoutAt), ...inDumps], RULES).map((sighting) => {
    const [lastStep = sighting.first] = [...timesOf(sighting.marks, "final"), ...timesOf(sighting.marks, "kill")];
    return { ...sighting, settings: { ...deviceTimeoutAt(sighting.pid, lastStep), release } };
  });
}

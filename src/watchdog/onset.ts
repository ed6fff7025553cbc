// Places the hang on the device's clock. The window is usually one interval, and is wider where:
// - nothing ties the early dump to this checker, and OVERDUE came long after it. The dump was another checker's, or the
//   device slept, and the window covers both.
// - another checker's early dump came just before the probe, or may have. No probe is posted during a dump.
// - a timed pause (Android 15 on) ended just before the probe. No probe runs during it, and one that was waiting is
//   forgiven. With no dump to date its end, it is taken to last 3 minutes.
// - the timeout was lowered just before. The round in progress keeps its length.

import { monitorThreadOf } from "../android/releases.js";
import { elapsed, type Instant, isWithin, SECOND, shifted } from "../base/time.js";
import type { BlockedChecker } from "../model/subject.js";
import { type Accused, missedEarlyDump, type WatchdogComparison } from "./comparison.js";
import type { Forecast, HangCourse } from "./forecast.js";
import { type Estimate, type Gap, lagOf, type Stamp, TOLERANCE_MS } from "./recorded.js";
import { intervalsOf, type Settings } from "./settings.js";

export interface Onset {
  /** When the probe was posted that did not return. */
  probe: Instant | null;
  hangBegan: { earliest: Instant; latest: Instant } | null;
  /** Whether the early dump was over by then, having been taken for another checker. */
  isInherited: boolean;
}

interface ProbeTime {
  earliest: Instant;
  likely: Instant;
  latest: Instant;
}

/** Counts back from a round. A subject's seconds say how far; otherwise the forecast does. */
function countBack(
  stamp: Stamp | undefined,
  clause: BlockedChecker | undefined,
  forecast: Estimate,
  settings: Settings,
): ProbeTime | undefined {
  if (!stamp) return undefined;
  const statedMs = (clause?.seconds ?? 0) * SECOND;
  const wait = statedMs ? { ms: statedMs, leastMs: statedMs, mostMs: statedMs + SECOND - 1 } : forecast;
  const lag = lagOf(stamp.made, settings);
  const back = (key: keyof Estimate): Instant => shifted(stamp.time, -lag[key] - wait[key]);
  return {
    earliest: back("mostMs"),
    likely: back("ms"),
    latest: shifted(back("leastMs"), stamp.time.precise ? 0 : SECOND),
  };
}

/** Whether the early dump is too long before OVERDUE to be its own, yet about as long as another's would be. */
function looksInherited(lead: Accused, { ownGap, inheritedGap }: Forecast, gap: Gap | null): boolean {
  const waitedMs = (lead.clause?.seconds ?? 0) * SECOND;
  if (!gap || gap.leastMs <= ownGap.mostMs + TOLERANCE_MS || waitedMs > gap.mostMs) return false;
  return gap.isUptime || (!lead.earlyClause && gap.leastMs <= inheritedGap.mostMs + TOLERANCE_MS);
}

function earlier(a: Instant, b: Instant | undefined): Instant {
  return b && (elapsed(a, b) ?? 0) < 0 ? b : a;
}

function later(a: Instant, b: Instant | undefined): Instant {
  return b && (elapsed(a, b) ?? 0) > 0 ? b : a;
}

/** Goes back from when the probe before would have been posted, to the last one that a timed pause let run. */
function lastProbeThatRan(due: Instant, lead: Accused, forecast: Forecast, comparison: WatchdogComparison): Instant {
  const { timedPauses, settings } = comparison;
  let time = due;
  for (const { thread, from, until, earlyDumpAt } of timedPauses.toReversed()) {
    if (thread !== lead.thread || (elapsed(time, until) ?? -Infinity) < -TOLERANCE_MS) continue;
    // A thread pauses its own checker, and so was running then. Any thread can pause the monitors.
    if (thread !== monitorThreadOf(settings.release)) return earlier(time, from);
    const wasDumped = isWithin(elapsed(earlyDumpAt, from), 0, forecast.ownGap.mostMs);
    const forgivenMs = forecast.earlyWait.mostMs + intervalsOf(settings).mostMs;
    time = earlier(time, shifted((wasDumped && earlyDumpAt) || from, -forgivenMs));
  }
  return time;
}

/** Narrows the window to that side of the early dump which the stacks show. */
function boundsOf(from: Instant, to: Instant, lead: Accused, { recorded }: WatchdogComparison): Onset["hangBegan"] {
  const earlyAt = recorded.isOverdue && !recorded.isClockSetBack ? recorded.early[0]?.time : undefined;
  // A monitor's lock may be held long before a probe comes to wait for it.
  const isInMonitor = Boolean(lead.clause?.monitor ?? lead.monitor);
  // Times are printed rounded down to a second.
  const last = earlier(shifted(to, SECOND - 1), lead.sight === "throughout" ? earlyAt : undefined);
  const first = earlier(later(from, lead.isYounger && !isInMonitor ? earlyAt : undefined), last);
  return { earliest: first, latest: last };
}

/** Whether another checker's early dump may lie between this probe and the one before it, though none is recorded. */
function mayFollowUnseenDump({ clause }: Accused, forecast: Forecast, { recorded, gap }: WatchdogComparison): boolean {
  // A dump of its own would have drawn the wait out.
  const waitedMs = (clause?.seconds ?? 0) * SECOND;
  return recorded.isOverdue && recorded.early.length === 0 && !gap && waitedMs <= forecast.overdueWait.leastMs + SECOND;
}

/**
 * The hang began between the probe that did not return and the one before it. The early dump dates that probe best, as
 * the device may have slept before OVERDUE, but only if it is this checker's own. Where that is open, both count.
 */
export function onsetOf(comparison: WatchdogComparison, lead: Accused, forecast: Forecast, course: HangCourse): Onset {
  const { recorded, settings, gap } = comparison;
  const { earlyWait, overdueWait } = forecast;
  const intervals = intervalsOf(settings);
  const isKnownInherited = recorded.isOverdue && (lead.isYounger || missedEarlyDump(lead, comparison));
  const isInherited = isKnownInherited || looksInherited(lead, forecast, gap);
  const earlyMs = course.earlyMs ?? earlyWait.leastMs;
  const byEarly = countBack(recorded.early[0], lead.earlyClause, { ...earlyWait, ms: earlyMs }, settings);
  const overdueMs = isInherited ? overdueWait.leastMs : course.overdueMs;
  const byOverdue = countBack(recorded.overdue[0], lead.clause, { ...overdueWait, ms: overdueMs }, settings);
  const wasEarlyDumpLate =
    lead.clause?.seconds &&
    !recorded.isClockSetBack &&
    (elapsed(byOverdue?.latest, byEarly?.earliest) ?? 0) > TOLERANCE_MS;
  const probe = isInherited || wasEarlyDumpLate ? byOverdue : (byEarly ?? byOverdue);
  if (!probe) return { probe: null, hangBegan: null, isInherited };
  const fitsLaterProbe = (elapsed(byEarly?.likely, byOverdue?.latest) ?? 0) >= intervals.leastMs - TOLERANCE_MS;
  const isOpen = !isKnownInherited && (isInherited || (!lead.earlyClause && fitsLaterProbe));
  const mayFollowDump = isInherited || mayFollowUnseenDump(lead, forecast, comparison);
  const roundMs = intervals.mostMs + (mayFollowDump ? settings.earlyDumpMs.mostMs : 0);
  const due = earlier(
    shifted(probe.earliest, -roundMs),
    isOpen ? byEarly && shifted(byEarly.earliest, -intervals.mostMs) : undefined,
  );
  const to = later(probe.latest, isOpen ? byOverdue?.latest : undefined);
  const hangBegan = boundsOf(lastProbeThatRan(due, lead, forecast, comparison), to, lead, comparison);
  return { probe: probe.likely, hangBegan, isInherited };
}

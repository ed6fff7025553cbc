// Places the hang on the device's clock.

import { elapsed, formatInstant, type Instant, SECOND, shifted } from "../base/time.js";
import type { BlockedChecker } from "../model/subject.js";
import type { Replay } from "../report/replay.js";
import { type Accused, beganAfterEarlyDump, missedEarlyDump, type WatchdogComparison } from "./comparison.js";
import type { Forecast, HangCourse } from "./prediction.js";
import { type Estimate, type Gap, lagOf, type Stamp, TOLERANCE_MS } from "./recorded.js";
import type { Settings } from "./settings.js";

export interface Onset {
  /** When the probe was posted that did not return. */
  probe: Instant | null;
  hangBegan: Replay["hangBegan"];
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

/** The hang began after the probe before this one, and on that side of the early dump which its stacks show. */
function boundsOf(from: Instant, to: Instant, lead: Accused, { recorded }: WatchdogComparison): Replay["hangBegan"] {
  const earlyAt = recorded.isOverdue ? recorded.early[0]?.time : undefined;
  // Times are printed rounded down to a second.
  const last = earlier(shifted(to, SECOND - 1), lead.sight === "throughout" ? earlyAt : undefined);
  const first = earlier(later(from, beganAfterEarlyDump(lead) ? earlyAt : undefined), last);
  const [earliest, latest] = [first, last].map((each) => formatInstant({ ...each, precise: false }));
  return earliest && latest ? { earliest, latest } : null;
}

/** The early dump is the better anchor where it is the checker's own: the device may have slept before OVERDUE. */
export function onsetOf(comparison: WatchdogComparison, lead: Accused, forecast: Forecast, run: HangCourse): Onset {
  const { recorded, settings } = comparison;
  const { earlyWait, overdueWait } = forecast;
  const isKnownInherited = recorded.isOverdue && (beganAfterEarlyDump(lead) || missedEarlyDump(lead, comparison));
  const isInherited = isKnownInherited || looksInherited(lead, forecast, comparison.gap);
  const byEarly = countBack(recorded.early[0], lead.earlyClause, { ...earlyWait, ms: earlyWait.leastMs }, settings);
  const overdueMs = isInherited ? overdueWait.leastMs : run.overdueMs;
  const byOverdue = countBack(recorded.overdue[0], lead.clause, { ...overdueWait, ms: overdueMs }, settings);
  const wasEarlyDumpLate = lead.clause?.seconds && (elapsed(byOverdue?.latest, byEarly?.earliest) ?? 0) > TOLERANCE_MS;
  const probe = isInherited || wasEarlyDumpLate ? byOverdue : (byEarly ?? byOverdue);
  if (!probe) return { probe: null, hangBegan: null, isInherited };
  // Another checker's early dump may lie between this probe and the one before it.
  const roundMs = settings.intervalMs + (isInherited ? settings.earlyDumpMs.mostMs : 0);
  const earliest = earlier(probe.earliest, isInherited && !isKnownInherited ? byEarly?.earliest : undefined);
  const hangBegan = boundsOf(shifted(earliest, -roundMs), probe.latest, lead, comparison);
  return { probe: probe.likely, hangBegan, isInherited };
}

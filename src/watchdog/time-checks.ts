// Holds the device's durations and times against the predicted windows.
// Too soon is impossible. Too late is not, as the device may sleep or stall, so it neither agrees nor disagrees.

import { checkerOf } from "../android/releases.js";
import { isPresent } from "../base/collections.js";
import { elapsed, isWithin, SECOND } from "../base/time.js";
import { duration } from "../base/wording.js";
import type { BlockedChecker } from "../model/subject.js";
import type { ReplayCheck, TimeWindow } from "../report/replay.js";
import {
  type Accused,
  AGREES,
  type CheckResult,
  clauseFor,
  disagrees,
  merged,
  missedEarlyDump,
  notChecked,
  timeCheck,
  type WatchdogComparison,
} from "./comparison.js";
import { stateAfter } from "./machine.js";
import { isAtWork } from "./observations.js";
import type { Prediction } from "./prediction.js";
import { type Gap, lastStamp, TOLERANCE_MS, VENDOR_SLEEP_MS } from "./recorded.js";
import { intervalsOf, type Settings } from "./settings.js";

const HELD_UP = "the Watchdog itself was held up";

function tooSoonFor({ timeoutMs }: { timeoutMs: number }): string {
  return `too soon for a ${duration(timeoutMs)} timeout`;
}

/** A vendor's checker may have any timeout. */
function ofKnownChecker(check: ReplayCheck, { thread }: Prediction): ReplayCheck {
  if (checkerOf(thread) || check.result === "agrees" || check.observedMs === null) return check;
  return { ...check, ...notChecked("A vendor's checker may have a timeout of its own."), predictedMs: null };
}

function waitCheck(
  checker: Prediction,
  clause: BlockedChecker | undefined,
  isOverdue: boolean,
  comparison: WatchdogComparison,
): ReplayCheck[] {
  const { thread, forecast } = checker;
  if (!forecast) return [];
  const timeoutMs = forecast.timeoutAt[isOverdue ? "kill" : "early-dump"];
  const { settings, recorded } = comparison;
  const range = isOverdue ? forecast.overdueWait : forecast.earlyWait;
  // After a vetoed kill the probe goes on waiting, and the input may lack the first rounds of that.
  const window = isOverdue && recorded.isSpared ? { ...range, mostMs: null } : range;
  const waitedMs = typeof clause?.seconds === "number" ? clause.seconds * SECOND : null;
  const outcome = (): CheckResult => {
    if (waitedMs === null) return notChecked("No subject gives the seconds.");
    const state = stateAfter(waitedMs + SECOND - 1, timeoutMs, settings.profile.divisor);
    if (state === "WAITING" || (isOverdue && state !== "OVERDUE"))
      return disagrees(
        `${isOverdue ? "OVERDUE" : "The early dump"} came after a wait of ${duration(waitedMs)}, ${tooSoonFor({ timeoutMs })}.`,
      );
    return waitedMs > (window.mostMs ?? Infinity) + TOLERANCE_MS
      ? notChecked(`Longer than predicted: ${HELD_UP}, or its timeout is longer.`)
      : AGREES;
  };
  const check = timeCheck(isOverdue ? "overdue-wait" : "early-wait", [thread], window, waitedMs, outcome());
  return [ofKnownChecker(check, checker)];
}

function whyLonger(checker: Accused, { isUptime, isFromList }: Gap): CheckResult {
  const causes = [
    !checker.earlyClause && `the early dump was another ${isFromList ? "hang" : "checker"}'s`,
    !isUptime && "the device slept",
    HELD_UP,
  ].filter(isPresent);
  return notChecked(`Longer than predicted: ${causes.join(", ")}, or its timeout is longer.`);
}

function ownGapOutcome(checker: Accused, window: TimeWindow, gap: Gap, settings: Settings): CheckResult {
  const isShort = gap.mostMs < window.leastMs - TOLERANCE_MS;
  // With seconds in the subject, a short gap is an early dump that came late. No gap is shorter than a round.
  if (gap.sinceDumpMs < intervalsOf(settings).leastMs - TOLERANCE_MS || (isShort && !checker.clause?.seconds))
    return disagrees(
      `OVERDUE came ${duration(gap.ms)} after the early dump, ${tooSoonFor(checker)}${gap.isUptime ? "" : ", unless the clock was set meanwhile"}.`,
    );
  if (isShort)
    return notChecked(`Shorter than predicted: ${HELD_UP} before the early dump, or its timeout is shorter.`);
  return gap.leastMs > (window.mostMs ?? Infinity) + TOLERANCE_MS ? whyLonger(checker, gap) : AGREES;
}

/** Why the checker's probe must be younger than the early dump, or than the state that calls for one. */
function whyYounger(checker: Accused, comparison: WatchdogComparison): string | null {
  if (checker.isYounger) return `${isAtWork(checker.early) ? "was in another message" : "was idle"} in the early dump`;
  return missedEarlyDump(checker, comparison) ? "is not in the subject of the early dump" : null;
}

function gapCheck(checker: Accused, comparison: WatchdogComparison): ReplayCheck[] {
  const { thread, forecast, isYounger, waitMs } = checker;
  const { gap, settings, recorded } = comparison;
  if (!forecast) return [];
  const check = (window: TimeWindow, outcomeOf: (known: Gap) => CheckResult): ReplayCheck[] => {
    const outcome = gap ? outcomeOf(gap) : notChecked("The input does not give both times.");
    return [ofKnownChecker(timeCheck("early-to-overdue", [thread], window, gap?.ms ?? null, outcome), checker)];
  };
  const younger = whyYounger(checker, comparison);
  if (!younger) {
    const window = recorded.isSpared ? { ...forecast.ownGap, mostMs: null } : forecast.ownGap;
    return check(window, (known) => ownGapOutcome(checker, window, known, settings));
  }
  const headStartMs = isYounger ? 0 : forecast.earlyWait.mostMs - intervalsOf(settings).leastMs;
  const leastMs = waitMs - headStartMs;
  return check({ leastMs, mostMs: null }, (known) =>
    (isYounger ? known.sinceDumpMs : known.mostMs) < leastMs - TOLERANCE_MS
      ? disagrees(
          `${thread} ${younger}, so it cannot have waited ${duration(waitMs)} only ${duration(known.ms)} after that.`,
        )
      : AGREES,
  );
}

/** Whether the final subject counts from a probe that was posted after the early dump that named it too. */
export function stuckTwice({ clause, earlyClause }: Accused, { gap, settings }: WatchdogComparison): boolean {
  if (!gap?.isUptime || !clause?.seconds || !earlyClause?.seconds) return false;
  const grownMs = (clause.seconds - earlyClause.seconds) * SECOND;
  const sinceDumpMs = gap.mostMs - settings.earlyDumpMs.leastMs;
  return grownMs < gap.leastMs - TOLERANCE_MS && clause.seconds * SECOND <= sinceDumpMs + TOLERANCE_MS;
}

/** Both subjects count from the probe, so the second has gained what the clock has. */
function growthCheck(checker: Accused, comparison: WatchdogComparison): ReplayCheck[] {
  const { thread, clause, earlyClause } = checker;
  const { gap } = comparison;
  if (!gap || gap.isFromList || !clause?.seconds || !earlyClause?.seconds) return [];
  const [firstMs, secondMs] = [earlyClause.seconds * SECOND, clause.seconds * SECOND];
  const grownMs = secondMs - firstMs;
  const outcome = (): CheckResult => {
    if (Math.abs(grownMs - gap.ms) <= TOLERANCE_MS) return AGREES;
    if (isWithin(grownMs, gap.leastMs - TOLERANCE_MS, gap.mostMs + TOLERANCE_MS))
      return notChecked("The times are the dumps', which can lag their subjects.");
    if (stuckTwice(checker, comparison)) return notChecked("The second subject counts from a new probe.");
    if (grownMs < gap.ms && !gap.isUptime) return notChecked("The device may have slept, or the probe be a new one.");
    return disagrees(
      `The subjects count ${duration(firstMs)} and then ${duration(secondMs)}, but ${duration(gap.ms)} passed between them.`,
    );
  };
  return [timeCheck("wait-growth", [thread], { leastMs: gap.ms, mostMs: gap.ms }, grownMs, outcome())];
}

/** A pause forgives the probe, so a whole timeout lies between its last line and OVERDUE. */
function resumeCheck(checker: Accused, { pauses, recorded }: WatchdogComparison): ReplayCheck[] {
  const { thread, forecast } = checker;
  const line = pauses.get(thread);
  const sinceMs = elapsed(line?.time, lastStamp(recorded)?.time);
  if (line?.kind === "pause" || !forecast || sinceMs === null || sinceMs > 2 * checker.timeoutMs) return [];
  const { leastMs } = recorded.isOverdue ? forecast.overdueWait : forecast.earlyWait;
  const outcome =
    sinceMs < leastMs - TOLERANCE_MS
      ? disagrees(
          `The checker of ${thread} was paused as late as ${duration(sinceMs)} before the subject, ${tooSoonFor(checker)}.`,
        )
      : AGREES;
  return [timeCheck("pause", [thread], { leastMs, mostMs: null }, sinceMs, outcome)];
}

/** The dumps and the sleep that follow OVERDUE. It says nothing of any checker. */
export function killCheck({ recorded: { overdue, end, isSpared }, settings }: WatchdogComparison): ReplayCheck[] {
  const start = overdue.find(({ made, time }) => made === "in-round" && elapsed(time, end?.time) !== null);
  const ms = elapsed(start?.time, end?.time);
  if (ms === null || ms < 0 || isSpared) return [];
  const window = { ...settings.finalDumpMs, mostMs: settings.finalDumpMs.mostMs + VENDOR_SLEEP_MS };
  const outcome = isWithin(ms, window.leastMs, window.mostMs)
    ? AGREES
    : notChecked("Vendors change this step, and a stall draws it out.");
  return [timeCheck("overdue-to-kill", [], window, ms, outcome)];
}

/** The checks that depend on the timeout. */
export function timeChecks(comparison: WatchdogComparison): ReplayCheck[] {
  const { recorded, predictions, accused } = comparison;
  // The early dump may have been for other checkers. With no subject of its own, it is taken to be for these.
  const early =
    recorded.earlyNamed.length > 0
      ? predictions.filter(({ thread }) => clauseFor(thread, recorded.earlyNamed))
      : accused;
  const untilOverdue = recorded.isOverdue ? accused : [];
  return merged([
    ...accused.flatMap((each) => resumeCheck(each, comparison)),
    ...early.flatMap((each) => waitCheck(each, clauseFor(each.thread, recorded.earlyNamed), false, comparison)),
    ...untilOverdue.flatMap((each) => waitCheck(each, each.clause, true, comparison)),
    ...untilOverdue.flatMap((each) => gapCheck(each, comparison)),
    ...untilOverdue.flatMap((each) => growthCheck(each, comparison)),
  ]);
}

// Holds the subject's checkers and monitors against those that the stacks predict.

import { isIdle } from "../android/activity.js";
import { stackKey } from "../android/frames.js";
import { checkerOf, FIRST_MONITOR, mayBeSameMonitor, monitorThreadOf } from "../android/releases.js";
import { elapsed, isWithin } from "../base/time.js";
import { duration } from "../base/wording.js";
import { samplesWithRole } from "../episodes/episode.js";
import type { ReplayCheck } from "../report/replay.js";
import {
  type Accused,
  AGREES,
  type CheckResult,
  clauseFor,
  disagrees,
  factCheck,
  merged,
  notChecked,
  type WatchdogComparison,
} from "./comparison.js";
import { firstIn, isBlocked, type Sight } from "./observations.js";
import type { Prediction } from "./prediction.js";
import { isWhole, lagOf, TOLERANCE_MS } from "./recorded.js";
import { stuckTwice } from "./time-checks.js";

const SIGHTS: Record<Sight, string> = {
  throughout: "stuck in both samples",
  advanced: "queued, then in a monitor",
  once: "in a message, may be stuck",
  "since-early": "stuck only since early dump",
  moved: "in two messages",
  unsure: "in a message, may have moved",
  idle: "idle, not stuck",
  unseen: "nothing",
};

function predictedOf({ thread, sight }: Prediction, { pauses }: WatchdogComparison): string {
  return pauses.get(thread)?.kind === "pause" ? "not watched: paused" : SIGHTS[sight];
}

function outcomeOfNamed(checker: Accused, comparison: WatchdogComparison, timesFit: boolean): CheckResult {
  const { pauses, gap } = comparison;
  const { thread, sight, last, isYounger } = checker;
  if (pauses.get(thread)?.kind === "pause")
    return disagrees(`The checker of ${thread} was paused, and no line resumes it.`);
  if (checker.hasMovedOn)
    return notChecked("Its last stack is not in that wait, which may have ended since the subject.");
  if (sight === "unseen") return notChecked("No stack shows it busy or blocked.");
  if (last?.isNameGuessed) return notChecked("Its stack has no header, and has its name from the subject.");
  if (!checker.canBeNamed) return notChecked("Its timeout is too many rounds away to replay.");
  if (sight === "unsure") return notChecked("Its stacks differ, and may be of two messages.");
  if (sight === "throughout" && stuckTwice(checker, comparison))
    return notChecked("Its stacks are alike, yet by the subjects it answered a probe between them.");
  if (isYounger && !timesFit)
    return notChecked(`It was not in this message at the early dump${gap ? "" : ", and no times show when it began"}.`);
  // Idle in an early dump during its wait, it would have disproved the subject.
  const isEarlyDecisive = !last && checker.spansEarlyDump;
  if (
    checker.isDecisive ||
    isEarlyDecisive ||
    sight === "throughout" ||
    (sight === "advanced" && checker.spansEarlyDump)
  )
    return AGREES;
  return notChecked("Its only stack is from another moment, at which an idle one would have proved nothing.");
}

/** A checker that the early dump named, and that has not moved since, has waited at least as long as any other. */
function outcomeOfUnnamed({ thread, early, last, timeoutMs }: Prediction, comparison: WatchdogComparison): CheckResult {
  const { episode, recorded, accused, settings } = comparison;
  const hasNotMoved = isBlocked(early) && isBlocked(last) && stackKey(early) === stackKey(last);
  const isDueFirst = accused.every((other) => checkerOf(other.thread) && other.timeoutMs >= timeoutMs);
  // With a longer timeout, the early dump can name probes of different ages.
  const isOldest = clauseFor(thread, recorded.earlyNamed) !== undefined && timeoutMs <= settings.baseMs;
  return hasNotMoved && isDueFirst && isOldest && isWhole(episode.subject)
    ? disagrees(`The early dump named ${thread}, which has not moved since, yet the subject leaves it out.`)
    : notChecked("It may have stuck after the probe that counted.");
}

/** A dump that something else took while the probe was waiting, for an ANR say, must show the thread in a message. */
function otherDumpCheck(
  { thread, forecast }: Accused,
  { episode, recorded, settings }: WatchdogComparison,
): ReplayCheck[] {
  const [stamp] = recorded.overdue;
  if (!stamp || !checkerOf(thread) || recorded.isClockSetBack) return [];
  const timeoutMs = forecast?.timeoutAt.kill ?? 0;
  const { leastMs, mostMs } = lagOf(stamp.made, settings);
  const during = samplesWithRole(episode, "before").filter(({ dump }) =>
    isWithin(elapsed(dump.time, stamp.time), mostMs + TOLERANCE_MS, leastMs + timeoutMs - TOLERANCE_MS),
  );
  const seen = firstIn(during, thread);
  if (!seen) return [];
  const outcome = isIdle(seen)
    ? disagrees(`${thread} is idle in another dump, taken less than ${duration(timeoutMs)} before OVERDUE.`)
    : AGREES;
  return [factCheck("other-dump", [thread], "in a message", isIdle(seen) ? "idle" : "in a message", outcome)];
}

function monitorLabel(monitor: string | null): string {
  return monitor ? monitor.slice(monitor.lastIndexOf(".") + 1) : "none";
}

/** A probe only goes forward: it waits in the queue, runs each monitor once, and is not posted again during the dumps. */
function whyOutOfOrder(checker: Accused, named: string | null): string | null {
  const { thread, monitor, earlyMonitor, sight, spansEarlyDump } = checker;
  const probedEarly = spansEarlyDump ? earlyMonitor : undefined;
  if (named === null) return probedEarly ? `${thread} was already in ${probedEarly} in the early dump` : null;
  if (monitor === null && sight === "throughout") return `${thread} is in one other message in both dumps`;
  if (probedEarly && mayBeSameMonitor(probedEarly, named)) return null;
  if (probedEarly && probedEarly === monitor) return `${thread} is in ${monitor} in both dumps`;
  if (probedEarly && named === FIRST_MONITOR) return `${thread} was past that in the early dump`;
  return monitor === FIRST_MONITOR && !mayBeSameMonitor(monitor, named)
    ? `${thread} is still in the first monitor`
    : null;
}

function outcomeOfMonitor(checker: Accused, named: string | null): CheckResult {
  const { monitor } = checker;
  const why = whyOutOfOrder(checker, named);
  if (why) return disagrees(`The subject names ${named ?? "no monitor"}, but ${why}.`);
  if (monitor === undefined) return notChecked("No stack shows what the probe is running.");
  if (monitor === named) return AGREES;
  return mayBeSameMonitor(monitor, named)
    ? notChecked("One may be a vendor's subclass of the other.")
    : notChecked("The probe may have gone on since the subject.");
}

function monitorCheck(checker: Accused, { settings }: WatchdogComparison): ReplayCheck[] {
  const { thread, clause, monitor } = checker;
  if (!clause || !(clause.monitor || monitor || thread === monitorThreadOf(settings.release))) return [];
  const predicted = monitor === undefined ? "nothing" : monitorLabel(monitor);
  return [
    factCheck("monitor", [thread], predicted, monitorLabel(clause.monitor), outcomeOfMonitor(checker, clause.monitor)),
  ];
}

/** `timed` are the checks of times: a hang that began after the early dump stands only if they allow it. */
export function stackChecks(comparison: WatchdogComparison, timed: readonly ReplayCheck[]): ReplayCheck[] {
  const { predictions, accused, recorded } = comparison;
  const check = (checker: Prediction, observed: string | null, outcome: CheckResult): ReplayCheck =>
    factCheck("checker", [checker.thread], predictedOf(checker, comparison), observed, outcome);
  if (recorded.named.length === 0)
    return merged(accused.map((each) => check(each, null, notChecked("No subject names a checker."))));
  const timesFit = ({ thread }: Accused): boolean =>
    timed.some(
      ({ kind, threads, result }) => kind === "early-to-overdue" && result === "agrees" && threads.includes(thread),
    );
  const unnamed = predictions.filter(({ thread }) => !clauseFor(thread, recorded.named));
  return merged([
    ...accused.map((each) => check(each, "named", outcomeOfNamed(each, comparison, timesFit(each)))),
    ...unnamed
      .filter((each) => each.isExpected)
      .map((each) => check(each, "not named", outcomeOfUnnamed(each, comparison))),
    ...unnamed.filter((each) => each.sight === "idle").map((each) => check(each, "not named", AGREES)),
    ...accused.flatMap((each) => otherDumpCheck(each, comparison)),
    ...accused.flatMap((each) => monitorCheck(each, comparison)),
  ]);
}

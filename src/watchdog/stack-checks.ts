// Holds the subject's checkers and monitors against those that the stacks predict.

import { isIdle } from "../android/activity.js";
import { stackKey } from "../android/frames.js";
import { checkerOf, monitorThreadOf, STOCK_MONITOR } from "../android/releases.js";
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
  once: "at work, may be stuck",
  "since-early": "stuck only since early dump",
  unsure: "at work, may have moved",
  idle: "idle, not stuck",
  unseen: "nothing",
};

function predictedOf({ thread, sight }: Prediction, { pauses }: WatchdogComparison): string {
  return pauses.get(thread)?.kind === "pause" ? "not watched: paused" : SIGHTS[sight];
}

function outcomeOfNamed(checker: Accused, comparison: WatchdogComparison, timesFit: boolean): CheckResult {
  const { pauses, gap } = comparison;
  const { thread, sight, last } = checker;
  if (pauses.get(thread)?.kind === "pause")
    return disagrees(`The checker of ${thread} was paused, and no line resumes it.`);
  if (sight === "idle")
    return disagrees(
      `${thread} is ${last && isIdle(last) ? "idle" : "not stuck"} in the dump taken for it: the hang cleared first, or the dump is of another moment.`,
    );
  if (sight === "unseen") return notChecked("No stack shows it at work.");
  if (!checker.canBeNamed) return notChecked("Its timeout is too many rounds away to replay.");
  if (sight === "unsure") return notChecked("Its stacks differ, and may be of two messages.");
  if (sight === "throughout" && stuckTwice(checker, comparison))
    return notChecked("Its stacks are alike, yet by the subjects it answered a probe between them.");
  if (sight === "since-early" && !timesFit)
    return notChecked(`It was not in this message at the early dump${gap ? "" : ", and no times show when it began"}.`);
  // Idle in an early dump less than a timeout before, it would have disproved the subject too.
  const isEarlyDecisive = !last && gap !== null && gap.sinceDumpMs < checker.timeoutMs - TOLERANCE_MS;
  if (checker.isDecisive || isEarlyDecisive || sight === "throughout") return AGREES;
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

/** A dump that something else took while the probe was waiting, for an ANR say, must show the thread at work. */
function otherDumpCheck(
  { thread, timeoutMs }: Accused,
  { episode, recorded, settings }: WatchdogComparison,
): ReplayCheck[] {
  const [stamp] = recorded.overdue;
  if (!stamp || !checkerOf(thread)) return [];
  const { leastMs, mostMs } = lagOf(stamp.made, settings);
  const during = samplesWithRole(episode, "before").filter(({ dump }) =>
    isWithin(elapsed(dump.time, stamp.time), mostMs + TOLERANCE_MS, leastMs + timeoutMs - TOLERANCE_MS),
  );
  const seen = firstIn(during, thread);
  if (!seen) return [];
  const outcome = isIdle(seen)
    ? disagrees(`${thread} is idle in another dump, taken less than ${duration(timeoutMs)} before OVERDUE.`)
    : AGREES;
  return [factCheck("other-dump", [thread], "at work", isIdle(seen) ? "idle" : "at work", outcome)];
}

function monitorLabel(monitor: string | null): string {
  return monitor ? monitor.slice(monitor.lastIndexOf(".") + 1) : "none";
}

function outcomeOfMonitor({ thread, monitor }: Accused, named: string | null): CheckResult {
  if (monitor === undefined) return notChecked("No stack shows what the probe is running.");
  if (monitor === named) return AGREES;
  if (monitor === null) return disagrees(`The subject names ${named}, but ${thread} is not running a monitor.`);
  if (named === null) return disagrees(`The subject names no monitor, but ${thread} is in ${monitor}.`);
  return STOCK_MONITOR.test(named) && STOCK_MONITOR.test(monitor)
    ? disagrees(`The subject names ${named}, but ${thread} is in ${monitor}.`)
    : notChecked("One may be a vendor's subclass of the other.");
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

import { activityOf } from "../android/activity.js";
import { STOCK_MONITOR } from "../android/releases.js";
import { duration, listOf } from "../base/wording.js";
import type { Replay } from "../report/replay.js";
import type { Round } from "./machine.js";
import { isAtWork, type Observation } from "./observations.js";
import { type Scenario, TOLERANCE_MS } from "./scenario.js";

/** Longer than the dump budget and the sleep after it. */
const SLOW_ROUND_MS = 40_000;

function names(observations: readonly Observation[]): string {
  return listOf(observations.map(({ thread }) => thread));
}

function whyNotReached({ thread, early, last }: Observation, wanted: string): string {
  if (last && !isAtWork(last)) {
    return `${thread} is ${activityOf(last).kind === "idle" ? "idle" : "not stuck"} in the dump taken for it: the hang cleared first, or the dump is of another moment.`;
  }
  if (early && !isAtWork(early))
    return `${thread} was idle in the early dump, so it cannot have waited a whole timeout since.`;
  return `${thread} does not reach ${wanted} in the replay: it was paused, or its probe was posted too late.`;
}

function otherMonitor({ thread, named, monitor, last }: Observation): string[] {
  if (!named?.monitor || !isAtWork(last) || last.java.length === 0 || monitor === named.monitor) return [];
  if (monitor === null)
    return last.java.some(({ symbol }) => symbol.endsWith("Looper.loop"))
      ? [`The subject names ${named.monitor}, but ${thread} is not running a monitor.`]
      : [];
  return STOCK_MONITOR.test(named.monitor) && STOCK_MONITOR.test(monitor)
    ? [`The subject names ${named.monitor}, but ${thread} is in ${monitor}.`]
    : [];
}

function disagreements({ episode, stuck, timing, timeoutMs }: Scenario, final: Round | undefined): string[] {
  const isOverdue = episode.kind === "watchdog";
  const { triggerMs } = timing;
  if (triggerMs !== null && triggerMs < (isOverdue ? timeoutMs : timing.dueEarlyMs) - TOLERANCE_MS) {
    return [
      `The device acted ${duration(triggerMs)} after the probe, too soon for a ${duration(timeoutMs)} timeout. Either its timeout differs (see --timeout) or its clock was set meanwhile.`,
    ];
  }
  const unreached = stuck.filter(({ thread }) => !final?.subject.includes(thread));
  return [
    ...unreached.map((each) => whyNotReached(each, isOverdue ? "OVERDUE" : "the early dump")),
    ...stuck.flatMap(otherMonitor),
  ];
}

function remarks({ timing, timeoutMs, settings }: Scenario): string[] {
  const lateMs = (timing.triggerMs ?? 0) - timeoutMs;
  const late = `OVERDUE came ${duration(lateMs)} late: the dumps or the Watchdog itself were slowed, or the device slept.`;
  return [
    ...(lateMs > SLOW_ROUND_MS ? [late] : []),
    ...(settings.isGuessed
      ? ["The release is one that the wording of the lines fits, and may not be the device's (see --android)."]
      : []),
  ];
}

/** Compares the replay with what the device logged. */
export function judge(
  scenario: Scenario,
  hasSubject: boolean,
  final: Round | undefined,
): Pick<Replay, "verdict" | "reasons"> {
  const { stuck, timing, episode } = scenario;
  const seen = stuck.filter(({ early, last }) => early ?? last);
  if (!hasSubject) {
    const inferred = stuck.filter(({ thread }) => final?.subject.includes(thread));
    if (inferred.length === 0)
      return { verdict: "insufficient", reasons: ["No subject names a checker, and the stacks single out none."] };
    const samples = inferred.every(({ early, last }) => early && last)
      ? "in the same message in both dumps"
      : "stuck in the one dump there is";
    return {
      verdict: "inferred",
      reasons: [`No subject names a checker. Watched and ${samples}: ${names(inferred)}.`, ...remarks(scenario)],
    };
  }
  const reasons = disagreements(scenario, final);
  if (reasons.length > 0) return { verdict: "contradicted", reasons: [...reasons, ...remarks(scenario)] };
  if (seen.length === 0)
    return {
      verdict: "insufficient",
      reasons: [`There is no stack that shows ${names(stuck)} at work, to check the subject against.`],
    };
  const unseen = stuck.filter((each) => !seen.includes(each));
  const isTimed =
    timing.triggerMs !== null && (episode.kind === "watchdog" || stuck.some(({ named }) => named?.seconds));
  const agreement = `The stacks show ${names(seen)} stuck${isTimed ? ", and the device's times fit the replay" : "; there are no times to check"}.`;
  return {
    verdict: "confirmed",
    reasons: [
      agreement,
      ...(unseen.length > 0 ? [`There is no stack for ${names(unseen)}.`] : []),
      ...remarks(scenario),
    ],
  };
}

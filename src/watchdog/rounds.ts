// One run to show: of those that the stacks allow, the nearest to what the device recorded. No verdict rests on it.

import { activityOf } from "../android/activity.js";
import { maxBy } from "../base/collections.js";
import { elapsed, formatInstant, type Instant, SECOND, shifted, timeOfDay } from "../base/time.js";
import type { ReplayRound } from "../report/replay.js";
import { type Accused, clauseFor, type WatchdogComparison } from "./comparison.js";
import { ALWAYS, type Forecast, type HangCourse, machineOf, modelOf, play } from "./forecast.js";
import type { Interval, Round } from "./machine.js";
import { isBlocked } from "./observations.js";
import type { Onset } from "./onset.js";
import type { Prediction } from "./prediction.js";
import { TOLERANCE_MS, TYPICAL_DUMP_MS } from "./recorded.js";

export function nearestCourse(
  { clause }: Accused,
  { courses }: Forecast,
  { gap, settings }: WatchdogComparison,
): HangCourse {
  const distanceOf = ({ earlyDumpMs, earlyMs, overdueMs }: HangCourse): number => {
    if (clause?.seconds) return overdueMs - clause.seconds * SECOND;
    if (gap && !gap.isFromList) return overdueMs - (earlyMs ?? 0) - gap.ms;
    return earlyDumpMs - settings.earlyDumpMs.leastMs - TYPICAL_DUMP_MS;
  };
  return maxBy(courses, (course) => -Math.abs(distanceOf(course))) as HangCourse;
}

/** When a thread is inside one message. The subject only settles what its stacks leave open. */
function stuckSpell(checker: Prediction, lead: Accused, earlyMs: number, comparison: WatchdogComparison): Interval[] {
  const { thread, sight, last, timeoutMs } = checker;
  const accused = comparison.accused.find((each) => each.thread === thread);
  if (!accused) {
    const isLate = isBlocked(last) && activityOf(last).kind === "monitor";
    const notBeforeMs = lead.timeoutMs - timeoutMs + 1;
    return sight === "throughout" || isLate
      ? [[Math.max(notBeforeMs, sight === "throughout" ? 1 : earlyMs + 1), Infinity]]
      : [];
  }
  if (sight === "idle" && accused.isYounger && accused.spansEarlyDump) return [];
  const behindMs = ((lead.clause?.seconds ?? 0) - (accused.clause?.seconds ?? Infinity)) * SECOND;
  const fromMs = behindMs > TOLERANCE_MS ? Math.max(1, behindMs - comparison.settings.intervalMs + 1) : 0;
  return [[accused.isYounger && !lead.isYounger ? Math.max(fromMs, earlyMs + 1) : fromMs, Infinity]];
}

export function playNearest(
  comparison: WatchdogComparison,
  lead: Accused,
  course: HangCourse,
  { isInherited }: Onset,
): Round[] {
  const { episode, settings, recorded, predictions, pauses } = comparison;
  const earlyMs = isInherited ? 0 : (course.earlyMs ?? 0);
  const shown = predictions.filter(({ thread, sight }) => sight !== "unseen" || clauseFor(thread, recorded.named));
  const checkers = shown.map((each) => {
    const clause = clauseFor(each.thread, recorded.named);
    const monitor = clause ? clause.monitor : each.monitor;
    const model = modelOf({ ...each, monitor }, stuckSpell(each, lead, earlyMs, comparison));
    return { ...model, paused: pauses.get(each.thread)?.kind === "pause" ? ALWAYS : [] };
  });
  const repeatMs = elapsed(episode.overdueAt[0], episode.overdueAt[1]) ?? 0;
  const machine = machineOf(settings, checkers, {
    earlyDumpMs: course.earlyDumpMs,
    formerRounds: course.formerRounds,
    finalDumpMs: Math.max(settings.finalDumpMs.leastMs, repeatMs - settings.intervalMs),
    spared: recorded.end?.kind === "spared" || episode.overdueAt.length > 1,
    hasDumpedEarly: isInherited,
  });
  let sparings = Math.max(1, episode.overdueAt.length);
  const lastMs = recorded.isOverdue ? course.overdueMs : earlyMs;
  return play(machine, ({ action, atMs }) => (action === "spared" ? --sparings === 0 : atMs >= lastMs));
}

function at(time: Instant | null | undefined): string {
  const text = formatInstant(time);
  return text ? ` at ${timeOfDay(text)}` : "";
}

export function finalRound(rounds: readonly Round[]): Round | undefined {
  return rounds.find(({ action }) => action === "kill" || action === "spared") ?? rounds.at(-1);
}

function observedAt(round: Round, isFinal: boolean, { episode, recorded }: WatchdogComparison): string | null {
  if (round.action === "early-dump" || (!recorded.isOverdue && isFinal)) {
    const hasEarlyDump = episode.earlyAt || episode.samples.some(({ role }) => role === "early");
    return hasEarlyDump ? `early dump${at(episode.earlyAt)}` : null;
  }
  if (!isFinal) return round.action === "spared" ? "OVERDUE again" : null;
  const { end } = recorded;
  return `OVERDUE${at(episode.overdueAt[0])}${end ? `, ${end.kind === "kill" ? "killed" : "not killed"}${at(end.time)}` : ""}`;
}

export function reportedRounds(
  rounds: readonly Round[],
  origin: Instant | null,
  comparison: WatchdogComparison,
): ReplayRound[] {
  const final = finalRound(rounds);
  // When the device slept or its clock was set is unknown, and so is the wall time of each round between the dumps.
  const hasSlept = comparison.recorded.isClockSetBack || comparison.recorded.sleptMs > comparison.settings.intervalMs;
  return rounds.map((round) => ({
    atMs: round.atMs,
    time: hasSlept && round.action !== "early-dump" ? null : formatInstant(origin && shifted(origin, round.atMs)),
    checkers: round.checkers.map(({ thread, monitor, state }) => ({ thread, monitor, state })),
    action: round.action,
    observed: observedAt(round, round === final, comparison),
  }));
}

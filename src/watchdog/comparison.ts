import { mayBeSameMonitor } from "../android/releases.js";
import { groupBy } from "../base/collections.js";
import { SECOND } from "../base/time.js";
import { duration } from "../base/wording.js";
import type { Episode } from "../episodes/episode.js";
import type { LogEvent } from "../model/log.js";
import type { BlockedChecker } from "../model/subject.js";
import type { CheckKind, ReplayCheck, TimeWindow } from "../report/replay.js";
import type { TimedPause } from "./logged.js";
import { isAtWork, type Observation } from "./observations.js";
import { likelyAmong, type Prediction, predict } from "./prediction.js";
import { type Gap, gapIn, isWhole, type Recorded, TOLERANCE_MS } from "./recorded.js";
import type { Settings } from "./settings.js";

/** The predictions for one Watchdog, beside what the device recorded. */
export interface WatchdogComparison {
  episode: Episode;
  settings: Settings;
  recorded: Recorded;
  gap: Gap | null;
  /** The last line that paused or resumed each checker, by thread. */
  pauses: ReadonlyMap<string, LogEvent>;
  timedPauses: readonly TimedPause[];
  predictions: readonly Prediction[];
  /** The checkers that the subject names, or with no subject those that the stacks single out. Longest stuck first. */
  accused: readonly Accused[];
}

export interface Accused extends Prediction {
  /** Its clause in the episode's subject, and in that of the early dump. */
  clause: BlockedChecker | undefined;
  earlyClause: BlockedChecker | undefined;
  /** The least that its probe had waited at OVERDUE. */
  waitMs: number;
  /** Whether the times show that this probe was already waiting during the early dump. */
  spansEarlyDump: boolean;
  /** Whether the stacks show that the probe was posted after the early dump. */
  isYounger: boolean;
  /** Whether its last stack is past the wait that the subject names. The subject is built first, so that can be. */
  hasMovedOn: boolean;
}

export type CheckResult = Pick<ReplayCheck, "result" | "why">;

export const AGREES: CheckResult = { result: "agrees", why: null };

export function disagrees(why: string): CheckResult {
  return { result: "disagrees", why };
}

export function notChecked(why: string): CheckResult {
  return { result: "not-checked", why };
}

export function isDisagreement({ result }: ReplayCheck): boolean {
  return result === "disagrees";
}

export function factCheck(
  kind: CheckKind,
  threads: string[],
  predicted: string,
  observed: string | null,
  outcome: CheckResult,
): ReplayCheck {
  return { kind, threads, predicted, observed, ...outcome, predictedMs: null, observedMs: null };
}

function windowText({ leastMs, mostMs }: TimeWindow): string {
  const [least, most] = [duration(leastMs), mostMs === null ? null : duration(mostMs)];
  if (most === null) return `${least} or more`;
  return least === most ? least : `${least} to ${most}`;
}

export function timeCheck(
  kind: CheckKind,
  threads: string[],
  predictedMs: TimeWindow,
  observedMs: number | null,
  outcome: CheckResult,
): ReplayCheck {
  const observed = observedMs === null ? null : duration(observedMs);
  return { ...factCheck(kind, threads, windowText(predictedMs), observed, outcome), predictedMs, observedMs };
}

/** How far past its window a time is that was not found to agree; 0 for any other check. */
export function overrunOf({ result, predictedMs, observedMs }: ReplayCheck): number {
  return result === "agrees" ? 0 : Math.max(0, (observedMs ?? 0) - (predictedMs?.mostMs ?? Infinity));
}

/** Checks that differ only in their checker become one. */
export function merged(checks: readonly ReplayCheck[]): ReplayCheck[] {
  const alike = groupBy(checks, ({ kind, predicted, observed, result, why }) =>
    [kind, predicted, observed, result, why].join("\n"),
  );
  return [...alike.values()].map((group) => ({
    ...(group[0] as ReplayCheck),
    threads: group.flatMap(({ threads }) => threads),
  }));
}

export function clauseFor(thread: string, clauses: readonly BlockedChecker[]): BlockedChecker | undefined {
  return clauses.find((clause) => clause.thread === thread);
}

/** Whether a whole subject of the early dump leaves it out. */
export function missedEarlyDump({ earlyClause }: Accused, { episode, recorded }: WatchdogComparison): boolean {
  return !earlyClause && recorded.earlyNamed.length > 0 && isWhole(episode.watchdog?.earlySubject);
}

function accuse(prediction: Prediction, { named, earlyNamed }: Recorded, gap: Gap | null): Accused {
  const { thread, sight, early, monitor, forecast, timeoutMs } = prediction;
  const clause = clauseFor(thread, named);
  const waitMs = Math.max(forecast?.timeoutAt.kill ?? timeoutMs, (clause?.seconds ?? 0) * SECOND);
  const spansEarlyDump = gap !== null && gap.sinceDumpMs < waitMs - TOLERANCE_MS;
  // Of two messages, the later is the one that was OVERDUE only if there was time for that.
  const isYounger = sight === "moved" ? gap !== null && !spansEarlyDump : early !== undefined && !isAtWork(early);
  const isElsewhere = clause !== undefined && monitor !== undefined && !mayBeSameMonitor(monitor, clause.monitor);
  const hasMovedOn = sight === "idle" || (sight === "moved" && !isYounger) || isElsewhere;
  const earlyClause = clauseFor(thread, earlyNamed);
  return { ...prediction, clause, earlyClause, waitMs, spansEarlyDump, isYounger, hasMovedOn };
}

/**
 * With no subject: those that the kill printed. Failing that, those stuck from the start, unless it is too soon for them
 * and another has had its whole timeout.
 */
function singledOut(checkers: readonly Accused[], { printed }: Recorded, gap: Gap | null): Accused[] {
  if (printed.length > 0) return checkers.filter(({ thread }) => printed.includes(thread));
  const expected = checkers.filter(({ isExpected }) => isExpected);
  if (!gap || expected.some(({ forecast }) => gap.mostMs >= (forecast?.ownGap.leastMs ?? 0) - TOLERANCE_MS))
    return expected;
  const later = likelyAmong(checkers.filter((each) => each.sight === "since-early" && !each.spansEarlyDump));
  return later.length > 0 ? later : expected;
}

export function compare(
  facts: Pick<WatchdogComparison, "episode" | "recorded" | "pauses" | "timedPauses">,
  observations: readonly Observation[],
  settings: Settings,
): WatchdogComparison {
  const { recorded, pauses } = facts;
  const paused = new Set([...pauses].filter(([, line]) => line.kind === "pause").map(([thread]) => thread));
  const predictions = predict(observations, paused, recorded.isOverdue ? "kill" : "early-dump", settings);
  const gap = gapIn(recorded, settings);
  const checkers = predictions.map((each) => accuse(each, recorded, gap));
  const accused =
    recorded.named.length > 0 ? checkers.filter(({ clause }) => clause) : singledOut(checkers, recorded, gap);
  accused.sort((a, b) => (b.clause?.seconds ?? 0) - (a.clause?.seconds ?? 0));
  return { ...facts, settings, gap, predictions, accused };
}

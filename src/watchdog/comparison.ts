import { groupBy } from "../base/collections.js";
import { duration } from "../base/wording.js";
import type { Episode } from "../episodes/episode.js";
import type { LogEvent } from "../model/log.js";
import type { BlockedChecker } from "../model/subject.js";
import type { CheckKind, ReplayCheck, TimeWindow } from "../report/replay.js";
import type { Observation } from "./observations.js";
import { type Prediction, predict } from "./prediction.js";
import { type Gap, gapIn, isWhole, type Recorded } from "./recorded.js";
import type { Settings } from "./settings.js";

/** The predictions for one Watchdog, beside what the device recorded. */
export interface WatchdogComparison {
  episode: Episode;
  settings: Settings;
  recorded: Recorded;
  gap: Gap | null;
  /** The last line that paused or resumed each checker, by thread. */
  pauses: ReadonlyMap<string, LogEvent>;
  predictions: readonly Prediction[];
  /** The checkers that the subject names, or with no subject those that the stacks single out. Longest stuck first. */
  accused: readonly Accused[];
}

export interface Accused extends Prediction {
  /** Its clause in the episode's subject, and in that of the early dump. */
  clause: BlockedChecker | undefined;
  earlyClause: BlockedChecker | undefined;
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

/** Whether the stacks show that its hang began after the early dump. */
export function beganAfterEarlyDump({ early, sight }: Observation): boolean {
  return sight === "since-early" || (sight === "unseen" && early !== undefined);
}

export function compare(
  facts: Pick<WatchdogComparison, "episode" | "recorded" | "pauses">,
  observations: readonly Observation[],
  settings: Settings,
): WatchdogComparison {
  const { recorded, pauses } = facts;
  const paused = new Set([...pauses].filter(([, line]) => line.kind === "pause").map(([thread]) => thread));
  const predictions = predict(observations, paused, recorded.isOverdue ? "kill" : "early-dump", settings);
  const accused = predictions
    .map((each) => ({
      ...each,
      clause: clauseFor(each.thread, recorded.named),
      earlyClause: clauseFor(each.thread, recorded.earlyNamed),
    }))
    .filter(({ clause, isExpected }) => (recorded.named.length > 0 ? clause : isExpected))
    .sort((a, b) => (b.clause?.seconds ?? 0) - (a.clause?.seconds ?? 0));
  return { ...facts, settings, gap: gapIn(recorded, settings), predictions, accused };
}

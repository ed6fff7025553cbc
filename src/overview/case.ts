import { elapsed, type Instant, isWithin, MINUTE } from "../base/time.js";
import type { Diagnosis } from "../diagnose/incident.js";
import type { Evidence } from "../report/evidence.js";
import type { Condition, ConditionKind } from "../report/overview.js";

/** Signs further apart than this are of two spells. */
const SAME_SPELL_MS = 10 * MINUTE;

/** A diagnosis with its index in the report. */
export interface Case extends Diagnosis {
  index: number;
}

/** A condition before it is put on the timeline. */
export interface FoundCondition extends Omit<Condition, "from" | "to"> {
  from: Instant | null;
  to: Instant | null;
}

export function conditionOver(
  cases: readonly Case[],
  kind: ConditionKind,
  summary: string,
  evidence: Evidence[],
): FoundCondition {
  return {
    kind,
    from: cases[0]?.episode.time ?? null,
    to: cases.at(-1)?.episode.time ?? null,
    summary,
    incidents: cases.map(({ index }) => index),
    evidence,
  };
}

export function isSameSpell(last: Case, next: Case): boolean {
  return isWithin(elapsed(last.episode.time, next.episode.time), 0, SAME_SPELL_MS);
}

export function processesIn(cases: readonly Case[]): number {
  return new Set(cases.map(({ incident: { process } }) => process.name ?? process.pid)).size;
}

import type { Instant } from "../base/time.js";
import type { Diagnosis } from "../diagnose/incident.js";
import type { Evidence } from "../report/evidence.js";
import type { Condition, ConditionKind } from "../report/overview.js";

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

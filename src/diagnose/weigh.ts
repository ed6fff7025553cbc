// Ranks the findings of one hang. docs/causes.md explains it.

import { bestBy } from "../base/collections.js";
import type { Confidence } from "../report/incident.js";
import { DEPTHS, type Finding } from "./finding.js";
import { DIRECTNESS, type Ground } from "./signs.js";

const CONFIDENCES: readonly Confidence[] = ["low", "medium", "high"];

export interface Weighing {
  winner: Finding;
  confidence: Confidence;
  runnerUp: Finding | undefined;
  /** Those that something more direct speaks against. */
  refuted: Finding[];
}

/** 4 for a measurement, down to 1 for an inference, and 0 for nothing. */
function strengthOf(grounds: readonly Ground[] = []): number {
  return Math.max(0, ...grounds.map(({ how }) => DIRECTNESS.length - DIRECTNESS.indexOf(how)));
}

function witnessesOf({ supports }: Finding): number {
  return supports.filter(({ how }) => how !== "inferred").length;
}

function isRefuted({ supports, contradicts }: Finding): boolean {
  return strengthOf(contradicts) > strengthOf(supports);
}

function isDisputed({ contradicts = [] }: Finding): boolean {
  return contradicts.some(({ how }) => how !== "inferred");
}

function best(findings: readonly Finding[]): Finding | undefined {
  return bestBy(findings, {
    explainsMore: ({ depth }) => -DEPTHS.indexOf(depth),
    isMoreDirect: ({ supports }) => strengthOf(supports),
    isUndisputed: (finding) => !isDisputed(finding),
  });
}

/** What lies under a finding is its symptom and no rival, unless that finding is only a guess. */
function isClose(rival: Finding, winner: Finding): boolean {
  const isRival = rival.cause !== winner.cause && rival.depth !== "description";
  return (
    isRival &&
    witnessesOf(rival) > 0 &&
    !isDisputed(rival) &&
    (rival.depth === winner.depth || witnessesOf(winner) === 0)
  );
}

/**
 * Of equals the first wins. `findings` must hold a description, which nothing refutes. `ceilingOf` is the most that the
 * chain under a finding allows.
 */
export function weigh(findings: readonly Finding[], ceilingOf: (finding: Finding) => Confidence): Weighing {
  const standing = findings.filter((finding) => !isRefuted(finding));
  const winner = best(standing) as Finding;
  const runnerUp = best(standing.filter((rival) => isClose(rival, winner)));
  const points = Math.min(2, witnessesOf(winner) + Number(winner.depth === "sufficient")) - Number(isDisputed(winner));
  const most = winner.depth === "description" ? "low" : ceilingOf(winner);
  const level = Math.min(points, CONFIDENCES.indexOf(most), runnerUp ? 1 : 2);
  return { winner, confidence: CONFIDENCES[level] ?? "low", runnerUp, refuted: findings.filter(isRefuted) };
}

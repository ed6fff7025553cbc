// A summary or advice that passed over the lines just quoted would send the reader elsewhere.

import { sentences } from "../base/wording.js";
import { isVictimUnseen } from "../diagnose/facts.js";
import type { Diagnosis } from "../diagnose/incident.js";
import type { Incident } from "../report/incident.js";
import { kindOfStep, textsOf } from "../report/step.js";
import { isAtOnset } from "./onset.js";
import { AT_ONCE_MS, isOfDriver, keepsFailing, keptComing, type Lead } from "./rank.js";
import type { Tie } from "./ties.js";
import { evidenceOf, sentenceOf, stepOf } from "./words.js";

function isOfFarEnd(tie: Tie): boolean {
  if ("process" in tie) return tie.process.role === "peer";
  if ("topic" in tie) return tie.topic.kind === "name" || (tie.is === "by-topic" && tie.topic.kind === "word");
  return tie.is === "awaited-crash";
}

/** Where no stack says what the thread was doing, its own words may: of a wait through the timeout, or its last before it. */
function isVictimsAccount({ by, gravity, offsetMs, isLastWord }: Lead, diagnosis: Diagnosis): boolean {
  if (!by || offsetMs === null || diagnosis.incident.cause !== "undetermined" || !isVictimUnseen(diagnosis))
    return false;
  const { tookMs } = gravity;
  const spansTimeout = tookMs !== null && offsetMs >= 0 && offsetMs - tookMs <= -diagnosis.evidence.span.timeoutMs / 2;
  return spansTimeout || (isLastWord && isAtOnset(offsetMs, diagnosis));
}

/** A healthy daemon fails several times at once, and gets over what happened well before a hang. */
function isFarEndsTrouble(lead: Lead, diagnosis: Diagnosis): boolean {
  const { gravity, ties, offsetMs, untilMs } = lead;
  if (ties[0].is === "by-time") return isAtOnset(offsetMs, diagnosis);
  const isLasting = keepsFailing(lead) && (offsetMs === null || keptComing(lead));
  const isOfHang = (offsetMs ?? 0) <= 0 && (untilMs ?? 0) >= diagnosis.sinceOnset.fromMs;
  return isOfFarEnd(ties[0]) && (gravity.sort === "grave" || isLasting) && isOfHang;
}

function isTelling(lead: Lead, diagnosis: Diagnosis): boolean {
  return isOfDriver(lead) || isFarEndsTrouble(lead, diagnosis) || isVictimsAccount(lead, diagnosis);
}

/** A driver lies below whatever else failed. Otherwise the earliest trouble is the likeliest cause of the rest. */
function deepestFirst(a: Lead, b: Lead): number {
  const aheadMs = (a.offsetMs ?? 0) - (b.offsetMs ?? 0);
  return Number(isOfDriver(b)) - Number(isOfDriver(a)) || (Math.abs(aheadMs) > AT_ONCE_MS ? aheadMs : 0);
}

/** A line that only its timing ties to the hang may be chance, and a crash in the midst of a hang may be its effect. */
function leavesOpen({ ties, crashed, offsetMs }: Lead, diagnosis: Diagnosis): boolean {
  const isInMidst = diagnosis.evidence.span.timedOut.contains(offsetMs) && !isAtOnset(offsetMs, diagnosis);
  return ties[0].is === "by-time" || (crashed !== undefined && isInMidst);
}

/** Quotes the leads. Unless the cause is settled, a grave one from the chain's far end also shapes summary and advice. */
export function incidentWith(leads: readonly Lead[], diagnosis: Diagnosis): Incident {
  const { incident, steps } = diagnosis;
  const { cause, confidence, summary } = incident;
  const evidence = [...incident.evidence, ...leads.map((lead) => evidenceOf(lead, diagnosis))];
  const telling = leads.filter((lead) => isTelling(lead, diagnosis)).sort(deepestFirst);
  const [best] = telling;
  // An overloaded thread is caught in one call of many, so that call's far end is incidental.
  if (!best || cause === "handler-overload" || (confidence === "high" && cause !== "disk-io"))
    return { ...incident, evidence };
  const others = telling.filter(({ line, isLastWord }) => line.pid !== best.line.pid && !isLastWord);
  const second = others.find(({ crashed }) => crashed) ?? others[0];
  const rest = steps.filter((step) => kindOfStep(step) !== "search" || leavesOpen(best, diagnosis));
  const hasStart = steps.some((step) => kindOfStep(step) === "start");
  return {
    ...incident,
    evidence,
    summary: sentences(
      summary,
      `A lead, not proof: ${sentenceOf(best, diagnosis)}.`,
      second && `Another: ${sentenceOf(second, diagnosis)}.`,
    ),
    nextSteps: textsOf(hasStart ? rest : [stepOf(best, diagnosis), ...rest]),
  };
}

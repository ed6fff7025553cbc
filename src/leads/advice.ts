// A summary or advice that passed over the lines just quoted would send the reader elsewhere.

import { TimeSpan } from "../base/time.js";
import { sentences } from "../base/wording.js";
import { isVictimUnseen } from "../diagnose/facts.js";
import type { Diagnosis } from "../diagnose/incident.js";
import { idleGuessOf } from "../diagnose/words/anr-reasons.js";
import { LOOK_AT_OTHER_ANRS } from "../diagnose/words/no-cause.js";
import type { Incident } from "../report/incident.js";
import { kindOfStep, textsOf } from "../report/step.js";
import type { HangLog } from "./hang-log.js";
import { isVictimSilent } from "./one-process.js";
import { isAtOnset } from "./onset.js";
import { AT_ONCE_MS, isOfDriver, keepsFailing, keptComing, type Lead } from "./rank.js";
import type { Tie } from "./ties.js";
import { clockDoubtOf, evidenceOf, sentenceOf, stepOf } from "./words.js";

function isOfFarEnd(tie: Tie): boolean {
  if ("process" in tie) return tie.process.role === "peer";
  if ("topic" in tie) return tie.topic.kind === "name" || (tie.is === "by-topic" && tie.topic.kind === "word");
  return tie.is === "awaited-crash";
}

/** Where no stack says what the thread was doing, its own words may: of a wait for most of the timeout, or its last before it. */
function isVictimsAccount({ by, line, gravity, offsetMs, isLastWord }: Lead, diagnosis: Diagnosis): boolean {
  // Some formats of the log give only the process.
  const mayBeOwn = by || (line.tid === null && line.pid !== null && line.pid === diagnosis.episode.pid);
  if (!mayBeOwn || offsetMs === null || diagnosis.incident.cause !== "undetermined" || !isVictimUnseen(diagnosis))
    return false;
  const { tookMs } = gravity;
  const { timedOut, timeoutMs } = diagnosis.evidence.span;
  // Some waits are logged while they go on.
  const waitedMs = tookMs === null ? -1 : timedOut.overlapMs(new TimeSpan(offsetMs - tookMs, offsetMs));
  return waitedMs >= timeoutMs / 2 || (isLastWord && isAtOnset(offsetMs, diagnosis));
}

/** A healthy daemon fails several times at once, and gets over what happened well before a hang. */
function isFarEndsTrouble(lead: Lead, diagnosis: Diagnosis): boolean {
  const { gravity, ties, offsetMs, untilMs } = lead;
  if (lead.linesToSilence !== undefined) return true;
  if (ties[0].is === "by-time") return isAtOnset(offsetMs, diagnosis);
  const isLasting = keepsFailing(lead) && (offsetMs === null || keptComing(lead));
  const isOfHang = (offsetMs ?? 0) <= 0 && (untilMs ?? 0) >= diagnosis.sinceOnset.fromMs;
  return isOfFarEnd(ties[0]) && (gravity.sort === "grave" || isLasting) && isOfHang;
}

function isThrottling({ gravity }: Lead): boolean {
  return gravity.wait === "throttling";
}

function isTelling(lead: Lead, diagnosis: Diagnosis): boolean {
  return (
    isOfDriver(lead) || isThrottling(lead) || isFarEndsTrouble(lead, diagnosis) || isVictimsAccount(lead, diagnosis)
  );
}

/** A driver lies below whatever else failed. Otherwise the earliest trouble is the likeliest cause of the rest. */
function deepestFirst(a: Lead, b: Lead): number {
  const aheadMs = (a.offsetMs ?? 0) - (b.offsetMs ?? 0);
  return Number(isOfDriver(b)) - Number(isOfDriver(a)) || (Math.abs(aheadMs) > AT_ONCE_MS ? aheadMs : 0);
}

/** A line that is quoted for its timing, or for the silence after it, may be chance, and a crash in the midst of a hang may be its effect. */
function leavesOpen({ ties, crashed, offsetMs, linesToSilence }: Lead, diagnosis: Diagnosis): boolean {
  const isInMidst = diagnosis.evidence.span.timedOut.contains(offsetMs) && !isAtOnset(offsetMs, diagnosis);
  return ties[0].is === "by-time" || linesToSilence !== undefined || (crashed !== undefined && isInMidst);
}

/** Nobody should be sent to read lines that are not there. */
function withoutFutileSearch(diagnosis: Diagnosis, log: HangLog): Incident {
  const { incident, steps } = diagnosis;
  const rest = steps.filter((step) => kindOfStep(step) !== "own-log");
  if (incident.kind !== "anr" || rest.length === steps.length || !isVictimSilent(diagnosis, log)) return incident;
  const summary = sentences(incident.summary, "The log has no line from this process in the seconds before.");
  return { ...incident, summary, nextSteps: textsOf(rest.length > 0 ? rest : [LOOK_AT_OTHER_ANRS]) };
}

/** Quotes the leads. Unless the cause is settled, a grave one from the chain's far end also shapes summary and advice. */
export function incidentWith(leads: readonly Lead[], diagnosis: Diagnosis, log: HangLog): Incident {
  const { incident, steps } = diagnosis;
  const { cause, confidence, summary } = incident;
  const undated = leads.find(({ offsetMs }) => offsetMs === null);
  const evidenceWith = (doubted: Lead | undefined): Incident["evidence"] => [
    ...incident.evidence,
    ...leads.map((lead) => evidenceOf(lead, diagnosis, lead === doubted)),
  ];
  const telling = leads.filter((lead) => isTelling(lead, diagnosis)).sort(deepestFirst);
  const [best] = telling;
  // An overloaded thread is caught in one call of many, so that call's far end is incidental.
  if (!best || cause === "handler-overload" || (confidence === "high" && cause !== "disk-io" && !isThrottling(best)))
    return { ...withoutFutileSearch(diagnosis, log), evidence: evidenceWith(undated) };
  const others = telling.filter(({ line, isLastWord }) => line.pid !== best.line.pid && !isLastWord);
  const second = others.find(({ crashed }) => crashed) ?? others[0];
  const toldUndated = [best, second].find((lead) => lead?.offsetMs === null);
  const rest = steps.filter((step) => !["search", "own-log"].includes(kindOfStep(step)) || leavesOpen(best, diagnosis));
  const guess = isVictimsAccount(best, diagnosis) && idleGuessOf(diagnosis);
  const hasStart = steps.some((step) => kindOfStep(step) === "start");
  return {
    ...incident,
    evidence: evidenceWith(toldUndated ? undefined : undated),
    summary: sentences(
      guess ? summary.replace(` ${guess}`, "") : summary,
      `A lead, not proof: ${sentenceOf(best, diagnosis)}.`,
      second && `Another: ${sentenceOf(second, diagnosis)}.`,
      toldUndated && `The ${clockDoubtOf(toldUndated)}.`,
    ),
    nextSteps: textsOf(hasStart ? rest : [stepOf(best, diagnosis), ...rest]),
  };
}

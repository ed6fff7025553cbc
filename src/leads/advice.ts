// A summary or advice that passed over the lines just quoted would send the reader elsewhere.

import { sentences } from "../base/wording.js";
import type { Diagnosis } from "../diagnose/incident.js";
import type { Incident } from "../report/incident.js";
import { kindOfStep, textsOf } from "../report/step.js";
import { keepsFailing, type Lead } from "./rank.js";
import type { Tie } from "./ties.js";
import { evidenceOf, nameOf, sentenceOf } from "./words.js";

function isOfFarEnd(tie: Tie): boolean {
  if ("process" in tie) return tie.process.role === "peer";
  if ("topic" in tie) return tie.topic.kind === "name" || (tie.is === "by-topic" && tie.topic.kind === "word");
  return tie.is === "owner-crash";
}

function isOfDriver({ line, gravity, ties }: Lead): boolean {
  return line.isKernel && gravity.sort === "grave" && ties[0].is === "by-topic";
}

function isTelling(lead: Lead): boolean {
  const { gravity, ties, offsetMs } = lead;
  const isGrave = gravity.sort === "grave" || keepsFailing(lead);
  return isOfDriver(lead) || (isGrave && isOfFarEnd(ties[0]) && (offsetMs ?? 0) <= 0);
}

function stepOf(lead: Lead): string {
  const [tie] = lead.ties;
  const name = nameOf(tie);
  const hedge = lead.offsetMs === null ? "if they are of this hang, " : "";
  if (isOfDriver(lead))
    return `Start with the kernel's lines about ${name}: ${hedge}suspect the driver or the hardware.`;
  if (tie.is === "owner-crash")
    return `Start with the crash of ${name}: a window whose process dies cannot take focus.`;
  return `Start with the lines ${tie.is === "by-process" ? "of" : "about"} ${name}: ${hedge}the fault may lie there.`;
}

/** Quotes the leads. Unless the cause is settled, a grave one from the chain's far end also shapes summary and advice. */
export function incidentWith(leads: readonly Lead[], { incident, steps }: Diagnosis): Incident {
  const { kind, cause, confidence, summary } = incident;
  const quoted = { ...incident, evidence: [...incident.evidence, ...leads.map((lead) => evidenceOf(lead, kind))] };
  const best = leads.find(isTelling);
  // An overloaded thread is caught in one call of many, so that call's far end is incidental.
  if (!best || cause === "handler-overload" || (confidence === "high" && cause !== "disk-io")) return quoted;
  // A driver lies below whatever else failed.
  const driver = leads.find(isOfDriver);
  const others = driver ? steps.filter((step) => kindOfStep(step) !== "search") : steps;
  const hasStart = steps.some((step) => kindOfStep(step) === "start");
  return {
    ...quoted,
    summary: sentences(summary, sentenceOf(best, kind)),
    nextSteps: textsOf(hasStart ? steps : [stepOf(driver ?? best), ...others]),
  };
}

// A lead says who logged a line and when. What the line means is left to the reader.

import { baseName, clip, duration } from "../base/wording.js";
import { type Evidence, evidenceAt } from "../report/evidence.js";
import type { IncidentKind } from "../report/incident.js";
import type { Lead } from "./rank.js";
import type { Tie } from "./ties.js";

const MOST_SAID_CHARS = 140;
const WINDOW_OWNER = "the likely owner of the window that focus waited for";
const MOMENTS: Record<IncidentKind, string> = {
  anr: "the ANR",
  watchdog: "the Watchdog fired",
  "pre-watchdog": "the early dump",
  snapshot: "the dump",
};

/** The thread, process or topic that ties a line to the chain. */
export function nameOf(tie: Tie): string {
  if ("name" in tie) return tie.name;
  return "thread" in tie ? tie.thread.name : "process" in tie ? tie.process.name : tie.topic.called;
}

function whoLogged({ ties: [tie], line }: Lead): string {
  const name = nameOf(tie);
  if (tie.is === "owner-crash") return `${name}, ${WINDOW_OWNER}, logged this crash`;
  if (tie.is === "by-time") return `${name}, which only its timing ties to the hang, first logged this`;
  if (tie.is === "by-thread" || tie.is === "by-process") return `${name} logged this`;
  const about = tie.is === "names-thread" ? `the thread ${name}` : name;
  return line.isKernel ? `the kernel logged this about ${about}` : `this was logged about ${about}`;
}

function whenLogged({ offsetMs }: Lead, kind: IncidentKind): string {
  return offsetMs === null
    ? ", at a time that no clock joins to the hang"
    : ` ${duration(Math.abs(offsetMs))} ${offsetMs > 0 ? "after" : "before"} ${MOMENTS[kind]}`;
}

function whoDidWhat({ ties: [tie], line, crashed }: Lead): string {
  if (tie.is === "owner-crash") return `${tie.name}, ${WINDOW_OWNER}, crashed`;
  if (crashed) return `${baseName(crashed)} crashed`;
  if (tie.is === "by-process") return `${nameOf(tie)} logged this`;
  return `${line.isKernel ? "the kernel" : clip(line.tag || "a process", MOST_SAID_CHARS)} logged this`;
}

/** For the summary. */
export function sentenceOf(lead: Lead, kind: IncidentKind): string {
  const text = clip(lead.line.message.trim(), MOST_SAID_CHARS);
  return `It may be related that ${whoDidWhat(lead)}${whenLogged(lead, kind)}: "${text}".`;
}

export function evidenceOf(lead: Lead, kind: IncidentKind): Evidence {
  const { line, times, isLastWord } = lead;
  const more = isLastWord ? ", and the log has no more from it until then" : times > 1 ? ` (${times} like it)` : "";
  return evidenceAt(line, `a lead: ${whoLogged(lead)}${whenLogged(lead, kind)}${more}`);
}

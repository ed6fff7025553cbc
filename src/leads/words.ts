// A lead says who logged a line and when. What the line means is left to the reader.

import { duration } from "../base/wording.js";
import { type Evidence, evidenceAt } from "../report/evidence.js";
import type { IncidentKind } from "../report/incident.js";
import type { Lead } from "./rank.js";
import type { Tie } from "./ties.js";

const MOMENTS: Record<IncidentKind, string> = {
  anr: "the ANR",
  watchdog: "the Watchdog fired",
  "pre-watchdog": "the early dump",
  snapshot: "the dump",
};

/** The thread, process or topic that ties a line to the chain. */
export function nameOf(tie: Tie): string {
  return "thread" in tie ? tie.thread.name : "process" in tie ? tie.process.name : tie.topic.called;
}

function whoLogged({ ties: [tie], line }: Lead): string {
  const name = nameOf(tie);
  if (tie.is === "by-thread" || tie.is === "by-process") return `${name} logged this`;
  const about = tie.is === "names-thread" ? `the thread ${name}` : name;
  return line.isKernel ? `the kernel logged this about ${about}` : `this was logged about ${about}`;
}

export function evidenceOf(lead: Lead, kind: IncidentKind): Evidence {
  const { line, offsetMs, times, isLastWord } = lead;
  const when =
    offsetMs === null
      ? ", at a time that no clock joins to the hang"
      : ` ${duration(Math.abs(offsetMs))} ${offsetMs > 0 ? "after" : "before"} ${MOMENTS[kind]}`;
  const more = isLastWord ? ", and the log has no more from it until then" : times > 1 ? ` (${times} like it)` : "";
  return evidenceAt(line, `a lead: ${whoLogged(lead)}${when}${more}`);
}

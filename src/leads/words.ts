// A lead says who logged a line and when. What the line means is left to the reader.

import { elapsed } from "../base/time.js";
import { baseName, clip, clipMiddle, count, duration } from "../base/wording.js";
import type { Diagnosis } from "../diagnose/incident.js";
import { focusHistory } from "../diagnose/readings/focus.js";
import { isForFocus } from "../diagnose/words/focus.js";
import { type Evidence, evidenceAt } from "../report/evidence.js";
import type { IncidentKind } from "../report/incident.js";
import type { Gravity } from "./gravity.js";
import { isAtOnset } from "./onset.js";
import { isOfDriver, type Lead } from "./rank.js";
import type { Awaited } from "./terms.js";
import type { Tie } from "./ties.js";
import { farEndOf } from "./topics.js";

const MOST_SAID_CHARS = 180;
const MOST_TAG_CHARS = 60;
/** How the line was found. Its writer may well be on the chain, under a name that says nothing. */
const FOR_TIMING = "(quoted for its timing)";
const AWAITED: Record<Awaited["for"], { is: string; so: string }> = {
  focus: {
    is: "the likely owner of the window that focus waited for",
    so: "a window whose process dies cannot take focus",
  },
  provider: {
    is: "just started to host a content provider",
    so: "if it hosts the provider that was asked for, that is why none was published",
  },
};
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

function writerOf({ ties: [tie], line }: Lead): string {
  if (tie.is === "by-thread" || tie.is === "by-process") return nameOf(tie);
  return line.isKernel ? "the kernel" : clip(line.tag?.trim() || "a process", MOST_TAG_CHARS);
}

function crashedOf({ ties: [tie], crashed }: Lead): string | undefined {
  return tie.is === "awaited-crash" ? `${tie.name}, ${AWAITED[tie.for].is},` : crashed && baseName(crashed);
}

/** With no line of OVERDUE, the episode is dated by its kill, which comes after the dumps. */
function momentOf({ episode: { kind, time, events } }: Diagnosis): string {
  const isKill = events.some((event) => event.kind === "kill" && elapsed(time, event.time) === 0);
  return isKill ? "the kill" : MOMENTS[kind];
}

/** A report says this once, after "the". */
export function clockDoubtOf({ line }: Lead): string {
  return `${line.isKernel ? "kernel log's times" : "times of that log"} cannot be matched to the hang`;
}

/** With a space before it, or empty. */
function whenOf({ offsetMs }: Lead, diagnosis: Diagnosis): string {
  return offsetMs === null
    ? ""
    : ` ${duration(Math.abs(offsetMs))} ${offsetMs > 0 ? "after" : "before"} ${momentOf(diagnosis)}`;
}

function whoLogged(lead: Lead): string {
  const [tie] = lead.ties;
  const [writer, crashed, name] = [writerOf(lead), crashedOf(lead), nameOf(tie)];
  if (crashed) return `${crashed} crashed with this`;
  if (tie.is === "by-time") return `${writer} ${FOR_TIMING} first logged this`;
  if (tie.is === "by-same-pid") return `${writer}, in the process of ${name}, logged this`;
  if (writer === name) return `${writer} logged this`;
  return `${writer} logged this about ${tie.is === "names-thread" ? "the thread " : ""}${name}`;
}

function silenceOf({ linesToSilence: lines }: Lead): string {
  if (lines === undefined) return "";
  return `, and ${lines > 0 ? `after ${count(lines, "more line")} ` : ""}the log has no more from it until then`;
}

export function evidenceOf(lead: Lead, diagnosis: Diagnosis, withClockDoubt: boolean): Evidence {
  const { line, times, isLastWord } = lead;
  const more = isLastWord ? ", and the log has no more from it until then" : times > 1 ? ` (${times} like it)` : "";
  const doubt = withClockDoubt ? `; the ${clockDoubtOf(lead)}` : "";
  return evidenceAt(line, `a lead: ${whoLogged(lead)}${whenOf(lead, diagnosis)}${more}${silenceOf(lead)}${doubt}`);
}

/** For the summary. It has no full stop. */
export function sentenceOf(lead: Lead, diagnosis: Diagnosis): string {
  const { line, times, ties, offsetMs, gravity, isLastWord } = lead;
  const [writer, crashed] = [writerOf(lead), crashedOf(lead)];
  const text = `"${clipMiddle(line.message.trim().replace(/\.$/, ""), MOST_SAID_CHARS)}"`;
  const who = ties[0].is === "by-time" ? `${writer} ${FOR_TIMING}` : writer;
  const onset = isAtOnset(offsetMs, diagnosis) ? "about when the hang began, " : "";
  const when = offsetMs === null ? "" : `${whenOf(lead, diagnosis).trim()}, ${onset}`;
  // Of waits, the longest stands for the rest, and of other lines the first.
  const more = gravity.tookMs === null ? times - 1 : 0;
  if (crashed)
    return `${when}${crashed} crashed with ${text}${more > 0 ? `, and then ${count(more, "more time")}` : ""}`;
  return `${when}${who} ${isLastWord ? "last " : ""}logged ${text}${more > 0 ? `, and then ${more} more like it` : ""}${silenceOf(lead)}`;
}

function troubleOf({ sort, tookMs, wait }: Gravity): string {
  if (tookMs !== null) return `the wait of ${duration(tookMs)}`;
  return `the ${wait ?? (sort === "plain" ? "line" : "error")}`;
}

function whatItMayShow({ ties: [tie], by, gravity }: Lead, diagnosis: Diagnosis): string {
  if (gravity.wait === "throttling") return "why there was too little CPU to go round";
  if (tie.is === "by-process" && tie.process.isHog) return "the loop in which it spins";
  if (diagnosis.incident.cause === "service-unavailable") return "why the service is not available";
  const farEnd = farEndOf(diagnosis)?.called;
  if (farEnd) return `why ${farEnd} does not answer`;
  if (by && isForFocus(diagnosis) && focusHistory(diagnosis.evidence).drawn) return "why its window got no focus";
  return by ? "where its time went" : `what holds up ${diagnosis.incident.root?.thread ?? "the process"}`;
}

export function stepOf(lead: Lead, diagnosis: Diagnosis): string {
  const { ties, offsetMs, gravity, line } = lead;
  const [tie] = ties;
  const when = whenOf(lead, diagnosis);
  const start = (what: string, why: string): string =>
    `Start with ${what}${when}: ${offsetMs === null ? "if it is of this hang, " : ""}${why}.`;
  if (tie.is === "awaited-crash") return start(`the crash of ${tie.name}`, AWAITED[tie.for].so);
  const mayShow = `it may show ${whatItMayShow(lead, diagnosis)}`;
  if (lead.crashed) return start(`the crash of ${crashedOf(lead)}`, `${mayShow}. Its backtrace is in the crash log`);
  const trouble = lead.linesToSilence === undefined ? troubleOf(gravity) : "the last work";
  if (isOfDriver(lead))
    return start(
      `${trouble} that the kernel logged about ${nameOf(tie)}`,
      `${mayShow}, and would put the fault in that driver or its hardware`,
    );
  const pid = line.pid !== null && !lead.by ? ` (pid ${line.pid})` : "";
  return start(`${trouble} that ${writerOf(lead)}${pid} logged`, mayShow);
}

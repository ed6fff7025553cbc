// The wording that the text, markdown and HTML reports share.

import { withoutColour } from "../base/colour.js";
import { baseName, count, listOf } from "../base/wording.js";
import { packageInReason } from "../log-lines/anr-reasons.js";
import type { Quote } from "../model/source.js";
import type { Evidence } from "../report/evidence.js";
import type { ChainLink, Incident } from "../report/incident.js";
import type { Checker } from "../report/replay.js";
import type { Report } from "../report/report.js";

// biome-ignore lint/suspicious/noControlCharactersInRegex: control characters are what it finds
const UNPRINTABLE = /[\x00-\x08\x0a-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]/g;
const LOG_PREFIX = /^.{0,80}?(?: \d+ [VDIWEF] |\b[VDIWEF]\/(?=[^(]{1,40}\( *\d+\)))/;

/** Shows control characters as escapes, so that text from a log cannot drive a terminal or break a line. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (char) => {
    const code = char.charCodeAt(0).toString(16);
    return code.length <= 2 ? `\\x${code.padStart(2, "0")}` : `\\u${code}`;
  });
}

export function readableTime(time: string | null): string {
  return time?.replace("T", " ") ?? "time unknown";
}

function isLeftByAnr(step: string): boolean {
  return step === "anr-sign" || step === "anr-dialog";
}

/** The time for a headline. It says what it is the time of, where that is not the event that the headline tells. */
export function headlineTime({ kind, outcome, time, timeline }: Incident): string {
  const shown = readableTime(time);
  if (time === null) return shown;
  const steps = timeline.filter((step) => step.time === time).map((step) => step.kind);
  if (kind === "anr") return steps.length > 0 && steps.every(isLeftByAnr) ? `at or before ${shown}` : shown;
  if (outcome !== "killed" || steps.includes("kill")) return shown;
  return `${steps.includes("overdue") ? "OVERDUE" : "hung"} at ${shown}`;
}

export function processLabel({ pid, name }: { pid: number | null; name: string | null }): string {
  if (pid === null) return name ?? "an unnamed process";
  return name ? `${baseName(name)} (pid ${pid})` : `pid ${pid}`;
}

export function headline(incident: Incident): string {
  const process = processLabel(incident.process);
  if (incident.kind === "anr") {
    const { pid, name } = incident.process;
    return `ANR in ${processLabel({ pid, name: name ?? packageInReason(incident.subject ?? "") })}`;
  }
  if (incident.kind === "snapshot") return `Thread dump of ${process}`;
  if (incident.kind === "pre-watchdog")
    return `Watchdog's early dump of ${process}; ${incident.outcome === "not-killed" ? "it recovered" : "no sign of OVERDUE"}`;
  if (incident.outcome === "killed") return `Watchdog killed ${process}`;
  return `Watchdog found ${process} OVERDUE; ${incident.outcome === "not-killed" ? "it was not killed" : "no kill is known to have followed"}`;
}

export function verdictLabel({ cause, confidence }: Incident): string {
  return cause === "undetermined" ? cause : `${cause} (${confidence} confidence)`;
}

function checkerLabel({ thread, monitor }: Checker): string {
  return monitor ? `${thread} (monitor ${monitor.slice(monitor.lastIndexOf(".") + 1)})` : thread;
}

/** The checkers in the worst state. */
export function checkersLine({ checkers }: Incident): { state: string; names: string } | null {
  const state = (["OVERDUE", "WAITED_HALF"] as const).find((each) =>
    checkers.some((checker) => checker.state === each),
  );
  return state
    ? { state, names: listOf(checkers.filter((checker) => checker.state === state).map(checkerLabel), 12) }
    : null;
}

export function threadLabel(link: ChainLink, incident: Incident): string {
  const isAcrossProcesses = incident.chain.some(({ pid }) => pid !== link.pid);
  return isAcrossProcesses ? `${link.thread} in ${processLabel({ pid: link.pid, name: link.process })}` : link.thread;
}

export function waitLabel({ waitsOn }: ChainLink): string {
  if (!waitsOn) return "";
  const isNamedLock = waitsOn.kind === "monitor" && !waitsOn.what.startsWith("a lock");
  const verb = isNamedLock ? "waits to lock" : waitsOn.kind === "binder" ? "calls" : "waits for";
  return `${verb} ${waitsOn.what}${waitsOn.inferred ? " (inferred)" : ""}`;
}

/** Names files as briefly as tells them apart. */
export function positionNamer({ sources }: Report): Namer {
  const uses = new Map<string, number>();
  for (const { file } of sources) uses.set(baseName(file), (uses.get(baseName(file)) ?? 0) + 1);
  return ({ file, line }) => `${uses.get(baseName(file)) === 1 ? baseName(file) : file}:${line}`;
}

/** A quoted line for reading: without its indent, colours and log prefix. */
export function gist({ text, brief }: Evidence): string {
  return brief ?? withoutColour(text).replace(LOG_PREFIX, "").trim();
}

export function parsedLine({ parsed, sources }: Report): string {
  const parts = [
    parsed.threads && count(parsed.threads, "thread"),
    parsed.logRecords && count(parsed.logRecords, "log record"),
    parsed.binderTransactions && count(parsed.binderTransactions, "binder transaction"),
    parsed.dropboxEntries && count(parsed.dropboxEntries, "dropbox entry", "dropbox entries"),
  ].filter((part) => typeof part === "string");
  return `Read ${count(sources.length, "file")}${parts.length > 0 ? `: ${parts.join(", ")}` : ""}.`;
}

export function weakNote({ weakSignature }: Incident): string {
  return weakSignature ? " (weak: other bugs may share it)" : "";
}

export type Namer = (at: Pick<Quote, "file" | "line">) => string;

/** For a list of many: without the pid, or a daemon's folder. */
export function shortProcessLabel({ process }: Incident): string {
  return process.name ? baseName(process.name) : processLabel(process);
}

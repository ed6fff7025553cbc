// Tells the files that hangdog writes, in this release or an earlier one, from a device's.

import { platform } from "#platform";
import type { Chunks } from "../platform/platform.js";
import { peek } from "./bytes.js";
import { HEAD_BYTES } from "./sniff.js";

/** `stored` is a verdict, a baseline or the record of a capture; `saved-report` is the JSON that triage reads; `report` is any other output. */
export type OwnKind = "stored" | "saved-report" | "report";

/** A JSON object or a graph closes at the start of a line, unless it is all on one. */
const CLOSING_BRACE = /^\}|(?<![\s\S])[^\n]*\}\s*$/m;

/**
 * `end` finds its last characters, as people add logs below a report.
 * Other tools write a `schemaVersion` too. Tools such as `jq -S` sort the keys, and a person may put a note first.
 */
const MARKED: { kind: OwnKind; opens: RegExp; end: RegExp }[] = [
  { kind: "stored", opens: /^\s*\{[\s\S]*"(?:verdict|baseline|capture)Version"\s*:/, end: CLOSING_BRACE },
  {
    kind: "saved-report",
    opens: /^\s*\{\s*"(?:schemaVersion"\s*:\s*\d+,\s*"(?:parsed|overview)"|deadlocks"\s*:\s*\[)/,
    end: CLOSING_BRACE,
  },
  { kind: "report", opens: /^\s*\{\s*"(?:(?:triage|log)Version"|captures"\s*:\s*\{\s*"failed")/, end: CLOSING_BRACE },
  { kind: "report", opens: /^\s*<!doctype html>\s*<html lang="en" data-hangdog/, end: /<\/html>/ },
  // Triage's markdown has no last line to know: it is a table, and lists under titles.
  {
    kind: "report",
    opens: /^\s*<!-- hangdog -->\s*(?:No|\d+) incident.* in \d+ captures?: .*/,
    end: /\n(?![\r\n|-]|\S.*:\r?$|(?:No|\d+) incident)/m,
  },
  { kind: "report", opens: /^\s*<!-- hangdog/, end: /^Read \d+ files?\b.*/m },
  { kind: "report", opens: /^\s*\/\/ hangdog/, end: CLOSING_BRACE },
  {
    kind: "report",
    opens: /^<\?xml [^>]*>\s*<testsuites [^>]*>\s*<testsuite name="hangdog check"/,
    end: /<\/testsuites>/,
  },
  { kind: "report", opens: /^"signature","status","count","cause",/, end: /\n(?!"[^"\n]*",")/ },
];

/** Lines as a device prints them. A report quotes such lines, but never at the start of one of its own. */
const DEVICE_LINE =
  /^(?:[\d-]{5,10} \d\d:\d\d:\d\d\.\d+ +(?:\S+ +){0,3}[VDIWEF][ /]|[VDIWEF]\/[\w.-]+ *\(|(?:<\d>)?\[ *\d+\.\d+\]|-{5,6} (?:pid \d|[A-Z]{2})|== dumpstate|"[^"\n]{1,200}" (?:daemon )?(?:prio|sysTid)=)/m;

const HEADLINE = `(?:ANR in|Thread dump of|Watchdog(?: killed| found|'s early dump of)) .*`;

/** Plain text has no mark, and a log may have been added to it, so both its ends must fit. */
const PLAIN: { opens: RegExp; lastLine: RegExp }[] = [
  {
    opens: new RegExp(String.raw`^(?:${HEADLINE}\n[A-Z]|\d+ incidents|Nothing hung|No hang was found)`),
    lastLine: /^Read \d+ files?\b/,
  },
  { opens: new RegExp(String.raw`^${HEADLINE}\nSubject {2}`), lastLine: /^(?:[A-Z][a-z]+ {2}| {10})/ },
  { opens: /^Nothing to replay:/, lastLine: /^Nothing to replay:/ },
  {
    opens: /^(?:No|\d+) incident.* in \d+ captures?: \d+ with incidents/,
    lastLine: /^(?:No incident|Open {2}| {2}\S+.*: )/,
  },
];
const LONGEST_OWN_BYTES = 64 * 2 ** 20;
/** What `2>&1` puts above a report. */
const MESSAGES = /^(?:hangdog: .*\n(?: {2}.*\n)*)+/;

const BYTE_ORDER_MARK = /^\xef\xbb\xbf/;

export interface Authorship {
  /** The kind of hangdog's file that the text starts as. */
  own: OwnKind | null;
  /** What hangdog did not write, if anything. The lines above it are emptied, so that it keeps its line numbers. */
  foreign: { head: string; text: Chunks } | null;
}

function withoutMessages(text: string): string {
  return text.slice(0, HEAD_BYTES).replaceAll("\r", "").replace(MESSAGES, "");
}

/** How many characters at the start are one marked file; 0 if none are. */
function markedLength(text: string): number {
  const start = withoutMessages(text);
  const end = MARKED.find(({ opens }) => opens.test(start))?.end;
  if (!end) return 0;
  const last = end.exec(text);
  const length = last ? last.index + last[0].length : text.length;
  const added = text.slice(0, length).search(DEVICE_LINE);
  return added < 0 ? length : added;
}

/** `>>` may have put several reports in one file. */
function ownLength(text: string): number {
  let length = 0;
  for (;;) {
    const rest = text.slice(length).trimStart();
    const more = markedLength(rest);
    if (more === 0) return length;
    length = text.length - rest.length + more;
  }
}

function isPlainReport(text: string): boolean {
  const start = withoutMessages(text);
  const last = text.trimEnd().slice(text.trimEnd().lastIndexOf("\n") + 1);
  return PLAIN.some(({ opens, lastLine }) => opens.test(start) && lastLine.test(last)) && !DEVICE_LINE.test(text);
}

async function* startingWith(first: Uint8Array, text: Chunks, skipped: number): Chunks {
  yield first;
  let left = skipped;
  for await (const chunk of text) {
    if (left < chunk.length) yield chunk.subarray(left);
    left = Math.max(0, left - chunk.length);
  }
}

/** Parts a text into what hangdog wrote and the rest. */
export async function authorshipOf(head: string, text: Chunks): Promise<Authorship> {
  const start = withoutMessages(head);
  const own = MARKED.find(({ opens }) => opens.test(start))?.kind;
  if (!own && !PLAIN.some(({ opens }) => opens.test(start))) return { own: null, foreign: { head, text } };
  const { head: bytes, chunks } = await peek(text, LONGEST_OWN_BYTES);
  // Blanks in place of the mark keep each character at the offset of its byte.
  const whole = platform.latin1(bytes).replace(BYTE_ORDER_MARK, "   ");
  if (!own) {
    const isReport = bytes.length < LONGEST_OWN_BYTES && isPlainReport(whole.trimStart());
    return isReport ? { own: "report", foreign: null } : { own: null, foreign: { head, text: chunks } };
  }
  const length = ownLength(whole);
  if (whole.slice(length).trim() === "") return { own, foreign: null };
  const emptied = platform.fromLatin1(whole.slice(0, length).replace(/[^\n]+/g, ""));
  const rest = platform.utf8(bytes, length, Math.min(bytes.length, length + HEAD_BYTES));
  return { own, foreign: { head: rest.replace(/^[\r\n]+/, ""), text: startingWith(emptied, chunks, length) } };
}

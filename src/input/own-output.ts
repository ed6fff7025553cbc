// Tells the files that hangdog writes, in this release or an earlier one, from a device's.

import { platform } from "#platform";
import type { Chunks } from "../platform/platform.js";
import { peek } from "./bytes.js";

/** `stored` is a verdict or a baseline; `saved-report` is the JSON that triage reads; `report` is any other output. */
export type OwnKind = "stored" | "saved-report" | "report";

/** Other tools write a `schemaVersion` too. Tools such as `jq -S` sort the keys, and a person may put a note first. */
const MARKED: [OwnKind, RegExp][] = [
  ["stored", /^\s*\{[\s\S]*"(?:verdict|baseline)Version"\s*:/],
  ["saved-report", /^\s*\{\s*"(?:schemaVersion"\s*:\s*\d+,\s*"(?:parsed|overview)"|deadlocks"\s*:\s*\[)/],
  ["report", /^\s*\{\s*"(?:triageVersion"|captures"\s*:\s*\{\s*"failed")/],
  ["report", /^\s*(?:<!doctype html>\s*<html lang="en" data-hangdog|<!-- hangdog|\/\/ hangdog)/],
  ["report", /^<\?xml [^>]*>\s*<testsuites [^>]*>\s*<testsuite name="hangdog check"/],
  ["report", /^"signature","status","count","cause",/],
];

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
const LONGEST_PLAIN_BYTES = 64 * 2 ** 20;
/** What `2>&1` puts above a report. */
const MESSAGES = /^(?:hangdog: .*\n(?: {2}.*\n)*)+/;

/** What kind of hangdog's files a text is, if any, and the text again from its start. */
export async function ownKindOf(head: string, text: Chunks): Promise<{ own: OwnKind | null; text: Chunks }> {
  const start = head.replaceAll("\r", "").replace(MESSAGES, "");
  const marked = MARKED.find(([, mark]) => mark.test(start))?.[0];
  const plain = PLAIN.filter(({ opens }) => opens.test(start));
  if (marked || plain.length === 0) return { own: marked ?? null, text };
  const { head: whole, chunks } = await peek(text, LONGEST_PLAIN_BYTES);
  const last = platform.utf8(whole, Math.max(0, whole.length - 4096)).trimEnd();
  const isWhole = plain.some(({ lastLine }) => lastLine.test(last.slice(last.lastIndexOf("\n") + 1)));
  return { own: isWhole && whole.length < LONGEST_PLAIN_BYTES ? "report" : null, text: chunks };
}

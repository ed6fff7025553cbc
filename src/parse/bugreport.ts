// A bugreport's header and section titles.
//
//   == dumpstate: 2026-05-22 08:44:46
//   ------ VM TRACES AT LAST ANR (/data/anr/anr_2026-05-22-08-42-14-500: 2026-05-22 08:42:20) ------
//   ------ 0.010s was the duration of 'VM TRACES AT LAST ANR' ------

import { parseWallTime } from "../base/time.js";
import type { BugreportHeader } from "../model/capture.js";
import type { TraceSet } from "../model/dump.js";
import { type Line, quoteOf } from "../model/source.js";

export interface Section {
  /** `anything` is read line by line for whatever it holds; `nothing` is only searched for the next title. */
  holds: "anything" | "kernel" | "binder" | "properties" | "nothing";
  origin: TraceSet["origin"];
  previousBoot: boolean;
}

export const OUTSIDE_SECTIONS: Section = { holds: "anything", origin: "bare", previousBoot: false };
export const IRRELEVANT: Section = { ...OUTSIDE_SECTIONS, holds: "nothing" };

const SECTIONS: [title: RegExp, section: Partial<Section>][] = [
  [/^VM TRACES JUST NOW/, { origin: "routine" }],
  [/^(?:VM TRACES AT LAST ANR|HISTORICAL ANR)/, { origin: "anr-folder" }],
  [/^VM TRACES|WATCHDOG|\bANR (?:TRACE|HISTORY)/, { origin: "anr-folder" }],
  [/^LAST KMSG/, { holds: "kernel", previousBoot: true }],
  [/^KERNEL LOG|^DMESG/, { holds: "kernel" }],
  [/^BINDER /, { holds: "binder" }],
  [/^SYSTEM PROPERTIES/, { holds: "properties" }],
  [/^(?:SYSTEM|MAIN|EVENTS?|CRASH) LOG|^LAST LOGCAT|^LOGCAT|^DROPBOX/, {}],
];

/** The title of a line that opens a section. A duration footer opens none. */
export function sectionTitle(content: string): string | null {
  if (!content.startsWith("------ ") || !content.endsWith(" ------") || content.includes("s was the duration of"))
    return null;
  return content.slice("------ ".length, -" ------".length).split(" (", 1)[0] ?? null;
}

/** The window manager dumps itself before an input ANR is declared, and often none follows. */
const PRE_DUMP = /\/anr_[\d-]+_pre\b/;

export function knownSection(title: string, line: string): Section | null {
  if (PRE_DUMP.test(line)) return { ...OUTSIDE_SECTIONS, origin: "routine" };
  const known = SECTIONS.find(([pattern]) => pattern.test(title));
  return known ? { ...OUTSIDE_SECTIONS, ...known[1] } : null;
}

/** A copied file says by its path why it was written: `trace_NN` and `dumptrace_*` are dumps on request. */
export function originOfFile(file: string): TraceSet["origin"] {
  const name = /(?:^|[/!])FS\/data\/anr\/([^/]+)$/.exec(file)?.[1];
  if (name === undefined) return "bare";
  if (PRE_DUMP.test(file)) return "routine";
  return /^(?:anr_|traces)/.test(name) ? "anr-folder" : "routine";
}

export function bugreportHeader(line: Line): BugreportHeader | null {
  const time = line.content.startsWith("== dumpstate: ")
    ? parseWallTime(line.content.slice("== dumpstate: ".length))
    : null;
  return time && { file: line.file, time, fingerprint: null, multiplier: null, framing: [quoteOf(line)] };
}

/** Takes the two facts that the header and the system properties hold. */
export function addBugreportFact(header: BugreportHeader, line: Line): void {
  const fingerprint = /^Build fingerprint: '(.*)'/.exec(line.content)?.[1];
  const multiplier = /^\[ro\.hw_timeout_multiplier\]: \[(\d{1,4})\]/.exec(line.content)?.[1];
  if (fingerprint) header.fingerprint ??= fingerprint;
  if (multiplier) header.multiplier = Number(multiplier);
  if (fingerprint || multiplier) header.framing.push(quoteOf(line));
}

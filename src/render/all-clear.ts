// "Nothing hung" is a claim. It is made only when the input was whole and understood.

import { isPresent } from "../base/collections.js";
import { baseName, sentences } from "../base/wording.js";
import type { Quote } from "../model/source.js";
import { saidOnce, type Warning } from "../model/warning.js";
import { gapsIn, hangsIn, historyIn } from "../report/gaps.js";
import type { Report } from "../report/report.js";

export interface Doubts {
  /** One sentence, which the warnings follow. */
  heading: string;
  warnings: Warning[];
}

function headingOf(report: Report, gaps: readonly Warning[]): string {
  const isOnlyCut = gaps.every(({ kind }) => kind === "incomplete");
  if (hangsIn(report).length === 0 && !report.warnings.some(({ kind }) => kind === "stalled-boot"))
    return isOnlyCut && report.incidents.length > 0
      ? "No hang was found, but the input is not whole: what is missing may hold a hang."
      : "No hang was found, but the input may hold a hang that hangdog could not read.";
  return isOnlyCut ? "The input is not whole." : "The input may hold another hang that hangdog could not read.";
}

/** A wait that was read is no doubt about the input, though it rules out an all-clear as well. */
function stalledBootOf(report: Report): Doubts | null {
  const warnings = gapsIn(report).filter(({ kind }) => kind === "stalled-boot");
  const heading =
    hangsIn(report).length === 0
      ? "The boot looks stuck waiting for a service. The log has no Watchdog event and no ANR."
      : "Where the log ends, the boot is waiting for a service.";
  return warnings.length > 0 ? { heading, warnings } : null;
}

/** What says that the input may hold a hang that is none of the incidents. */
function doubtsOf(report: Report): Doubts | null {
  // Quotes of a hang come first, as a long list is cut.
  const gaps = gapsIn(report)
    .filter(({ kind }) => kind !== "stalled-boot")
    .sort((a, b) => Number(b.text !== undefined) - Number(a.text !== undefined));
  return gaps.length > 0 ? { heading: headingOf(report, gaps), warnings: saidOnce(gaps) } : null;
}

/** What comes before the incidents: a death of system_server that none of them tells of. An all-clear tells it itself. */
export function openingNotes(report: Report): Doubts[] {
  const warnings = crashesIn(report);
  const isClear = report.incidents.length === 0 && closingNotes(report).length === 0;
  return warnings.length > 0 && !isClear ? [{ heading: "system_server died.", warnings }] : [];
}

/** What follows the incidents: a stalled boot, the device's own history of hangs, and then the doubts. */
export function closingNotes(report: Report): Doubts[] {
  const warnings = historyIn(report).map(({ text: _, ...unquoted }) => unquoted);
  const history = warnings.length > 0 && { heading: "The device recorded other hangs too.", warnings };
  return [stalledBootOf(report), history, doubtsOf(report)].filter(isPresent);
}

export function warningLine(
  { file, line, message }: Warning,
  nameOf: (at: Pick<Quote, "file" | "line">) => string,
): string {
  if (file === null) return message;
  return `${line === null ? baseName(file) : nameOf({ file, line })}: ${message}`;
}

/** Every report tells of these itself. */
export function crashesIn({ warnings }: Report): Warning[] {
  return warnings.filter(({ kind }) => kind === "server-crash");
}

/** An all-clear tells of these itself. */
export function lookAlikesIn(report: Report): Warning[] {
  const isTold = closingNotes(report).length + crashesIn(report).length === 0;
  return report.warnings.filter(({ kind }) => isTold && kind === "look-alike");
}

export function nothingHung(report: Report): string {
  const none = "input has no Watchdog event, no ANR and no deadlock.";
  const [crash] = crashesIn(report);
  // What ended system_server may have been cut from the log, so this is no all-clear.
  if (crash) return `${crash.message}. The ${none}`;
  const others = lookAlikesIn(report).map(({ message }) => `${message}.`);
  const lack = "It has no thread dumps, though; if the device did hang, collect adb bugreport.";
  return sentences(`Nothing hung: the ${none}`, report.parsed.threads === 0 && lack, ...others);
}

// "Nothing hung" is a claim. It is made only when no warning speaks against it.

import { baseName } from "../base/wording.js";
import type { Quote } from "../model/source.js";
import { mayHideHang, type Warning } from "../model/warning.js";
import type { Report } from "../report/report.js";

export interface Doubts {
  /** One sentence, which the warnings follow. */
  heading: string;
  warnings: Warning[];
}

/** What says that the input may hold a hang that is none of the incidents. */
export function doubtsOf({ incidents, warnings }: Report): Doubts | null {
  // Quotes of a hang come first, as a long list is cut.
  const own = warnings
    .filter((warning) => mayHideHang(warning) || warning.kind === "other-hang")
    .sort((a, b) => Number(b.text !== undefined) - Number(a.text !== undefined));
  if (own.length === 0) return null;
  const heading =
    incidents.length === 0
      ? "No hang was found, but the input may hold a hang that hangdog could not read."
      : "The input may hold another hang that hangdog could not read.";
  return { heading, warnings: own };
}

export function warningLine(
  { file, line, message }: Warning,
  nameOf: (at: Pick<Quote, "file" | "line">) => string,
): string {
  if (file === null) return message;
  return `${line === null ? baseName(file) : nameOf({ file, line })}: ${message}`;
}

export function nothingHung({ parsed }: Report): string {
  const found = "Nothing hung: the input has no Watchdog event, no ANR and no deadlock.";
  return parsed.threads > 0
    ? found
    : `${found} It has no thread dumps, though; if the device did hang, collect adb bugreport.`;
}

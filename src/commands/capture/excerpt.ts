import { groupBy } from "../../base/collections.js";
import { linesOf } from "../../input/excerpts.js";
import type { Span } from "../../model/source.js";
import { undecorated } from "../../parse/wrappers/clean.js";
import { pathsOf } from "./paths.js";
import type { Redactor } from "./redact.js";

/** Dumps have a blank line above these. */
const AFTER_BLANK = /^\s*(?:"|-{5,6} (?!end)|--- Critical|CPU usage from |Subject: Blocked)/;
function asText(runs: readonly string[][]): string {
  const lines = runs.flatMap((run, index) => (index > 0 && AFTER_BLANK.test(run[0] ?? "") ? ["", ...run] : run));
  return `${lines.join("\n")}\n`;
}

/** An escape inside a value would hide it from the redactor. */
function plain(line: string): string {
  const content = undecorated(line);
  return content === line.trim() ? line : content;
}

/** The files of an incident folder: their paths below `input/`, and their redacted text. */
export function excerptFiles(
  spans: readonly Span[],
  contents: Map<Span, Uint8Array>,
  redactor: Redactor,
): { path: string[]; text: string }[] {
  const byFile = groupBy(spans, ({ file }) => file);
  const paths = pathsOf([...byFile.keys()], redactor);
  return [...byFile].map(([file, own]) => {
    const runs = own.map((span) => linesOf(contents.get(span)).map((line) => redactor.redact(plain(line))));
    return { path: paths.get(file) ?? [], text: asText(runs) };
  });
}

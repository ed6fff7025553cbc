import { groupBy } from "../../base/collections.js";
import { linesOf } from "../../input/excerpts.js";
import type { Source, Span } from "../../model/source.js";
import { pathsOf } from "./paths.js";
import type { Redactor } from "./redact.js";

/** Dumps have a blank line above these. */
const AFTER_BLANK = /^\s*(?:"|-{5,6} (?!end)|--- Critical|CPU usage from |Subject: Blocked)/;
function asText(runs: readonly string[][]): string {
  const lines = runs.flatMap((run, index) => (index > 0 && AFTER_BLANK.test(run[0] ?? "") ? ["", ...run] : run));
  return `${lines.join("\n")}\n`;
}

/** Each run starts at a message's header and ends at a message's text. */
function asStudioJson(runs: readonly string[][]): string {
  if (runs[0]?.some((line) => line.includes('"logcatMessages"'))) return asText(runs);
  return `{\n  "logcatMessages": [\n${runs.map((run) => `    {\n${run.join("\n")}\n    }`).join(",\n")}\n  ]\n}\n`;
}

/** The files of an incident folder: their paths below `input/`, and their redacted text. */
export function excerptFiles(
  spans: readonly Span[],
  contents: Map<Span, Buffer>,
  sources: readonly Source[],
  redactor: Redactor,
): { path: string[]; text: string }[] {
  const byFile = groupBy(spans, ({ file }) => file);
  const paths = pathsOf([...byFile.keys()], redactor);
  const isJson = new Set(sources.filter(({ kinds }) => kinds.includes("logcat-json")).map(({ file }) => file));
  return [...byFile].map(([file, own]) => {
    const runs = own.map((span) =>
      linesOf(contents.get(span), isJson.has(file) ? Infinity : undefined).map((line) =>
        redactor.redact(line.replaceAll("\0", "")),
      ),
    );
    return { path: paths.get(file) ?? [], text: isJson.has(file) ? asStudioJson(runs) : asText(runs) };
  });
}

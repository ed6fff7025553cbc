import { safeName } from "../../files/write.js";
import { linesOf } from "../../input/excerpts.js";
import { groupBy } from "../../model/collections.js";
import type { Source } from "../../model/report.js";
import type { Span } from "../../model/source.js";
import type { Redactor } from "./redact.js";

/** Dumps have a blank line above these. */
const AFTER_BLANK = /^\s*(?:"|-{5,6} (?!end)|--- Critical|CPU usage from |Subject: Blocked)/;
const ARCHIVE_SUFFIX = /(?:\.tar)?\.(?:zip|t?gz)$|\.tar$/i;

/** Keeps of each name what the analysis reads: a dropbox file's name, and the path of a bugreport's copied files. */
function pathsOf(files: readonly string[], redactor: Redactor): Map<string, string[]> {
  const taken = new Set<string>();
  return new Map(
    files.map((file) => {
      const parts = file.split(/[/!]/);
      const name = safeName(redactor.redact((parts.at(-1) ?? "").replace(ARCHIVE_SUFFIX, "")));
      const path = [...(parts.slice(-4, -1).join("/") === "FS/data/anr" ? ["FS", "data", "anr"] : []), name];
      let unique = path;
      for (let number = 2; taken.has(unique.join("/").toLowerCase()); number++) unique = [String(number), ...path];
      taken.add(unique.join("/").toLowerCase());
      return [file, unique];
    }),
  );
}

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

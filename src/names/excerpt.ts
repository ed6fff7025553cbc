import { compareText, groupBy, maxBy } from "../base/collections.js";
import type { Capture } from "../model/capture.js";
import type { Span } from "../model/source.js";

function firstLine(entry: string): string {
  return entry.slice(0, entry.indexOf("\n"));
}

/** The files that let an excerpt of the capture get the same names without its mappings and symbols. */
export function nameFiles({ names }: Capture, spans: readonly Span[]): { path: string[]; text: string }[] {
  const byFile = groupBy(spans, ({ file }) => file);
  const kept = names.filter(({ file, line }) =>
    byFile.get(file)?.some(({ first, last }) => first <= line && line <= last),
  );
  return [...groupBy(kept, ({ keptAs }) => keptAs)].map(([name, records]) => {
    // A class may be wanted whole for one frame and only by its head for another.
    const versions = groupBy(new Set(records.flatMap(({ entries }) => entries)), firstLine);
    const entries = [...versions.values()].map((same) => maxBy(same, ({ length }) => length) ?? "").sort(compareText);
    return { path: ["names", name], text: `${records[0]?.header}${entries.join("")}` };
  });
}

import { type AnalyzeOptions, analyzeFiles } from "../analyze.js";
import { linesOf, readRawSpans, withRereadable } from "../input/excerpts.js";
import type { Input } from "../input/resolve.js";
import type { Span } from "../model/source.js";
import { detailedIncidents, renderHtml } from "../render/html/report-page.js";
import type { Evidence } from "../report/evidence.js";
import type { Report } from "../report/report.js";

const CONTEXT_LINES = 6;
const LONGEST_CONTEXT_LINE = 600;

/** The HTML report shows the lines around its evidence, for which the input is read a second time. */
export function analyzeToHtml(
  inputs: readonly Input[],
  options: AnalyzeOptions,
): Promise<{ report: Report; text: string }> {
  return withRereadable(inputs, async (files) => {
    const analysis = await analyzeFiles(files, options);
    const quoted = detailedIncidents(analysis.report)
      .flatMap((index) => analysis.report.incidents[index] ?? [])
      .flatMap(({ evidence, against }) => [...evidence, ...against]);
    const around = ({ file, line }: Evidence): Span => ({
      file,
      first: Math.max(1, line - CONTEXT_LINES),
      last: line + CONTEXT_LINES,
    });
    const spans = new Map(quoted.map((evidence) => [evidence, around(evidence)]));
    const contents = await readRawSpans(files, [...spans.values()], options.limits);
    const text = renderHtml(analysis, (evidence) => {
      const span = spans.get(evidence);
      const bytes = span && contents.get(span);
      return span && bytes && { first: span.first, lines: linesOf(bytes, LONGEST_CONTEXT_LINE) };
    });
    return { report: analysis.report, text };
  });
}

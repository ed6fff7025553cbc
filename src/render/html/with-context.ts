import type { Limits } from "../../base/limits.js";
import { linesOf, readRawSpans } from "../../input/excerpts.js";
import type { InputFile } from "../../input/input-file.js";
import type { SearchedAnalysis } from "../../leads/second-look.js";
import type { Span } from "../../model/source.js";
import type { Evidence } from "../../report/evidence.js";
import { incidentsByImportance } from "../../report/importance.js";
import type { ContextOf } from "./incident.js";
import { logSections } from "./log.js";
import { detailedIncidents, MOST_DETAILED_INCIDENTS, renderHtml } from "./report-page.js";

const CONTEXT_LINES = 6;
const LONGEST_CONTEXT_LINE = 600;

/** The HTML report shows the lines around its evidence, for which the input is read a second time. */
export async function renderHtmlWithContext(
  analysis: SearchedAnalysis,
  files: readonly InputFile[],
  limits?: Partial<Limits>,
): Promise<string> {
  const quoted = detailedIncidents(analysis.report)
    .flatMap((index) => analysis.report.incidents[index] ?? [])
    .flatMap(({ evidence, against }) => [...evidence, ...against]);
  const around = ({ file, line }: Evidence): Span => ({
    file,
    first: Math.max(1, line - CONTEXT_LINES),
    last: line + CONTEXT_LINES,
  });
  const spans = new Map(quoted.map((evidence) => [evidence, around(evidence)]));
  const contents = await readRawSpans(files, [...spans.values()], limits);
  const contextOf: ContextOf = (evidence) => {
    const span = spans.get(evidence);
    const bytes = span && contents.get(span);
    return span && bytes && { first: span.first, lines: linesOf(bytes, LONGEST_CONTEXT_LINE) };
  };
  const logs = await logSections(analysis, incidentsByImportance(analysis.report).slice(0, MOST_DETAILED_INCIDENTS));
  return renderHtml(analysis, contextOf, logs);
}

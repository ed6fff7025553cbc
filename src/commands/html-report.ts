import { type AnalyzeOptions, analyzeResolved } from "../analyze.js";
import { type Input, withRereadable } from "../input/resolve.js";
import { renderHtmlWithContext } from "../render/html/with-context.js";
import type { Report } from "../report/report.js";

export function analyzeToHtml(
  inputs: readonly Input[],
  options: AnalyzeOptions,
): Promise<{ report: Report; text: string }> {
  return withRereadable(inputs, async (files) => {
    const analysis = await analyzeResolved(files, options);
    return { report: analysis.report, text: await renderHtmlWithContext(analysis, files, options.limits) };
  });
}

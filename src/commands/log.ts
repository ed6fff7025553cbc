import { type AnalyzeOptions, analyzeResolved } from "../analyze.js";
import { HangdogError } from "../base/errors.js";
import { count } from "../base/wording.js";
import { type Input, withRereadable } from "../input/resolve.js";
import { logOfView, type ViewOptions, viewOf } from "../leads/view.js";
import { incidentsByImportance } from "../report/importance.js";
import type { LogView } from "../report/log-view.js";
import type { Report } from "../report/report.js";

const MOST_BYTES = 32 * 2 ** 20;

export interface LogOptions extends AnalyzeOptions, Omit<ViewOptions, "mostBytes"> {
  /** Counted from 1, as reports number them. By default the most important. */
  incident?: number;
}

/** The view is null if there is no incident. */
export function readLog(
  inputs: readonly Input[],
  options: LogOptions,
): Promise<{ report: Report; view: LogView | null }> {
  return withRereadable(inputs, async (files) => {
    const analysis = await analyzeResolved(files, options);
    const { report } = analysis;
    const index = options.incident === undefined ? incidentsByImportance(report)[0] : options.incident - 1;
    if (index === undefined) return { report, view: null };
    if (index >= report.incidents.length)
      throw new HangdogError(`--incident ${index + 1}: the input has ${count(report.incidents.length, "incident")}`);
    const log = logOfView(analysis, index, { ...options, mostBytes: MOST_BYTES });
    await analysis.logs.fetch(log.stretches);
    return { report, view: viewOf(analysis, index, log, options.isChainOnly) };
  });
}

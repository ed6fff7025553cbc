import { HangdogError } from "./base/errors.js";
import { type Analysis, type DiagnoseOptions, diagnose } from "./diagnose/analysis.js";
import { type Input, type InputFile, resolveInputs } from "./input/resolve.js";
import { withWholeLines } from "./model/source.js";
import { overviewOf } from "./overview/overview.js";
import { type InputOptions, loadCapture } from "./passes/load-capture.js";
import type { Report } from "./report/report.js";

export interface AnalyzeOptions extends DiagnoseOptions, InputOptions {}

export async function analyzeFiles(files: readonly InputFile[], options: AnalyzeOptions = {}): Promise<Analysis> {
  if (files.length === 0) throw new HangdogError("no input: name a file, a folder or a glob");
  const analysis = diagnose(await loadCapture(files, options), options);
  const overview = overviewOf(analysis, options.pid);
  const { schemaVersion, ...rest } = analysis.report;
  const report = overview ? { schemaVersion, overview, ...rest } : analysis.report;
  return { ...analysis, report: analysis.capture.hasPartLines ? withWholeLines(report) : report };
}

/**
 * Analyzes files from one device as one capture.
 * Rejects with a HangdogError if an input is missing, nothing in them is readable, or a limit is passed.
 */
export async function analyze(inputs: Input | readonly Input[], options: AnalyzeOptions = {}): Promise<Report> {
  return (await analyzeFiles(await resolveInputs([inputs].flat()), options)).report;
}

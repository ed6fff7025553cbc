import type { DiagnoseOptions } from "./diagnose/analysis.js";
import { analyzeFiles } from "./engine.js";
import type { InputFile } from "./input/input-file.js";
import { type Input, resolveInputs } from "./input/resolve.js";
import type { SearchedAnalysis } from "./leads/second-look.js";
import { givenNames, type InputOptions } from "./names/given-names.js";
import type { Report } from "./report/report.js";

export interface AnalyzeOptions extends DiagnoseOptions, InputOptions {}

/**
 * Runs the engine with the mappings and symbols that the options name.
 * @internal
 */
export async function analyzeResolved(
  files: readonly InputFile[],
  options: AnalyzeOptions = {},
): Promise<SearchedAnalysis> {
  return analyzeFiles(files, options, await givenNames(options));
}

/**
 * Analyzes files from one device as one capture.
 * Rejects with a HangdogError if an input is missing, nothing in them is readable, or a limit is passed.
 */
export async function analyze(inputs: Input | readonly Input[], options: AnalyzeOptions = {}): Promise<Report> {
  return (await analyzeResolved(await resolveInputs([inputs].flat()), options)).report;
}

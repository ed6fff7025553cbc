// The analysis, as the CLI, the library and the page all run it. Nothing that it reaches uses Node.

import { HangdogError } from "./base/errors.js";
import type { Limits } from "./base/limits.js";
import { type DiagnoseOptions, diagnose } from "./diagnose/analysis.js";
import type { InputFile } from "./input/input-file.js";
import { Logs } from "./leads/logs.js";
import { lookAgain, type SearchedAnalysis } from "./leads/second-look.js";
import { withWholeLines } from "./model/source.js";
import type { GivenNames } from "./names/name-sources.js";
import { overviewOf } from "./overview/overview.js";
import { loadCapture } from "./passes/load-capture.js";

export interface EngineOptions extends DiagnoseOptions {
  limits?: Partial<Limits>;
}

export async function analyzeFiles(
  files: readonly InputFile[],
  options: EngineOptions,
  names: GivenNames,
): Promise<SearchedAnalysis> {
  if (files.length === 0) throw new HangdogError("no input: name a file, a folder or a glob");
  const capture = await loadCapture(files, options.limits, names);
  const diagnosed = diagnose(capture, options);
  const overview = overviewOf(diagnosed, options.pid);
  const { schemaVersion, ...rest } = diagnosed.report;
  const report = overview ? { schemaVersion, overview, ...rest } : diagnosed.report;
  const analysis = await lookAgain({ ...diagnosed, report }, new Logs(capture.logStretches, files, options.limits));
  return capture.hasPartLines ? { ...analysis, report: withWholeLines(analysis.report) } : analysis;
}

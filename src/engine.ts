// The analysis, as the CLI, the library and the page all run it. Nothing that it reaches uses Node.

import { HangdogError } from "./base/errors.js";
import type { Limits } from "./base/limits.js";
import { type Analysis, type DiagnoseOptions, diagnose } from "./diagnose/analysis.js";
import type { InputFile } from "./input/input-file.js";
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
): Promise<Analysis> {
  if (files.length === 0) throw new HangdogError("no input: name a file, a folder or a glob");
  const analysis = diagnose(await loadCapture(files, options.limits, names), options);
  const overview = overviewOf(analysis, options.pid);
  const { schemaVersion, ...rest } = analysis.report;
  const report = overview ? { schemaVersion, overview, ...rest } : analysis.report;
  return { ...analysis, report: analysis.capture.hasPartLines ? withWholeLines(report) : report };
}

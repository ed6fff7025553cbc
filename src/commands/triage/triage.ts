import { existsSync } from "node:fs";
import { compareText, groupBy } from "../../base/collections.js";
import { HangdogError } from "../../base/errors.js";
import { count } from "../../base/wording.js";
import { displayName } from "../../input/file-names.js";
import type { Warning } from "../../model/warning.js";
import type { InputOptions } from "../../names/given-names.js";
import { writeAtomically } from "../../output/write.js";
import { renderJson } from "../../render/json.js";
import type { Triage } from "../../report/triage.js";
import { readStored } from "../../stored/format.js";
import { findCaptures } from "./captures.js";
import { Grouping } from "./groups.js";
import { analyzeEach } from "./pool.js";

export interface TriageOptions extends InputOptions {
  jobs: number;
  baseline?: string;
  updateBaseline: boolean;
  onProgress: (done: number, total: number) => void;
}

/** One warning for all the captures that gave it. */
function folded(warnings: readonly Warning[], total: number): Warning[] {
  const alike = groupBy(warnings, ({ file, message }) => `${file}: ${message}`);
  return [...alike]
    .sort(([a], [b]) => compareText(a, b))
    .map(([, each]) => {
      const first = each[0] as Warning;
      return { ...first, message: `${first.message} (in ${each.length} of ${count(total, "capture")})` };
    });
}

export async function triage(
  patterns: readonly string[],
  options: TriageOptions,
): Promise<{ result: Triage; warnings: Warning[] }> {
  const { baseline: path, updateBaseline, jobs, onProgress, ...inputOptions } = options;
  const baselines = path === undefined ? undefined : await import("../../stored/baseline.js");
  const isCreated = path === undefined || (updateBaseline && !existsSync(path));
  const baseline =
    baselines && (isCreated ? baselines.EMPTY_BASELINE : await readStored(path, baselines.BASELINE_FORMAT));
  const { captures, mappings } = await findCaptures(patterns);
  if (mappings.length > 0) inputOptions.mapping = [inputOptions.mapping ?? [], mappings].flat();
  const grouping = new Grouping();
  const warnings: Warning[] = [];
  let done = 0;
  let unusable = 0;
  await analyzeEach(captures, jobs, inputOptions, (capture, captureResult) => {
    grouping.add(displayName(capture), captureResult);
    warnings.push(...captureResult.warnings);
    unusable += Number(captureResult.isUnusable);
    onProgress(++done, captures.length);
  });
  const result = grouping.result((names) => {
    if (!baseline) return { status: null, baselineEntries: [] };
    const baselineEntries = baselines.entriesFor(baseline, names);
    return { status: baselines.statusIn(baseline, baselineEntries), baselineEntries };
  });
  if (unusable === captures.length) {
    throw new HangdogError(
      [
        "no capture is readable",
        ...result.failures.slice(0, 5).map(({ capture, message }) => `${capture}: ${message}`),
      ].join("\n  "),
    );
  }
  if (baseline && path && updateBaseline)
    await writeAtomically(path, renderJson(baselines.updated(baseline, result.groups)));
  return { result, warnings: folded(warnings, captures.length) };
}

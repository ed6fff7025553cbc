import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import { compareText, uniqueBy } from "../../base/collections.js";
import { HangdogError } from "../../base/errors.js";
import { expandPattern, filesAt, withSlashes } from "../../input/resolve.js";
import { writeAtomically } from "../../output/write.js";
import type { InputOptions } from "../../passes/load-capture.js";
import { renderJson } from "../../render/json.js";
import type { Triage } from "../../report/triage.js";
import { readStored } from "../../stored/format.js";
import { Grouping } from "./groups.js";
import { analyzeEach } from "./pool.js";

export interface TriageOptions extends InputOptions {
  jobs: number;
  baseline?: string;
  updateBaseline: boolean;
  onProgress: (done: number, total: number) => void;
}

const WHOLE_CAPTURE = /^(?:bugreport|dumpstate).*\.zip$|\.json$/i;

/** A folder is one capture, unless it holds nothing but bugreports and saved reports, each of which is one. */
async function capturesAt(path: string): Promise<string[]> {
  const files = await filesAt(path);
  return files.length > 0 && files.every((file) => WHOLE_CAPTURE.test(basename(file))) ? files : [path];
}

async function findCaptures(patterns: readonly string[]): Promise<string[]> {
  if (patterns.includes("-"))
    throw new HangdogError("triage cannot read standard input: name each capture's file or folder");
  const paths = (await Promise.all(patterns.map(expandPattern))).flat();
  const captures = (await Promise.all(paths.map(capturesAt))).flat().map(withSlashes).sort(compareText);
  return uniqueBy(captures, (path) => resolve(path));
}

export async function triage(patterns: readonly string[], options: TriageOptions): Promise<Triage> {
  const { baseline: path, updateBaseline, jobs, onProgress, ...inputOptions } = options;
  const baselines = path === undefined ? undefined : await import("../../stored/baseline.js");
  const isCreated = path === undefined || (updateBaseline && !existsSync(path));
  const baseline =
    baselines && (isCreated ? baselines.EMPTY_BASELINE : await readStored(path, baselines.BASELINE_FORMAT));
  const captures = await findCaptures(patterns);
  const grouping = new Grouping();
  let done = 0;
  await analyzeEach(captures, jobs, inputOptions, (capture, outcome) => {
    grouping.add(capture, outcome);
    onProgress(++done, captures.length);
  });
  const result = grouping.result((signature) => (baseline ? baselines.statusIn(baseline, signature) : null));
  if (result.captures.failed === result.captures.total) {
    throw new HangdogError(
      [
        "no capture is readable",
        ...result.failures.slice(0, 5).map(({ capture, message }) => `${capture}: ${message}`),
      ].join("\n  "),
    );
  }
  if (baseline && path && updateBaseline)
    await writeAtomically(path, renderJson(baselines.withNewBugs(baseline, result)));
  return result;
}

import { lstat, mkdir, mkdtemp, rename, rm, rmdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { analyze, analyzeFiles } from "../../analyze.js";
import { HangdogError } from "../../base/errors.js";
import type { Analysis } from "../../diagnose/analysis.js";
import { readSpans, reread } from "../../input/excerpts.js";
import type { InputFile } from "../../input/resolve.js";
import { cannotWrite, makeFolder } from "../../output/write.js";
import type { InputOptions } from "../../passes/load-capture.js";
import type { Report } from "../../report/report.js";
import {
  differences,
  formatVerdict,
  INPUT_FOLDER,
  VERDICT_FILE,
  type Verdict,
  verdictOfReport,
} from "../../stored/pinned-verdict.js";
import { excerptFiles } from "./excerpt.js";
import { Redactor } from "./redact.js";
import { EXTENTS, type Extent, selectSpans } from "./select.js";

export interface CaptureOptions extends InputOptions {
  force: boolean;
}

export interface Captured {
  /** Of the original input. */
  report: Report;
  files: number;
  bytes: number;
  replaced: number;
  extent: Extent;
}

/** Redaction renames a thread that is named after an address or an account. */
function redactedVerdict(report: Report, redactor: Redactor): Verdict {
  const verdict = verdictOfReport(report);
  const redact = (name: string): string => redactor.redact(`"${name}"`).slice(1, -1);
  const incidents = verdict.incidents.map((incident) => ({
    ...incident,
    process: incident.process && redact(incident.process),
    root: incident.root && redact(incident.root),
    chain: incident.chain.map(redact),
  }));
  return { ...verdict, incidents };
}

function changesBetween(original: Report, cut: Report, redactor: Redactor): string[] {
  const marks = ({ incidents }: Report): string =>
    incidents
      .map(({ signature, outcome }) => `${signature} ${outcome}`)
      .sort()
      .join();
  const changes = differences(redactedVerdict(original, redactor), verdictOfReport(cut));
  return changes.length === 0 && marks(original) !== marks(cut) ? ["a signature or an outcome differs"] : changes;
}

/** Writes the smallest excerpt that gives the same verdict. */
async function stage(
  analysis: Analysis,
  files: readonly InputFile[],
  staging: string,
  options: CaptureOptions,
): Promise<Captured> {
  const redactor = new Redactor();
  await reread(files, options.limits, async ({ blocks }) => {
    for await (const block of blocks) redactor.learn(block.toString());
  });
  const input = join(staging, INPUT_FOLDER);
  let changes: string[] = [];
  for (const extent of EXTENTS) {
    const spans = selectSpans(analysis, extent);
    const excerpts = excerptFiles(
      spans,
      await readSpans(files, spans, options.limits),
      analysis.report.sources,
      redactor,
    );
    await rm(input, { recursive: true, force: true });
    for (const { path, text } of excerpts) {
      await mkdir(dirname(join(input, ...path)), { recursive: true });
      await writeFile(join(input, ...path), text);
    }
    const cut = await analyze(input, options).catch((error) =>
      error instanceof HangdogError ? null : Promise.reject(error),
    );
    changes = cut ? changesBetween(analysis.report, cut, redactor) : ["nothing readable is left"];
    if (!cut || changes.length > 0) continue;
    await writeFile(join(staging, VERDICT_FILE), formatVerdict(verdictOfReport(cut)));
    const bytes = excerpts.reduce((sum, { text }) => sum + Buffer.byteLength(text), 0);
    return { report: analysis.report, files: excerpts.length, bytes, replaced: redactor.replacedCount, extent };
  }
  throw new HangdogError(["redaction changes the verdict, so nothing was written", ...changes].join("\n  "));
}

async function exists(path: string): Promise<boolean> {
  return (await lstat(path).catch(() => null)) !== null;
}

/** Makes an incident folder. Of what is already in the folder, it replaces only the input and the verdict. */
export async function captureIncident(
  files: readonly InputFile[],
  folder: string,
  options: CaptureOptions,
): Promise<Captured> {
  const parts = [INPUT_FOLDER, VERDICT_FILE];
  for (const part of options.force ? [] : parts) {
    if (await exists(join(folder, part)))
      throw new HangdogError(`${join(folder, part)}: already exists; --force replaces it`);
  }
  const analysis = await analyzeFiles(files, options);
  if (analysis.report.incidents.length === 0)
    throw new HangdogError(
      `${files.length === 1 ? files[0]?.name : "the input"}: nothing hung, so there is nothing to capture`,
    );
  const wasThere = await exists(folder);
  await makeFolder(folder);
  let staging: string | undefined;
  try {
    staging = await mkdtemp(join(folder, ".capture-"));
    const captured = await stage(analysis, files, staging, options);
    for (const part of parts) {
      if (await exists(join(folder, part))) await rename(join(folder, part), join(staging, `old-${part}`));
      await rename(join(staging, part), join(folder, part));
    }
    return captured;
  } catch (error) {
    throw cannotWrite(folder, error);
  } finally {
    if (staging) await rm(staging, { recursive: true, force: true });
    // Succeeds only if the folder is empty, that is, after a failure.
    if (!wasThere) await rmdir(folder).catch(() => {});
  }
}

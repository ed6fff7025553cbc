import { platform } from "#platform";
import { analyze } from "../../analyze.js";
import { HangdogError } from "../../base/errors.js";
import { reread } from "../../input/excerpts.js";
import type { InputFile } from "../../input/input-file.js";
import type { SearchedAnalysis } from "../../leads/second-look.js";
import { nameFiles } from "../../names/excerpt.js";
import type { InputOptions } from "../../names/given-names.js";
import { readSpans } from "../../parse/excerpts.js";
import type { Report } from "../../report/report.js";
import { differences, INPUT_FOLDER, type Verdict, verdictOfReport } from "../../stored/pinned-verdict.js";
import { excerptFiles } from "./excerpt.js";
import type { PersonalKind } from "./personal-data.js";
import { Redactor } from "./redact.js";
import { EXTENTS, type Extent, selectSpans } from "./select.js";

export interface ExcerptFile {
  /** Below `input/`. */
  path: string[];
  text: string;
}

export interface Cut {
  files: ExcerptFile[];
  verdict: Verdict;
  extent: Extent;
  replaced: Map<PersonalKind, number>;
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
      .map(({ kind, signature, outcome }) => `${kind} ${signature} ${outcome}`)
      .sort()
      .join();
  const changes = differences(redactedVerdict(original, redactor), verdictOfReport(cut));
  return changes.length === 0 && marks(original) !== marks(cut)
    ? ["a kind, a signature or an outcome differs"]
    : changes;
}

/** As `check` will analyze them, with no flags. Null if nothing in them is readable. */
async function reportOnExcerpts(files: readonly ExcerptFile[], { limits }: InputOptions): Promise<Report | null> {
  const inputs = files.map(({ path, text }) => ({ name: [INPUT_FOLDER, ...path].join("/"), data: Buffer.from(text) }));
  return analyze(inputs, { limits }).catch((error) => (error instanceof HangdogError ? null : Promise.reject(error)));
}

/** The smallest redacted excerpt that gives the same verdict. */
export async function cutDown(
  analysis: SearchedAnalysis,
  inputs: readonly InputFile[],
  options: InputOptions,
): Promise<Cut> {
  const redactor = new Redactor();
  await reread(inputs, options.limits, async ({ blocks }) => {
    for await (const block of blocks) redactor.learn(platform.utf8(block));
  });
  let changes: string[] = [];
  for (const extent of EXTENTS) {
    const spans = selectSpans(analysis, extent);
    const contents = await readSpans(inputs, spans, options.limits);
    const excerpts = excerptFiles(spans, contents, redactor);
    const files = [...excerpts, ...nameFiles(analysis.capture, spans)];
    const { replaced } = redactor;
    const cut = await reportOnExcerpts(files, options);
    changes = cut ? changesBetween(analysis.report, cut, redactor) : ["nothing readable is left"];
    if (cut && changes.length === 0) return { files, verdict: verdictOfReport(cut), extent, replaced };
  }
  throw new HangdogError(["redaction changes the verdict, so nothing was written", ...changes].join("\n  "));
}

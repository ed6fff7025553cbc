import { join } from "node:path";
import { type AnalyzeOptions, analyze } from "../../analyze.js";
import { HangdogError } from "../../base/errors.js";
import { displayName } from "../../input/file-names.js";
import type { Warning } from "../../model/warning.js";
import { writeAtomically, writeNew } from "../../output/write.js";
import { gapsIn, hangsIn } from "../../report/gaps.js";
import { formatRecord, RECORD_FILE } from "../../stored/capture-record.js";
import { readStored } from "../../stored/format.js";
import {
  differences,
  formatVerdict,
  INPUT_FOLDER,
  VERDICT_FILE,
  VERDICT_FORMAT,
  verdictOfReport,
} from "../../stored/pinned-verdict.js";
import type { IncidentFolder } from "./cases.js";

export interface CaseResult {
  folder: string;
  status: "same" | "changed" | "updated" | "error";
  details: string[];
  /** About parts of its input that could not be read, and names that could not be used. */
  warnings: Warning[];
}

export function partsOf({ folder }: IncidentFolder): { input: string; verdict: string } {
  return { input: join(folder, INPUT_FOLDER), verdict: join(folder, VERDICT_FILE) };
}

export async function checkCase(each: IncidentFolder, update: boolean, options: AnalyzeOptions): Promise<CaseResult> {
  const { input, verdict } = partsOf(each);
  const folder = displayName(each.folder);
  try {
    if (each.failure) throw new HangdogError(`${folder}: ${each.failure}`);
    if (!each.hasVerdict && !update)
      throw new HangdogError(`${displayName(verdict)}: no such file; check --update writes it`);
    const stored = each.hasVerdict ? await readStored(verdict, VERDICT_FORMAT) : null;
    const report = await analyze(input, options);
    const gaps = gapsIn(report);
    const warnings = [...gaps, ...report.warnings.filter(({ kind }) => kind === "names")];
    const found = verdictOfReport(report);
    const details = stored ? differences(stored, found) : ["new verdict"];
    // A difference fails the run anyway. What must not pass, or be pinned, is an all-clear.
    if (gaps.length > 0 && hangsIn(report).length === 0 && (update || details.length === 0)) {
      const why = `${folder}: no hang was found, but the input may hold a hang that could not be read`;
      return { folder, status: "error", details: [why], warnings };
    }
    if (update && details.length > 0) await writeAtomically(verdict, formatVerdict({ ...stored, ...found }));
    // A folder that had no verdict was filled by hand. The record says that capture wrote none of it.
    if (!stored) await writeNew(join(each.folder, RECORD_FILE), Buffer.from(formatRecord([])));
    const status = details.length === 0 ? "same" : update ? "updated" : "changed";
    return { folder, status, details, warnings };
  } catch (error) {
    if (error instanceof HangdogError) return { folder, status: "error", details: [error.message], warnings: [] };
    throw error;
  }
}

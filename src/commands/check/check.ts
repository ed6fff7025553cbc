import { readdir } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { type AnalyzeOptions, analyze } from "../../analyze.js";
import { compareText, uniqueBy } from "../../base/collections.js";
import { HangdogError } from "../../base/errors.js";
import { expandPattern, withSlashes } from "../../input/resolve.js";
import { writeAtomically } from "../../output/write.js";
import { readStored } from "../../stored/format.js";
import {
  differences,
  formatVerdict,
  INPUT_FOLDER,
  VERDICT_FILE,
  VERDICT_FORMAT,
  verdictOfReport,
} from "../../stored/pinned-verdict.js";

export interface CaseResult {
  folder: string;
  status: "same" | "changed" | "updated" | "error";
  details: string[];
}

interface Case {
  folder: string;
  hasVerdict: boolean;
}

/** A folder with only one of the two parts is a case too: a broken one must fail, not be passed over. */
async function casesAt(path: string): Promise<Case[]> {
  const folder = basename(path) === VERDICT_FILE ? dirname(path) : path;
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  const hasVerdict = entries.some(({ name }) => name === VERDICT_FILE);
  if (hasVerdict || entries.some(({ name }) => name === INPUT_FOLDER)) return [{ folder, hasVerdict }];
  const below = entries.filter(
    (entry) => entry.isDirectory() && entry.name !== "node_modules" && !entry.name.startsWith("."),
  );
  return (await Promise.all(below.map(({ name }) => casesAt(join(folder, name))))).flat();
}

export async function findCases(patterns: readonly string[]): Promise<Case[]> {
  const cases: Case[] = [];
  for (const pattern of patterns) {
    const found = (await Promise.all((await expandPattern(pattern)).map(casesAt))).flat();
    if (found.length === 0)
      throw new HangdogError(`${pattern}: no incident folder found; one holds ${INPUT_FOLDER}/ and ${VERDICT_FILE}`);
    cases.push(...found);
  }
  return uniqueBy(cases, ({ folder }) => resolve(folder)).sort((a, b) => compareText(a.folder, b.folder));
}

export async function checkCase(
  { folder, hasVerdict }: Case,
  update: boolean,
  options: AnalyzeOptions,
): Promise<CaseResult> {
  const path = join(folder, VERDICT_FILE);
  const result = (status: CaseResult["status"], details: string[]): CaseResult => ({
    folder: withSlashes(folder),
    status,
    details,
  });
  try {
    if (!hasVerdict && !update) throw new HangdogError(`${path}: no such file; check --update writes it`);
    const stored = hasVerdict ? await readStored(path, VERDICT_FORMAT) : null;
    const found = verdictOfReport(await analyze(join(folder, INPUT_FOLDER), options));
    const changes = stored ? differences(stored, found) : ["new verdict"];
    if (changes.length === 0) return result("same", []);
    if (update) await writeAtomically(path, formatVerdict({ ...stored, ...found }));
    return result(update ? "updated" : "changed", changes);
  } catch (error) {
    if (error instanceof HangdogError) return result("error", [error.message]);
    throw error;
  }
}

import { basename, dirname } from "node:path";
import { compareText, uniqueBy } from "../../base/collections.js";
import { describeError, HangdogError } from "../../base/errors.js";
import { type FolderEntry, foldersFrom, realPathOf, statOf } from "../../input/folders.js";
import { expandPattern } from "../../input/patterns.js";
import { INPUT_FOLDER, PARTS, VERDICT_FILE } from "../../stored/pinned-verdict.js";

export interface IncidentFolder {
  folder: string;
  hasVerdict: boolean;
  /** Why it could not be looked into. */
  failure?: string;
}

function mayHoldCases({ name }: FolderEntry): boolean {
  return !PARTS.includes(name) && name !== "node_modules" && !name.startsWith(".");
}

/** What has only one of the two parts, or cannot be looked into, counts too: it must fail, not be passed over. */
async function casesAt(path: string): Promise<IncidentFolder[]> {
  const top = basename(path) === VERDICT_FILE ? dirname(path) : path;
  if ((await statOf(top))?.isDirectory() === false) return [];
  const cases: IncidentFolder[] = [];
  for await (const { path: folder, entries, error } of foldersFrom(top, mayHoldCases)) {
    const has = (part: string): boolean => entries.some(({ name }) => name === part);
    if (error) cases.push({ folder, hasVerdict: false, failure: describeError(error) });
    else if (PARTS.some(has)) cases.push({ folder, hasVerdict: has(VERDICT_FILE) });
    else
      for (const entry of entries.filter((each) => each.kind === "broken" && mayHoldCases(each)))
        cases.push({ folder: entry.path, hasVerdict: false, failure: "a link that leads nowhere" });
  }
  return cases;
}

export async function findCases(patterns: readonly string[]): Promise<IncidentFolder[]> {
  const cases: IncidentFolder[] = [];
  for (const pattern of patterns) {
    const found = (await Promise.all((await expandPattern(pattern)).map(casesAt))).flat();
    if (found.length === 0)
      throw new HangdogError(`${pattern}: no incident folder found; one holds ${INPUT_FOLDER}/ and ${VERDICT_FILE}`);
    cases.push(...found);
  }
  const located = await Promise.all(cases.map(async (each) => ({ each, real: await realPathOf(each.folder) })));
  return uniqueBy(located, ({ real }) => real)
    .map(({ each }) => each)
    .sort((a, b) => compareText(a.folder, b.folder));
}

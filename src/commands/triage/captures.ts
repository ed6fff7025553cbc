import { basename, dirname, resolve } from "node:path";
import { compareText, uniqueBy } from "../../base/collections.js";
import { HangdogError } from "../../base/errors.js";
import { ancestry, filesAt, realPathOf, statOf } from "../../input/folders.js";
import { glanceAt } from "../../input/own-output.js";
import { expandPattern } from "../../input/patterns.js";

const WHOLE_CAPTURE = /^(?:bugreport|dumpstate).*\.zip$|\.json$/i;
const ARCHIVE = /\.(?:zip|tar|tgz|tar\.gz)$/i;

/** An earlier run's report, a baseline or a mapping, kept among the captures. */
async function isNoCapture(path: string): Promise<boolean> {
  const text = (await statOf(path))?.isFile() ? await glanceAt(path).catch(() => null) : null;
  return text?.own === "report" || text?.own === "stored";
}

/** The files of a folder that holds only such ones, or else nothing. */
async function filesIfAll(folder: string, names: readonly RegExp[]): Promise<string[]> {
  const files: string[] = [];
  for (const file of await filesAt(folder)) {
    if (await isNoCapture(file)) continue;
    if (!names.some((each) => each.test(basename(file)))) return [];
    files.push(file);
  }
  return files;
}

/**
 * A folder is one capture, unless it holds nothing but bugreports and saved reports, each of which is one. Any
 * archive is one too, if a pattern such as `night/**` names it as well as its folder.
 */
async function capturesAt(path: string, areFilesNamed: boolean): Promise<string[]> {
  if (await isNoCapture(path)) return [];
  const files = await filesIfAll(path, areFilesNamed ? [WHOLE_CAPTURE, ARCHIVE] : [WHOLE_CAPTURE]);
  return files.length > 0 ? files : [path];
}

/** Each capture once, however many of the patterns, or of the links, lead to it or into it. */
export async function findCaptures(patterns: readonly string[]): Promise<string[]> {
  if (patterns.includes("-"))
    throw new HangdogError("triage cannot read standard input: name each capture's file or folder");
  const paths = (await Promise.all(patterns.map(expandPattern))).flat().sort(compareText);
  const foldersAbove = (path: string): string[] => ancestry(dirname(resolve(path)));
  const named = new Set(paths.map((path) => resolve(path)));
  const entered = new Set(paths.flatMap(foldersAbove));
  const captures: { path: string; real: string }[] = [];
  for (const outermost of paths.filter((path) => !foldersAbove(path).some((folder) => named.has(folder)))) {
    for (const path of await capturesAt(outermost, entered.has(resolve(outermost))))
      captures.push({ path, real: await realPathOf(path) });
  }
  if (captures.length === 0)
    throw new HangdogError(`${patterns.join(", ")}: no capture, only files that hangdog wrote`);
  return uniqueBy(captures, ({ real }) => real).map(({ path }) => path);
}

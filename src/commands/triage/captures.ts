import { basename, dirname, resolve } from "node:path";
import { compareText, uniqueBy } from "../../base/collections.js";
import { HangdogError } from "../../base/errors.js";
import { ancestry, filesAt, realPathOf, statOf } from "../../input/folders.js";
import { glanceAt } from "../../input/glance.js";
import { expandPattern } from "../../input/patterns.js";
import { isMapping } from "../../parse/mapping.js";

const WHOLE_CAPTURE = /^(?:bugreport|dumpstate).*\.zip$|\.json$/i;
const ARCHIVE = /\.(?:zip|tar|tgz|tar\.gz)$/i;

export interface FoundCaptures {
  captures: string[];
  /** Mappings that stand among the captures, and so are for any of them. */
  mappings: string[];
}

/** Null for an earlier run's result, or a baseline. */
async function roleOf(path: string): Promise<keyof FoundCaptures | null> {
  const text = (await statOf(path))?.isFile() ? await glanceAt(path).catch(() => null) : null;
  if (text?.isAllOwn && text.own !== "saved-report") return null;
  return text && isMapping(text.head) ? "mappings" : "captures";
}

/**
 * A folder is one capture, unless it holds nothing but bugreports and saved reports, each of which is one. Any
 * archive is one too, if a pattern such as `night/**` names it as well as its folder.
 */
async function foundAt(path: string, areFilesNamed: boolean): Promise<FoundCaptures> {
  const whole: FoundCaptures = { captures: [path], mappings: [] };
  const found: FoundCaptures = { captures: [], mappings: [] };
  for (const file of await filesAt(path)) {
    const role = await roleOf(file);
    const isCapture = file === path || WHOLE_CAPTURE.test(basename(file)) || (areFilesNamed && ARCHIVE.test(file));
    if (role === "captures" && !isCapture) return whole;
    if (role) found[role].push(file);
  }
  // A mapping beside one bugreport is that one's alone.
  if (found.captures.length === 1 && found.mappings.length > 0) return whole;
  const isEmptyFolder = found.captures.length + found.mappings.length === 0 && (await statOf(path))?.isDirectory();
  return isEmptyFolder ? whole : found;
}

/** Each capture once, however many of the patterns, or of the links, lead to it or into it. */
export async function findCaptures(patterns: readonly string[]): Promise<FoundCaptures> {
  if (patterns.includes("-"))
    throw new HangdogError("triage cannot read standard input: name each capture's file or folder");
  const paths = (await Promise.all(patterns.map(expandPattern))).flat().sort(compareText);
  const foldersAbove = (path: string): string[] => ancestry(dirname(resolve(path)));
  const named = new Set(paths.map((path) => resolve(path)));
  const entered = new Set(paths.flatMap(foldersAbove));
  const captures: { path: string; real: string }[] = [];
  const mappings: string[] = [];
  for (const outermost of paths.filter((path) => !foldersAbove(path).some((folder) => named.has(folder)))) {
    const found = await foundAt(outermost, entered.has(resolve(outermost)));
    for (const path of found.captures) captures.push({ path, real: await realPathOf(path) });
    mappings.push(...found.mappings);
  }
  if (captures.length === 0)
    throw new HangdogError(`${patterns.join(", ")}: no capture, only mappings or files that hangdog wrote`);
  return { captures: uniqueBy(captures, ({ real }) => real).map(({ path }) => path), mappings };
}

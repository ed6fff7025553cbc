import { lstat } from "node:fs/promises";
import { basename, dirname, join, relative, resolve } from "node:path";
import type glob from "fast-glob";
import { compareText } from "../base/collections.js";
import { errorCode, HangdogError } from "../base/errors.js";
import { onDisk } from "./file-names.js";
import { entriesOf, type FolderEntry, statOf } from "./folders.js";

/** Brackets of a name such as `bugreport (1).zip`, not those of `@(a|b)` or `(a|b)`. */
const PLAIN_BRACKETS = /(?<![@?+!])\(([^()|]*)\)/g;

/** A name that is not UTF-8 reaches the program with its bytes replaced, so it is looked for in its folder. */
async function existing(path: string): Promise<string[]> {
  if (await lstat(onDisk(path)).catch(() => null)) return [path];
  if (!path.includes("\ufffd")) return [];
  const folders = await existing(dirname(path));
  const entries = await Promise.all(folders.map((folder) => entriesOf(folder).catch(() => [])));
  return entries.flat().flatMap((entry) => (onDisk(entry.name).toString() === basename(path) ? entry.path : []));
}

function asDirent({ name, kind }: FolderEntry): glob.Entry["dirent"] {
  const no = (): boolean => false;
  const others = { isBlockDevice: no, isCharacterDevice: no, isFIFO: no, isSocket: no, isSymbolicLink: no };
  return { name, isDirectory: () => kind !== "file", isFile: () => kind === "file", ...others };
}

/**
 * The glob sees folders as `entriesOf` does. One that it cannot list, or a link that leads nowhere, may hide a match
 * and so counts as one: reading it then says what is wrong.
 */
async function matchesBelow(folder: string, pattern: string): Promise<string[]> {
  const unlisted: string[] = [];
  const readdir = (path: string, _: unknown, done: (error: null, entries: unknown[]) => void): void => {
    const refused = async (error: unknown): Promise<[]> => {
      if (errorCode(error) !== "ENOTDIR" && (await existing(path)).length > 0) unlisted.push(relative(folder, path));
      return [];
    };
    void entriesOf(path)
      .catch(refused)
      .then((entries) => done(null, entries.map(asDirent)));
  };
  const { default: match } = await import("fast-glob");
  const matches = await match(pattern.replace(PLAIN_BRACKETS, "\\($1\\)"), {
    cwd: resolve(folder),
    onlyFiles: false,
    suppressErrors: true,
    fs: { readdir: readdir as glob.FileSystemAdapter["readdir"] },
  });
  return [...new Set([...matches, ...unlisted])].map((path) => join(folder, path));
}

/** The folders that a pattern starts with are names, whatever characters they hold. */
async function matchesOf(pattern: string): Promise<string[]> {
  for (let end = pattern.lastIndexOf("/"); end >= 0; end = end === 0 ? -1 : pattern.lastIndexOf("/", end - 1)) {
    const [folder] = await existing(pattern.slice(0, end + 1));
    if (folder && (await statOf(folder))?.isDirectory()) return matchesBelow(folder, pattern.slice(end + 1));
  }
  return matchesBelow(".", pattern);
}

/** The paths that one argument means. A name that exists is never read as a glob. */
export async function expandPattern(pattern: string): Promise<string[]> {
  const slashed = pattern.replaceAll("\\", "/");
  for (const path of new Set([pattern, slashed])) {
    const found = await existing(path);
    if (found.length > 0) return found;
  }
  if (!/[*?[{(]/.test(slashed)) throw new HangdogError(`${pattern}: no such file or folder`);
  const matches = await matchesOf(slashed);
  if (matches.length === 0) throw new HangdogError(`${pattern}: no file has this name or matches it as a pattern`);
  return matches.sort(compareText);
}

import { readdir, realpath, stat } from "node:fs/promises";
import { join, sep } from "node:path";
import { compareText, uniqueBy } from "../base/collections.js";
import { HangdogError } from "../base/errors.js";

/** A file, a folder, a glob, `-` for standard input, or bytes with a name to report them by. */
export type Input = string | { name: string; data: Uint8Array | AsyncIterable<Uint8Array> };

export type InputFile = { name: string; path: string } | Exclude<Input, string>;

const STDIN_NAME = "stdin";
const CLUTTER = /(?:^|\/)(?:__MACOSX|\.git|\.DS_Store|\._[^/]*|Thumbs\.db)(?:\/|$)/;

/** Files that archivers and file managers add beside the real ones. */
export function isClutter(path: string): boolean {
  return CLUTTER.test(path);
}

export function withSlashes(path: string): string {
  return path.split(sep).join("/");
}

async function exists(path: string): Promise<boolean> {
  return stat(path).then(
    () => true,
    () => false,
  );
}

/** The paths that one argument means. A name that exists is never read as a glob. */
export async function expandPattern(pattern: string): Promise<string[]> {
  if (await exists(pattern)) return [pattern];
  const slashed = pattern.replaceAll("\\", "/");
  if (await exists(slashed)) return [slashed];
  const { default: glob } = await import("fast-glob");
  if (slashed === "" || !glob.isDynamicPattern(slashed)) throw new HangdogError(`${pattern}: no such file or folder`);
  const matches = await glob(slashed, { onlyFiles: false, followSymbolicLinks: false, suppressErrors: true });
  if (matches.length === 0) throw new HangdogError(`${pattern}: no file has this name or matches it as a pattern`);
  return matches.sort(compareText);
}

/** The path itself, or every file below it. Links to folders are not followed, as they can loop. */
export async function filesAt(path: string): Promise<string[]> {
  try {
    if (!(await stat(path)).isDirectory()) return [path];
    const files: string[][] = [];
    for (const entry of await readdir(path, { withFileTypes: true })) {
      const child = join(path, entry.name);
      if (isClutter(entry.name)) continue;
      if (entry.isDirectory()) files.push(await filesAt(child));
      else if (entry.isFile() || (await stat(child).catch(() => null))?.isFile()) files.push([child]);
    }
    return files.flat().sort(compareText);
  } catch {
    // Reading it fails too, and reports why without losing the other files.
    return [path];
  }
}

/** Every file once, in name order, so that the order of the arguments changes nothing. */
export async function resolveInputs(inputs: readonly Input[]): Promise<InputFile[]> {
  const files: { file: InputFile; identity: unknown }[] = [];
  for (const input of inputs) {
    if (typeof input !== "string") files.push({ file: input, identity: input });
    else if (input === "-") files.push({ file: { name: STDIN_NAME, data: process.stdin }, identity: process.stdin });
    else {
      const paths = (await Promise.all((await expandPattern(input)).map(filesAt))).flat();
      if (paths.length === 0) throw new HangdogError(`${input}: the folder is empty`);
      for (const path of paths) {
        files.push({ file: { name: withSlashes(path), path }, identity: await realpath(path).catch(() => path) });
      }
    }
  }
  files.sort((a, b) => compareText(a.file.name, b.file.name));
  return uniqueBy(files, ({ identity }) => identity).map(({ file }) => file);
}

import type { BigIntStats } from "node:fs";
import { readdir, realpath, stat } from "node:fs/promises";
import { dirname, join, resolve, sep } from "node:path";
import { compareText } from "../base/collections.js";
import { isClutter } from "./clutter.js";
import { fromDisk, onDisk } from "./file-names.js";

export interface FolderEntry {
  name: string;
  path: string;
  /** A link that leads nowhere is `broken`: reading it fails, and says why. */
  kind: "file" | "folder" | "broken";
  isLink: boolean;
}

export function statOf(path: string): Promise<BigIntStats | null> {
  return stat(onDisk(path), { bigint: true }).catch(() => null);
}

/** The path without links. For one that does not exist yet, where it would be. */
export async function realPathOf(path: string): Promise<string> {
  const real = await realpath(onDisk(path), "buffer").catch(() => null);
  if (real) return fromDisk(real);
  const absolute = resolve(path);
  const parent = dirname(absolute);
  return parent === absolute ? absolute : join(await realPathOf(parent), absolute.slice(parent.length));
}

/** Whether a real path is the folder or lies below it. */
export function isInside(path: string, folder: string): boolean {
  return path === folder || path.startsWith(join(folder, sep));
}

/** The path and each folder above it, innermost first. */
export function ancestry(path: string): string[] {
  return dirname(path) === path ? [path] : [path, ...ancestry(dirname(path))];
}

async function leadsBack(link: string): Promise<boolean> {
  const target = await realPathOf(link);
  const passed = await Promise.all(ancestry(dirname(resolve(link))).map(realPathOf));
  return passed.some((folder) => isInside(folder, target));
}

/** What a folder holds, with links followed, except those that loop. Pipes and devices store nothing, and are left out. */
export async function entriesOf(folder: string): Promise<FolderEntry[]> {
  const entries: FolderEntry[] = [];
  for (const entry of await readdir(onDisk(folder), { withFileTypes: true, encoding: "latin1" })) {
    const name = fromDisk(Buffer.from(entry.name, "latin1"));
    const path = join(folder, name);
    const isLink = entry.isSymbolicLink();
    const target = isLink ? await statOf(path) : entry;
    if (!target) entries.push({ name, path, kind: "broken", isLink });
    else if (target.isFile()) entries.push({ name, path, kind: "file", isLink });
    else if (target.isDirectory() && !(isLink && (await leadsBack(path))))
      entries.push({ name, path, kind: "folder", isLink });
  }
  return entries.sort((a, b) => compareText(a.name, b.name));
}

export interface Visited {
  path: string;
  entries: FolderEntry[];
  /** Why the folder could not be listed. */
  error?: unknown;
}

/** Each folder from `top` down, once, and by its own name rather than a link's. */
export async function* foldersFrom(top: string, enters: (entry: FolderEntry) => boolean): AsyncIterable<Visited> {
  const seen = new Set<string>();
  const [plain, linked] = [[top], [] as string[]];
  for (let path = plain.pop(); path !== undefined; path = plain.pop() ?? linked.shift()) {
    const real = await realPathOf(path);
    if (seen.has(real)) continue;
    seen.add(real);
    const visited: Visited = { path, entries: [] };
    try {
      visited.entries = await entriesOf(path);
    } catch (error) {
      visited.error = error;
    }
    for (const entry of visited.entries)
      if (entry.kind === "folder" && enters(entry)) (entry.isLink ? linked : plain).push(entry.path);
    yield visited;
  }
}

/** The path itself, or every file below it. What cannot be listed is among them, so that reading it reports why. */
export async function filesAt(top: string): Promise<string[]> {
  if (!(await statOf(top))?.isDirectory()) return [top];
  const isWanted = ({ name }: FolderEntry): boolean => !isClutter(name);
  const files: string[] = [];
  for await (const { path, entries, error } of foldersFrom(top, isWanted)) {
    if (error) files.push(path);
    for (const entry of entries) if (entry.kind !== "folder" && isWanted(entry)) files.push(entry.path);
  }
  return files.sort(compareText);
}

// Finds on the disk what `--mapping` and `--symbols` name, for the engine.

import type { Limits } from "../base/limits.js";
import { isOnDisk } from "../input/disk-file.js";
import { statOf } from "../input/folders.js";
import type { InputFile } from "../input/input-file.js";
import { type Input, resolveInputs } from "../input/resolve.js";
import type { GivenNames } from "./name-sources.js";
import type { MappingSet } from "./read-mappings.js";

/** How the input is read. Every command passes these on whole, and a worker thread gets a copy. */
export interface InputOptions {
  limits?: Partial<Limits>;
  /** R8 or ProGuard mappings; or folders or archives of them. */
  mapping?: Input | readonly Input[];
  /** Folders of unstripped libraries; or such libraries, or zips of them. */
  symbols?: string | readonly string[];
  /** The path of llvm-symbolizer, where it is neither on the PATH nor in an NDK. */
  symbolizer?: string;
}

/** Changes when the file does. A pipe can be read only once, so it counts as unchanged. */
async function stampOf(file: InputFile): Promise<unknown> {
  if (!isOnDisk(file)) return "data" in file ? file.data : file;
  const stats = await statOf(file.path);
  return stats?.isFile() ? `${file.path} ${stats.size} ${stats.ctimeNs}` : file.path;
}

const lastRead = new WeakMap<object, { stamps: unknown[]; sets: MappingSet[] }>();

/** `triage` and `check` analyze many captures with one options object, and read its mappings once. */
async function readGivenMappings(options: InputOptions): Promise<MappingSet[]> {
  const { readMappingSet } = await import("./read-mappings.js");
  const inputs = [...new Set([options.mapping ?? []].flat())];
  const files = await Promise.all(inputs.map((input) => resolveInputs([input])));
  const stamps = await Promise.all(files.flat().map(stampOf));
  const last = lastRead.get(options);
  if (last?.stamps.length === stamps.length && last.stamps.every((stamp, index) => stamp === stamps[index]))
    return last.sets;
  const sets: MappingSet[] = [];
  for (const [index, input] of inputs.entries())
    sets.push(await readMappingSet(typeof input === "string" ? input : input.name, files[index] ?? [], options.limits));
  lastRead.set(options, { stamps, sets });
  return sets;
}

/** @internal Its types lead to packages that a user of the library does not have. */
export async function givenNames(options: InputOptions): Promise<GivenNames> {
  const mappings = options.mapping === undefined ? [] : await readGivenMappings(options);
  if (!options.symbols?.length) return { mappings };
  const { lookUpSymbols } = await import("./look-up-symbols.js");
  return { mappings, lookUpSymbols: (frames, warnings) => lookUpSymbols(frames, options, warnings) };
}

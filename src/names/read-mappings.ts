import { HangdogError } from "../base/errors.js";
import { Budget, type Limits } from "../base/limits.js";
import { count } from "../base/wording.js";
import { statOf } from "../input/folders.js";
import { type Input, type InputFile, resolveInputs } from "../input/resolve.js";
import { type TextFile, walkInputs } from "../input/walk.js";
import { mayHideHang, type Warning, type WarningKind } from "../model/warning.js";
import { NEWEST_MAPPING_VERSION, startsAsMapping } from "../parse/mapping.js";
import { Mapping } from "./mapping.js";
import { namesWarning } from "./warning.js";

/** The mappings that one argument names. A folder or an archive may hold those of a whole device. */
export interface MappingSet {
  name: string;
  mappings: Mapping[];
  warnings: Warning[];
}

export interface MappingOptions {
  mapping?: Input | readonly Input[];
  limits?: Partial<Limits>;
}

/** Reads one mapping, found by walking `files`. Among a device's files, lines that are not read may hold a hang. */
export async function readMapping(
  file: TextFile,
  files: readonly InputFile[],
  strayKind: WarningKind,
): Promise<MappingSet> {
  const source = files.find(({ name }) => name === file.name);
  const mapping = await Mapping.read(file, source && "path" in source ? source.path : undefined);
  const warnings: Warning[] = [];
  if (mapping.header.version > NEWEST_MAPPING_VERSION)
    warnings.push(
      namesWarning(
        file.name,
        `its format is newer than version ${NEWEST_MAPPING_VERSION}; what has been added since is ignored`,
      ),
    );
  if (mapping.strayLines > 0)
    warnings.push({
      ...namesWarning(
        file.name,
        `read as a mapping, so ${count(mapping.strayLines, "line")} of another kind went unread`,
      ),
      kind: strayKind,
    });
  return { name: file.name, mappings: [mapping], warnings };
}

async function readSet(name: string, files: readonly InputFile[], limits?: Partial<Limits>): Promise<MappingSet> {
  const found: MappingSet[] = [];
  const faults: Warning[] = [];
  await walkInputs(files, {
    budget: new Budget(limits),
    warn: (warning) => {
      if (mayHideHang(warning)) faults.push(namesWarning(warning.file, warning.message));
    },
    visit: async (file) => {
      if (startsAsMapping(file.head)) found.push(await readMapping(file, files, "names"));
    },
  });
  if (found.length === 0) {
    const why = faults[0]?.message ?? "holds no R8 or ProGuard mapping, whose lines read `real.Name -> a.b:`";
    throw new HangdogError(`${faults[0]?.file ?? name}: ${why}`);
  }
  return {
    name,
    mappings: found.flatMap(({ mappings }) => mappings),
    warnings: [...faults, ...found.flatMap(({ warnings }) => warnings)],
  };
}

/** Changes when the file does. A pipe can be read only once, so it counts as unchanged. */
async function stampOf(file: InputFile): Promise<unknown> {
  if (!("path" in file)) return file.data;
  const stats = await statOf(file.path);
  return stats?.isFile() ? `${file.path} ${stats.size} ${stats.ctimeNs}` : file.path;
}

const lastRead = new WeakMap<object, { stamps: unknown[]; sets: MappingSet[] }>();

/** `triage` and `check` analyze many captures with one options object, and read its mappings once. */
export async function readGivenMappings(options: MappingOptions): Promise<MappingSet[]> {
  const inputs = [...new Set([options.mapping ?? []].flat())];
  const files = await Promise.all(inputs.map((input) => resolveInputs([input])));
  const stamps = await Promise.all(files.flat().map(stampOf));
  const last = lastRead.get(options);
  if (last?.stamps.length === stamps.length && last.stamps.every((stamp, index) => stamp === stamps[index]))
    return last.sets;
  const sets: MappingSet[] = [];
  for (const [index, input] of inputs.entries())
    sets.push(await readSet(typeof input === "string" ? input : input.name, files[index] ?? [], options.limits));
  lastRead.set(options, { stamps, sets });
  return sets;
}

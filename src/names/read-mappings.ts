import { HangdogError } from "../base/errors.js";
import { Budget, type Limits } from "../base/limits.js";
import { count } from "../base/wording.js";
import type { InputFile } from "../input/input-file.js";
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

/** Reads one mapping. Among a device's files, lines that are not read may hold a hang. */
export async function readMapping(file: TextFile, strayKind: WarningKind): Promise<MappingSet> {
  const mapping = await Mapping.read(file);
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

export async function readMappingSet(
  name: string,
  files: readonly InputFile[],
  limits?: Partial<Limits>,
): Promise<MappingSet> {
  const found: MappingSet[] = [];
  const faults: Warning[] = [];
  await walkInputs(files, {
    budget: new Budget(limits),
    warn: (warning) => {
      if (mayHideHang(warning)) faults.push(namesWarning(warning.file, warning.message));
    },
    visit: async (file) => {
      if (startsAsMapping(file.head)) found.push(await readMapping(file, "names"));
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

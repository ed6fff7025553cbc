import type { InputFile } from "../input/resolve.js";
import type { FileImporter } from "../parse/importer.js";
import { isMapping } from "../parse/mapping.js";
import { isKeptSymbols, readKeptSymbols } from "./kept-symbols.js";
import type { Symbolized } from "./look-up-symbols.js";
import type { MappingOptions, MappingSet } from "./read-mappings.js";

/** The mappings and kept symbols of one analysis: those that were given, and those found among the inputs. */
export class NameSources {
  readonly keptSymbols = new Map<string, Symbolized>();

  private constructor(readonly mappings: MappingSet[]) {}

  static async given(options: MappingOptions): Promise<NameSources> {
    if (options.mapping === undefined) return new NameSources([]);
    const { readGivenMappings } = await import("./read-mappings.js");
    return new NameSources([...(await readGivenMappings(options))]);
  }

  importers(files: readonly InputFile[]): FileImporter[] {
    const mappings: FileImporter = {
      claims: ({ head }) => isMapping(head),
      read: async (file) => {
        const { readMapping } = await import("./read-mappings.js");
        this.mappings.push(await readMapping(file, files, "damaged"));
        return null;
      },
    };
    const symbols: FileImporter = {
      claims: ({ head }) => isKeptSymbols(head),
      read: (file) => readKeptSymbols(file, this.keptSymbols).then(() => null),
    };
    return [mappings, symbols];
  }
}

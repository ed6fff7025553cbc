import type { FileImporter } from "../parse/importer.js";
import { isMapping } from "../parse/mapping.js";
import { isKeptSymbols, readKeptSymbols } from "./kept-symbols.js";
import type { MappingSet } from "./read-mappings.js";
import type { Symbolized, SymbolLookup } from "./symbolized.js";

/** The names that are handed to an analysis beside its inputs. */
export interface GivenNames {
  mappings?: readonly MappingSet[];
  lookUpSymbols?: SymbolLookup;
}

/** The mappings and kept symbols of one analysis: those that were given, and those found among the inputs. */
export class NameSources {
  readonly keptSymbols = new Map<string, Symbolized>();
  readonly mappings: MappingSet[];

  constructor(given: readonly MappingSet[] = []) {
    this.mappings = [...given];
  }

  importers(): FileImporter[] {
    const mappings: FileImporter = {
      claims: ({ head }) => isMapping(head),
      read: async (file) => {
        const { readMapping } = await import("./read-mappings.js");
        this.mappings.push(await readMapping(file, "damaged"));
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

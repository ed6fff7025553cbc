// An incident folder keeps the symbolizer's answers, so that checking it needs neither the libraries nor LLVM:
//
//   # hangdog symbols 1
//   ADDRESS, LIBRARY, then SYMBOL, PARAMETERS, FILE and LINE for each function, with tabs between them

import { platform } from "#platform";
import { HangdogError } from "../base/errors.js";
import { baseName } from "../base/wording.js";
import type { TextFile } from "../input/walk.js";
import type { Frame } from "../model/frame.js";
import type { Symbolized } from "./symbolized.js";

export const KEPT_SYMBOLS_HEADER = "# hangdog symbols 1\n";
const FIELDS_OF_FUNCTION = 4;

export function isKeptSymbols(head: string): boolean {
  return /^# hangdog symbols 1\r?\n/.test(head);
}

/** An app's folder on the device has a random name, which redaction may change. */
export function addressOf({ buildId, library, pc }: Frame): string {
  return `${buildId ?? baseName(library)}+${pc}`;
}

/** A source file loses its folders, which may hold a user's name. */
export function formatKeptSymbol(frame: Frame, { library, functions }: Symbolized): string {
  const fields = functions.flatMap(({ symbol, parameters, sourceFile, sourceLine }) => [
    symbol,
    parameters,
    baseName(sourceFile ?? ""),
    sourceLine ?? 0,
  ]);
  return `${[addressOf(frame), library, ...fields].join("\t")}\n`;
}

export async function readKeptSymbols({ name, blocks }: TextFile, kept: Map<string, Symbolized>): Promise<void> {
  let number = 0;
  for await (const block of blocks) {
    for (const line of platform.utf8(block).replace(/\n$/, "").split("\n")) {
      if (++number === 1 || line.trim() === "") continue;
      const [address = "", library = "", ...fields] = line.trimEnd().split("\t");
      if (fields.length === 0 || fields.length % FIELDS_OF_FUNCTION !== 0)
        throw new HangdogError(`${name}:${number}: damaged; capture the incident again`);
      const functions = Array.from({ length: fields.length / FIELDS_OF_FUNCTION }, () => {
        const [symbol = "", parameters = "", file, sourceLine] = fields.splice(0, FIELDS_OF_FUNCTION);
        return { symbol, parameters, sourceFile: file || null, sourceLine: Number(sourceLine) || null };
      });
      kept.set(address, { library, functions });
    }
  }
}

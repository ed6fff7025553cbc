import type { Options } from "yargs";
import { HangdogError } from "../base/errors.js";
import { DEFAULT_LIMITS, LIMIT_FLAGS, type Limits } from "../base/limits.js";
import type { InputOptions } from "../names/given-names.js";
import { parsedOption, reject, textOption } from "./options.js";

const SIZE_UNITS: Record<string, number> = { "": 1, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30 };

function parseSize(flag: string, text: string): number {
  const [, amount, unit = ""] = /^(\d+)(?:([kmg])(?:i?b)?)?$/i.exec(text) ?? [];
  return amount
    ? Number(amount) * (SIZE_UNITS[unit.toLowerCase()] ?? 1)
    : reject(flag, "a number, such as 500 or 8G", text);
}

const LIMIT_ENTRIES = Object.entries(LIMIT_FLAGS) as [keyof Limits, (typeof LIMIT_FLAGS)[keyof Limits]][];

/** Unasked, a very long line is clipped and not refused. */
function defaultOf(limit: keyof Limits): number | string {
  return limit === "lineBytes" ? "no limit" : DEFAULT_LIMITS[limit];
}

/** The flags that every command takes. */
export const INPUT_OPTIONS: Record<string, Options> = Object.fromEntries(
  LIMIT_ENTRIES.map(([limit, { flag, counts }]) => [
    flag,
    {
      ...parsedOption(`Refuse more ${counts} than this (${defaultOf(limit)})`, (text) => parseSize(flag, text)),
      group: "Limits:",
    },
  ]),
);

const NAMES_GROUP = "Real names:";

/** Not a yargs array, which would also take the inputs that follow it. */
function pathsOption(flag: string, describe: string): Options {
  const coerce = (values: string | string[]): string[] =>
    [values].flat().map((path) => (typeof path === "string" && path !== "" ? path : reject(flag, "a path", path)));
  return { type: "string", requiresArg: true, describe, group: NAMES_GROUP, coerce };
}

/** The flags of every command that analyzes. */
export const NAME_OPTIONS: Record<"mapping" | "symbols" | "symbolizer", Options> = {
  mapping: pathsOption("mapping", "An R8 or ProGuard mapping for the Java frames; repeatable"),
  symbols: pathsOption("symbols", "A folder of unstripped libraries for the native frames; repeatable"),
  symbolizer: { ...textOption("llvm-symbolizer, if it is not on the PATH or in an NDK"), group: NAMES_GROUP },
};

export function inputOptionsOf(flags: Record<string, unknown>): InputOptions {
  const { mapping, symbols, symbolizer } = flags as InputOptions;
  if (symbolizer !== undefined && !symbols) throw new HangdogError("--symbolizer needs --symbols DIR");
  const limits = Object.fromEntries(LIMIT_ENTRIES.map(([limit, { flag }]) => [limit, flags[flag]]));
  return { limits, mapping, symbols, symbolizer };
}

import type { Options } from "yargs";
import { DEFAULT_LIMITS, LIMIT_FLAGS, type Limits } from "../base/limits.js";
import type { InputOptions } from "../passes/load-capture.js";
import { parsedOption, reject } from "./options.js";

const SIZE_UNITS: Record<string, number> = { "": 1, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30 };

function parseSize(flag: string, text: string): number {
  const [, amount, unit = ""] = /^(\d+)(?:([kmg])(?:i?b)?)?$/i.exec(text) ?? [];
  return amount
    ? Number(amount) * (SIZE_UNITS[unit.toLowerCase()] ?? 1)
    : reject(flag, "a number, such as 500 or 8G", text);
}

const LIMIT_ENTRIES = Object.entries(LIMIT_FLAGS) as [keyof Limits, (typeof LIMIT_FLAGS)[keyof Limits]][];

/** The flags that every command takes. */
export const INPUT_OPTIONS: Record<string, Options> = Object.fromEntries(
  LIMIT_ENTRIES.map(([limit, { flag, counts }]) => [
    flag,
    {
      ...parsedOption(`Refuse more ${counts} than this (${DEFAULT_LIMITS[limit]})`, (text) => parseSize(flag, text)),
      group: "Limits:",
    },
  ]),
);

export function inputOptionsOf(flags: Record<string, unknown>): InputOptions {
  return { limits: Object.fromEntries(LIMIT_ENTRIES.map(([limit, { flag }]) => [limit, flags[flag]])) };
}

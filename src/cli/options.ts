import type { ArgumentsCamelCase, Argv, Options } from "yargs";
import { HangdogError } from "../base/errors.js";
import type { WatchdogOverrides } from "../watchdog/settings.js";

/** One yargs module a command. */
export interface Command<Flags> {
  name: string;
  /** For a command whose name an earlier release took for an input. It always runs the command. */
  longName?: string;
  /** What follows the name in its usage line. */
  operands: string;
  /** True unless told. */
  hasInputs?: boolean;
  describe: string;
  builder: (yargs: Argv) => Argv<Flags>;
  /** Returns the exit code. */
  run: (inputs: string[], flags: ArgumentsCamelCase<Flags>) => Promise<number>;
}

export function defineCommand<Flags>(command: Command<Flags>): Command<Flags> {
  return command;
}

export function reject(flag: string, wanted: string, value: unknown): never {
  throw new HangdogError(`--${flag} takes ${wanted}, not "${value}"`);
}

/** A flag that is given twice means its last value. */
function last<Value>(value: Value | Value[]): Value {
  return Array.isArray(value) ? (value.at(-1) as Value) : value;
}

interface Parsed<Value> extends Options {
  type: "string";
  coerce: (value: string | string[]) => Value;
}

export function parsedOption<Value>(describe: string, parse: (text: string) => Value): Parsed<Value> {
  return { type: "string", requiresArg: true, describe, coerce: (value) => parse(last(value)) };
}

export function textOption(describe: string): Parsed<string> {
  return parsedOption(describe, (text) => text);
}

export function countOption(flag: string, describe: string): Parsed<number> {
  return parsedOption(describe, (text) =>
    /^[1-9]\d*$/.test(text) ? Number(text) : reject(flag, "a whole number above 0", text),
  );
}

export function formatOption<Format extends string>(formats: readonly Format[]): Parsed<Format> {
  const parse = (text: string): Format =>
    formats.find((format) => format === text) ?? reject("format", formats.join(", "), text);
  return parsedOption(`${formats.join(", ")}; by default from the extension of --output, else text`, parse);
}

/** A bare number below 1000 is seconds, as no Watchdog has a timeout under a second or of a quarter hour. */
function parseTimeout(text: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?)(s|ms)?$/.exec(text) ?? [];
  const ms = Math.round(Number(amount) * (unit === "s" || (!unit && Number(amount) < 1000) ? 1000 : 1));
  return ms >= 1000 ? ms : reject("timeout", "a time of a second or more, such as 60s or 60000ms", text);
}

export const WATCHDOG_OPTIONS = {
  android: parsedOption("Replay the Watchdog of this release, such as 8.1 or 14", (text) =>
    /^[1-9]\d?(?:\.\d){0,2}$/.test(text)
      ? Number.parseFloat(text)
      : reject("android", "a release, such as 8.1 or 14", text),
  ),
  timeout: parsedOption("The Watchdog's base timeout, such as 60s", parseTimeout),
  multiplier: countOption("multiplier", "The device's ro.hw_timeout_multiplier"),
};

export function overridesOf(flags: { android?: number; timeout?: number; multiplier?: number }): WatchdogOverrides {
  return { android: flags.android, timeoutMs: flags.timeout, multiplier: flags.multiplier };
}

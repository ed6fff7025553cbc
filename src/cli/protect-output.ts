import { dirname } from "node:path";
import type { Input } from "../input/resolve.js";
import { assertReplaceable, type Reads, refusal } from "../output/protect.js";
import { reject } from "./options.js";
import { isStdout } from "./output.js";

/** The flags that name files for a command to read. */
interface ReadFlags {
  mapping?: unknown;
  symbols?: unknown;
  baseline?: unknown;
}

function pathsIn(...values: unknown[]): string[] {
  return values.flat().filter((value) => typeof value === "string");
}

export function nameFilesOf({ mapping, symbols }: ReadFlags): string[] {
  return pathsIn(mapping, symbols);
}

export function readsOf(inputs: readonly string[], { mapping, symbols, baseline }: ReadFlags): Reads {
  // A symbols tree is too large to list, and a mapping may be given as a glob.
  return { inputs: [...inputs, ...pathsIn(mapping)], others: pathsIn(symbols, baseline) };
}

/** After `-o dir/*` the shell has made the first file the output, and those that follow it the inputs. */
function isFirstOfExpansion(output: string, inputs: readonly Input[]): boolean {
  const next = process.argv[process.argv.indexOf(output, 2) + 1] ?? "";
  return inputs.includes(next) && dirname(next) === dirname(output) && output.localeCompare(next) < 0;
}

/** For before any work is done. */
export async function protectFile(output: string, reads: Reads): Promise<void> {
  const content = await assertReplaceable(output, reads);
  if (content === "other-text" && isFirstOfExpansion(output, reads.inputs))
    throw refusal(output, "it seems to be an input that a wildcard put after -o");
}

export async function protectOutput(output: string | undefined, reads: Reads): Promise<void> {
  if (output === "") reject("output", "a file name", output);
  if (!isStdout(output)) await protectFile(output, reads);
}

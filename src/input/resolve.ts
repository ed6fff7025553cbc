import { compareText, uniqueBy } from "../base/collections.js";
import { HangdogError } from "../base/errors.js";
import { displayName } from "./file-names.js";
import { filesAt, realPathOf } from "./folders.js";
import { expandPattern } from "./patterns.js";

/** A file, a folder, a glob, `-` for standard input, or bytes with a name to report them by. */
export type Input = string | { name: string; data: Uint8Array | AsyncIterable<Uint8Array> };

/** A path is opened through `onDisk`. */
export type InputFile = { name: string; path: string } | Exclude<Input, string>;

const STDIN_NAME = "stdin";

/** Every file once, in name order, so that the order of the arguments changes nothing. */
export async function resolveInputs(inputs: readonly Input[]): Promise<InputFile[]> {
  const files: { file: InputFile; identity: unknown }[] = [];
  for (const input of inputs) {
    if (typeof input !== "string") files.push({ file: input, identity: input });
    else if (input === "-") files.push({ file: { name: STDIN_NAME, data: process.stdin }, identity: process.stdin });
    else {
      const paths = (await Promise.all((await expandPattern(input)).map(filesAt))).flat();
      if (paths.length === 0) throw new HangdogError(`${input}: the folder is empty`);
      for (const path of paths)
        files.push({ file: { name: displayName(path), path }, identity: await realPathOf(path) });
    }
  }
  files.sort((a, b) => compareText(a.file.name, b.file.name));
  return uniqueBy(files, ({ identity }) => identity).map(({ file }) => file);
}

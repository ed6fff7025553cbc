import { compareText, uniqueBy } from "../base/collections.js";
import { HangdogError } from "../base/errors.js";
import { chunksOf } from "./bytes.js";
import { diskFile, spoolToDisk } from "./disk-file.js";
import { filesAt, realPathOf } from "./folders.js";
import { type InputFile, storedFile } from "./input-file.js";
import { expandPattern } from "./patterns.js";

/** A file, a folder, a glob, `-` for standard input, or bytes with a name to report them by. */
export type Input = string | { name: string; data: Uint8Array | AsyncIterable<Uint8Array> };

const STDIN_NAME = "stdin";

function given({ name, data }: Exclude<Input, string>): InputFile {
  return { name, data, spool: spoolToDisk };
}

/** Every file once, in name order, so that the order of the arguments changes nothing. */
export async function resolveInputs(inputs: readonly Input[]): Promise<InputFile[]> {
  const files: { file: InputFile; identity: unknown }[] = [];
  for (const input of inputs) {
    if (typeof input !== "string") files.push({ file: given(input), identity: input });
    else if (input === "-")
      files.push({ file: given({ name: STDIN_NAME, data: process.stdin }), identity: process.stdin });
    else {
      const paths = (await Promise.all((await expandPattern(input)).map(filesAt))).flat();
      if (paths.length === 0) throw new HangdogError(`${input}: the folder is empty`);
      for (const path of paths) files.push({ file: diskFile(path), identity: await realPathOf(path) });
    }
  }
  files.sort((a, b) => compareText(a.file.name, b.file.name));
  return uniqueBy(files, ({ identity }) => identity).map(({ file }) => file);
}

/** Resolves inputs for a command that reads them twice, which a stream allows only once it is stored. */
export async function withRereadable<Result>(
  inputs: readonly Input[],
  use: (files: InputFile[]) => Promise<Result>,
): Promise<Result> {
  const store = async (files: InputFile[]): Promise<Result> => {
    const index = files.findIndex((file) => "data" in file && !(file.data instanceof Uint8Array));
    const stream = files[index];
    if (!stream || !("data" in stream)) return use(files);
    return spoolToDisk(chunksOf(stream.data), (stored) =>
      store(files.with(index, storedFile(stream.name, stored, spoolToDisk))),
    );
  };
  return store(await resolveInputs(inputs));
}

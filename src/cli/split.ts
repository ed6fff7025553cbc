import { HangdogError } from "../base/errors.js";
import { formatInstant } from "../base/time.js";
import { writePieces } from "../commands/split.js";
import { withRereadable } from "../input/resolve.js";
import { lineInFile } from "../model/source.js";
import { readCapture } from "../parse/read-capture.js";
import { readableTime } from "../render/phrases.js";
import { type DumpToWrite, findPieces, readPieces } from "../render/split-dumps.js";
import { table } from "../render/terminal.js";
import { inputOptionsOf } from "./input-options.js";
import { countOption, defineCommand, textOption } from "./options.js";
import { EXIT, emitLines, tellWarnings } from "./output.js";

function listing(pieces: readonly DumpToWrite[]): string[] {
  const rows = pieces.map(({ dump, span }) => [
    String(dump.pid ?? "-"),
    dump.name ?? "-",
    readableTime(formatInstant(dump.time)),
    dump.kind,
    String(dump.threads.length),
    `${span.file}:${lineInFile(span.first)}`,
  ]);
  return table([["PID", "PROCESS", "TIME", "KIND", "THREADS", "AT"], ...rows]);
}

export const splitCommand = defineCommand({
  name: "split",
  operands: "<inputs..> -o DIR",
  describe: "Write one file for each process dump, bytes unchanged",
  builder: (yargs) =>
    yargs.options({
      output: { ...textOption("The folder to write to"), alias: "o" },
      pid: countOption("pid", "Only this pid"),
      process: textOption("Only the process of this name"),
      list: { type: "boolean", describe: "List the dumps and write nothing" },
    }),
  async run(inputs, flags) {
    const folder = flags.list ? undefined : flags.output;
    if (!folder && !flags.list) throw new HangdogError("split needs -o DIR, or --list");
    const { limits } = inputOptionsOf(flags);
    await withRereadable(inputs, async (files) => {
      const capture = await readCapture(files, limits);
      tellWarnings(capture.warnings);
      const pieces = findPieces(capture, flags);
      emitLines(folder ? await writePieces(await readPieces(pieces, capture, files, limits), folder) : listing(pieces));
    });
    return EXIT.done;
  },
});

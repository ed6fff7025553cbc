import { readFile } from "node:fs/promises";
import { INPUT_OPTIONS } from "./input-options.js";
import { defineCommand, textOption } from "./options.js";
import { EXIT, emit } from "./output.js";
import { protectOutput } from "./protect-output.js";

export const pageCommand = defineCommand({
  name: "page",
  longName: "write-page",
  operands: "-o FILE",
  hasInputs: false,
  describe: "Write out hangdog as one HTML file, which analyzes in a browser and uploads nothing",
  builder(yargs) {
    for (const limit of Object.keys(INPUT_OPTIONS)) yargs.hide(limit);
    const output = { ...textOption("The file to write, such as hangdog.html"), alias: "o" };
    return yargs.options({ output }).demandOption("output");
  },
  async run(_, { output }) {
    await protectOutput(output, { inputs: [], others: [] });
    await emit(await readFile(new URL("hangdog.html", import.meta.url), "utf8"), output);
    return EXIT.done;
  },
});

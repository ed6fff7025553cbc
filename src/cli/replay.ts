import { analyze } from "../analyze.js";
import { renderJson } from "../render/json.js";
import { renderReplay } from "../render/replay-text.js";
import { inputOptionsOf, NAME_OPTIONS } from "./input-options.js";
import { countOption, defineCommand, formatOption, overridesOf, textOption, WATCHDOG_OPTIONS } from "./options.js";
import { chooseFormat, EXIT, emit, styleOf, tellWarnings } from "./output.js";
import { protectOutput, readsOf } from "./protect-output.js";

const FORMATS = ["text", "json"] as const;

export const replayCommand = defineCommand({
  name: "replay",
  operands: "<inputs..>",
  describe: "Predict the Watchdog's steps for each incident, and compare what the device recorded",
  builder: (yargs) =>
    yargs.options({
      ...WATCHDOG_OPTIONS,
      pid: countOption("pid", "Replay only this system_server"),
      format: formatOption(FORMATS),
      output: { ...textOption("Write to this file"), alias: "o" },
      ...NAME_OPTIONS,
    }),
  async run(inputs, flags) {
    await protectOutput(flags.output, readsOf(inputs, flags));
    const report = await analyze(inputs, { ...overridesOf(flags), pid: flags.pid, ...inputOptionsOf(flags) });
    const isJson = chooseFormat(FORMATS, flags.format, flags.output) === "json";
    tellWarnings(report.warnings);
    await emit(isJson ? renderJson(report) : renderReplay(report, styleOf(flags.output)), flags.output);
    return EXIT.done;
  },
});

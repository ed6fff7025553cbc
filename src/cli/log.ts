import { HangdogError } from "../base/errors.js";
import { MINUTE, SECOND } from "../base/time.js";
import { readLog } from "../commands/log.js";
import { folded } from "../leads/fold.js";
import { renderJson } from "../render/json.js";
import { renderLog } from "../render/log-text.js";
import { inputOptionsOf, NAME_OPTIONS } from "./input-options.js";
import {
  countOption,
  defineCommand,
  formatOption,
  overridesOf,
  parsedOption,
  reject,
  textOption,
  WATCHDOG_OPTIONS,
} from "./options.js";
import { chooseFormat, EXIT, emit, styleOf, tellWarnings } from "./output.js";
import { protectOutput, readsOf } from "./protect-output.js";

const FORMATS = ["text", "json"] as const;
const UNITS: Record<string, number> = { ms: 1, s: SECOND, m: MINUTE, h: 60 * MINUTE };

function reachOption(flag: string, describe: string): ReturnType<typeof parsedOption<number>> {
  return parsedOption(describe, (text) => {
    const [, amount, unit = "s"] = /^(\d{1,9}(?:\.\d+)?)(ms|s|m|h)?$/.exec(text) ?? [];
    return amount ? Math.round(Number(amount) * (UNITS[unit] ?? 1)) : reject(flag, "a time, such as 30s or 5m", text);
  });
}

export const logCommand = defineCommand({
  name: "log",
  longName: "show-log",
  operands: "<inputs..>",
  describe: "Print all logs of a hang's span on one clock, with the chain's lines marked",
  builder: (yargs) =>
    yargs.options({
      incident: countOption("incident", "The incident's number in the report; by default the most important"),
      before: reachOption("before", "Start this long before the incident, such as 5m"),
      after: reachOption("after", "End this long after the incident, such as 30s"),
      chain: { type: "boolean", describe: "Print only the marked lines" },
      all: { type: "boolean", describe: "Print every line, and do not fold those that repeat" },
      format: formatOption(FORMATS),
      output: { ...textOption("Write to this file"), alias: "o" },
      pid: countOption("pid", "Choose only among the incidents of this process"),
      ...WATCHDOG_OPTIONS,
      ...NAME_OPTIONS,
    }),
  async run(inputs, flags) {
    await protectOutput(flags.output, readsOf(inputs, flags));
    const { incident, pid, before: beforeMs, after: afterMs, chain: isChainOnly } = flags;
    const chosen = { incident, pid, beforeMs, afterMs, isChainOnly };
    const { report, view } = await readLog(inputs, { ...overridesOf(flags), ...inputOptionsOf(flags), ...chosen });
    tellWarnings(report.warnings);
    if (!view) throw new HangdogError("no incident was found, so there is no span of log to print");
    const isJson = chooseFormat(FORMATS, flags.format, flags.output) === "json";
    const shown = isJson || flags.all ? view : { ...view, lines: folded(view.lines) };
    await emit(isJson ? renderJson(view) : renderLog(shown, report, styleOf(flags.output)), flags.output);
    return EXIT.done;
  },
});

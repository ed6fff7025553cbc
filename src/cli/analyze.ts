import { type AnalyzeOptions, analyze } from "../analyze.js";
import { crashesIn, lookAlikesIn } from "../render/all-clear.js";
import { renderDot } from "../render/dot.js";
import { renderJson } from "../render/json.js";
import { renderMarkdown } from "../render/markdown.js";
import { renderText } from "../render/text.js";
import { gapsIn, historyIn } from "../report/gaps.js";
import type { Report } from "../report/report.js";
import { FAIL_ON_OPTION, gateNamesOf, isGateMatched } from "./gates.js";
import { inputOptionsOf, NAME_OPTIONS } from "./input-options.js";
import { countOption, defineCommand, formatOption, overridesOf, textOption, WATCHDOG_OPTIONS } from "./options.js";
import { chooseFormat, EXIT, emit, isOneScreen, styleOf, tellWarnings } from "./output.js";
import { protectOutput, readsOf } from "./protect-output.js";

const FORMATS = ["text", "json", "markdown", "html", "dot"] as const;

async function rendered(
  inputs: string[],
  options: AnalyzeOptions,
  format: (typeof FORMATS)[number],
  { output, all }: { output?: string; all?: boolean },
): Promise<{ report: Report; text: string }> {
  if (format === "html") return (await import("../commands/html-report.js")).analyzeToHtml(inputs, options);
  const report = await analyze(inputs, options);
  const renderers = {
    text: () => renderText(report, styleOf(output), { all }),
    json: () => renderJson(report),
    markdown: () => renderMarkdown(report, { all }),
    dot: () => renderDot(report, { all }),
  };
  return { report, text: renderers[format]() };
}

export const analyzeCommand = defineCommand({
  name: "analyze",
  operands: "<inputs..>",
  describe: "Say why it hung. All inputs are one capture from one device",
  builder: (yargs) =>
    yargs.options({
      format: formatOption(FORMATS),
      output: { ...textOption("Write the report to this file"), alias: "o" },
      pid: countOption("pid", "Report only on this process"),
      all: { type: "boolean", describe: "Print every incident in full, not only the overview and the first few bugs" },
      "fail-on": FAIL_ON_OPTION,
      ...WATCHDOG_OPTIONS,
      ...NAME_OPTIONS,
    }),
  async run(inputs, flags) {
    await protectOutput(flags.output, readsOf(inputs, flags));
    const options = { ...overridesOf(flags), pid: flags.pid, ...inputOptionsOf(flags) };
    const format = chooseFormat(FORMATS, flags.format, flags.output);
    const { report, text } = await rendered(inputs, options, format, flags);
    const gaps = gapsIn(report);
    const inReport = new Set(format === "text" && isOneScreen(flags.output) ? [...gaps, ...historyIn(report)] : []);
    if (format === "text" && !flags.output)
      for (const told of [...crashesIn(report), ...lookAlikesIn(report)]) inReport.add(told);
    tellWarnings(report.warnings.filter((warning) => !inReport.has(warning)));
    await emit(text, flags.output);
    return isGateMatched(flags.failOn, gateNamesOf(report), gaps.length > 0) ? EXIT.matched : EXIT.done;
  },
});

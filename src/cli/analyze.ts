import { type AnalyzeOptions, analyze } from "../analyze.js";
import { HangdogError } from "../base/errors.js";
import { renderDot } from "../render/dot.js";
import { renderJson } from "../render/json.js";
import { renderMarkdown } from "../render/markdown.js";
import { renderText } from "../render/text.js";
import { CAUSES, INCIDENT_KINDS, showsNoHang } from "../report/incident.js";
import type { Report } from "../report/report.js";
import { inputOptionsOf } from "./input-options.js";
import { countOption, defineCommand, formatOption, overridesOf, textOption, WATCHDOG_OPTIONS } from "./options.js";
import { chooseFormat, EXIT, emit, styleOf, tellWarnings } from "./output.js";
import { optimizeLater } from "./tuning.js";

const FORMATS = ["text", "json", "markdown", "html", "dot"] as const;
const GATES: readonly string[] = ["any", ...INCIDENT_KINDS, ...CAUSES];

function parseGates(values: string | string[]): string[] {
  const gates = [values]
    .flat()
    .flatMap((value) => value.split(","))
    .map((gate) => gate.trim());
  const unknown = gates.find((gate) => !GATES.includes(gate));
  if (unknown !== undefined)
    throw new HangdogError(`--fail-on does not know "${unknown}"; it takes ${GATES.join(", ")}`);
  return gates;
}

async function rendered(
  inputs: string[],
  options: AnalyzeOptions,
  format: (typeof FORMATS)[number],
  output?: string,
): Promise<{ report: Report; text: string }> {
  if (format === "html") return (await import("../commands/html-report.js")).analyzeToHtml(inputs, options);
  const report = await analyze(inputs, options);
  const renderers = {
    text: () => renderText(report, styleOf(output)),
    json: renderJson,
    markdown: renderMarkdown,
    dot: renderDot,
  };
  return { report, text: renderers[format](report) };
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
      "fail-on": {
        type: "string",
        requiresArg: true,
        describe: "Exit 1 if an incident has this kind or cause; any, or a list with commas",
        coerce: parseGates,
      },
      ...WATCHDOG_OPTIONS,
    }),
  async run(inputs, flags) {
    optimizeLater();
    const options = { ...overridesOf(flags), pid: flags.pid, ...inputOptionsOf(flags) };
    const { report, text } = await rendered(
      inputs,
      options,
      chooseFormat(FORMATS, flags.format, flags.output),
      flags.output,
    );
    tellWarnings(report.warnings);
    await emit(text, flags.output);
    const gates = flags.failOn ?? [];
    const isMatched = report.incidents.some(
      (incident) =>
        !showsNoHang(incident) && ["any", incident.kind, incident.cause].some((name) => gates.includes(name)),
    );
    return isMatched ? EXIT.matched : EXIT.done;
  },
});

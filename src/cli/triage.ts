import { availableParallelism } from "node:os";
import { HangdogError } from "../base/errors.js";
import { renderJson } from "../render/json.js";
import { renderTriageCsv, renderTriageMarkdown, renderTriageText } from "../render/triage.js";
import { FAIL_ON_OPTION, isGateMatched } from "./gates.js";
import { inputOptionsOf, NAME_OPTIONS } from "./input-options.js";
import { countOption, defineCommand, formatOption, textOption } from "./options.js";
import { chooseFormat, EXIT, emit, showProgress, styleOf, tellWarnings } from "./output.js";
import { protectOutput, readsOf } from "./protect-output.js";

const FORMATS = ["text", "json", "markdown", "csv", "html"] as const;

export const triageCommand = defineCommand({
  name: "triage",
  operands: "<inputs..>",
  describe: "Group the incidents of many captures, or of saved JSON reports, by bug",
  builder: (yargs) =>
    yargs.options({
      format: formatOption(FORMATS),
      output: { ...textOption("Write the result to this file"), alias: "o" },
      jobs: { ...countOption("jobs", "Captures to analyze at once; by default one a core"), alias: "j" },
      "fail-on": FAIL_ON_OPTION,
      baseline: textOption("A file of known and fixed signatures; exit 1 on a new or returned one"),
      "update-baseline": {
        type: "boolean",
        describe: "Add the new signatures to --baseline as known, creating it if need be",
      },
      ...NAME_OPTIONS,
    }),
  async run(inputs, flags) {
    const { baseline, updateBaseline = false, jobs = availableParallelism(), output } = flags;
    if (updateBaseline && !baseline) throw new HangdogError("--update-baseline needs --baseline FILE");
    await protectOutput(output, { ...readsOf(inputs, flags), readsSavedReports: true });
    const { triage } = await import("../commands/triage/triage.js");
    const { result, warnings } = await triage(inputs, {
      baseline,
      updateBaseline,
      jobs,
      ...inputOptionsOf(flags),
      onProgress: showProgress,
    });
    tellWarnings(warnings);
    const renderers = {
      text: () => renderTriageText(result, styleOf(output)),
      json: renderJson,
      markdown: renderTriageMarkdown,
      csv: renderTriageCsv,
      html: async () => (await import("../render/html/triage-page.js")).renderTriageHtml(result),
    };
    await emit(await renderers[chooseFormat(FORMATS, flags.format, output)](result), output);
    const isNews = result.groups.some(({ status }) => status === "returned" || (status === "new" && !updateBaseline));
    const found = result.groups.flatMap(({ kinds, causes }) => [...kinds, ...causes]);
    return isNews || isGateMatched(flags.failOn, found, result.failures.length > 0) ? EXIT.matched : EXIT.done;
  },
});

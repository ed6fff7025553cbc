import { HangdogError } from "../base/errors.js";
import { count } from "../base/wording.js";
import { withRereadable } from "../input/excerpts.js";
import { headline } from "../render/phrases.js";
import { inputOptionsOf } from "./input-options.js";
import { defineCommand, textOption } from "./options.js";
import { EXIT, emitLines, tell, tellWarnings } from "./output.js";

export const captureCommand = defineCommand({
  name: "capture",
  operands: "<inputs..> -o DIR",
  describe: "Cut a capture down to a small, redacted incident folder for check",
  builder: (yargs) =>
    yargs.options({
      output: { ...textOption("The incident folder to write"), alias: "o" },
      force: { type: "boolean", describe: "Replace the folder's input and verdict" },
    }),
  async run(inputs, flags) {
    const { output: folder, force = false } = flags;
    if (!folder) throw new HangdogError("capture needs -o DIR");
    const { captureIncident } = await import("../commands/capture/capture.js");
    const { report, files, bytes, replaced, extent } = await withRereadable(inputs, (resolved) =>
      captureIncident(resolved, folder, { force, ...inputOptionsOf(flags) }),
    );
    tellWarnings(report.warnings);
    if (extent === "files")
      tell("warning: no excerpt gave the same verdict, so the files are whole; they may hold more personal data");
    emitLines([
      `Wrote ${folder}: ${count(files, "file")}, ${Math.ceil(bytes / 1024)} KiB, ${count(replaced, "personal value")} replaced, same verdict.`,
      ...report.incidents.map((incident) => `  ${headline(incident)}: ${incident.cause}`),
      "Redaction works by patterns, so read the files before you commit them.",
    ]);
    return EXIT.done;
  },
});

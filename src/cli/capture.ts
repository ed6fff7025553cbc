import { HangdogError } from "../base/errors.js";
import { count } from "../base/wording.js";
import { withRereadable } from "../input/resolve.js";
import { headline } from "../render/phrases.js";
import { inputOptionsOf, NAME_OPTIONS } from "./input-options.js";
import { defineCommand, textOption } from "./options.js";
import { EXIT, emitLines, tell, tellWarnings } from "./output.js";
import { nameFilesOf } from "./protect-output.js";

export const captureCommand = defineCommand({
  name: "capture",
  operands: "<inputs..> -o DIR",
  describe: "Cut a capture down to a small, redacted incident folder for check",
  builder: (yargs) =>
    yargs.options({
      output: { ...textOption("The incident folder to write"), alias: "o" },
      force: { type: "boolean", describe: "Replace an earlier capture in the folder" },
      ...NAME_OPTIONS,
    }),
  async run(inputs, flags) {
    const { output: folder, force = false } = flags;
    if (!folder) throw new HangdogError("capture needs -o DIR");
    const [{ captureIncident, withoutEarlierCapture }, { replacedByKind }] = await Promise.all([
      import("../commands/capture/capture.js"),
      import("../commands/capture/redact.js"),
    ]);
    const { report, files, replaced, extent, aside } = await withRereadable(inputs, (resolved) =>
      captureIncident(withoutEarlierCapture(resolved, inputs, folder), folder, {
        force,
        alsoRead: [...inputs.filter((input) => input === "-"), ...nameFilesOf(flags)],
        ...inputOptionsOf(flags),
      }),
    );
    tellWarnings(report.warnings);
    if (extent === "files")
      tell("warning: no excerpt gave the same verdict, so the files are whole; they may hold more personal data");
    const bytes = files.reduce((sum, { text }) => sum + Buffer.byteLength(text), 0);
    const total = [...replaced.values()].reduce((sum, amount) => sum + amount, 0);
    emitLines([
      `Wrote ${folder}: ${count(files.length, "file")}, ${Math.ceil(bytes / 1024)} KiB, ${count(total, "personal value")} replaced, same verdict.`,
      ...report.incidents.map((incident) => `  ${headline(incident)}: ${incident.cause}`),
      ...(total > 0 ? [`Replaced: ${replacedByKind(replaced).join(", ")}.`] : []),
      ...(aside ? [`The earlier input has no record of who wrote it, so it was kept, in ${aside}.`] : []),
      "Redaction works by patterns, so read the files before you commit them.",
    ]);
    return EXIT.done;
  },
});

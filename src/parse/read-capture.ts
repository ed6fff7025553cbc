import { HangdogError } from "../base/errors.js";
import { Budget, type Limits } from "../base/limits.js";
import type { InputFile } from "../input/resolve.js";
import { type TextFile, walkInputs } from "../input/walk.js";
import { type Capture, newCapture } from "../model/capture.js";
import type { WarningKind } from "../model/warning.js";
import type { ParseContext } from "./context.js";
import type { FileImporter } from "./importer.js";
import { FILE_IMPORTERS } from "./importers.js";
import { RotatedLogs } from "./logcat/rotation.js";
import { scanText } from "./scan.js";

/** A report saved beside its inputs quotes them, and must not count as a second witness. */
const OWN_OUTPUT =
  /^\s*(?:\{\s*"(?:schemaVersion|verdictVersion)"|<!doctype html>\s*<html lang="en" data-hangdog|<!-- hangdog|\/\/ hangdog|hangdog: )/;
const MOST_WARNINGS_A_FILE = 20;
const MOST_REASONS = 5;

async function readTextFile(
  file: TextFile,
  shared: Pick<ParseContext, "capture" | "budget" | "rotatedLogs">,
  importers: readonly FileImporter[],
): Promise<void> {
  const { capture } = shared;
  let warnings = 0;
  const warn = (kind: WarningKind, line: number | null, message: string): void =>
    void capture.warnings.push({ kind, file: file.name, line, message });
  if (OWN_OUTPUT.test(file.head)) {
    warn("irrelevant", null, "a file that hangdog wrote, not one from a device");
    return;
  }
  const context: ParseContext = {
    file: file.name,
    ...shared,
    kinds: new Set(),
    warn: (at, message, kind = "incomplete") => {
      if (++warnings <= MOST_WARNINGS_A_FILE) warn(kind, at.line, message);
    },
  };
  const importer = importers.find((each) => each.claims(file));
  const lines = await (importer ? importer.read(file, context) : scanText(file, context));
  if (lines === null) return;
  if (warnings > MOST_WARNINGS_A_FILE)
    warn("incomplete", null, `${warnings - MOST_WARNINGS_A_FILE} more damaged parts`);
  if (context.kinds.size === 0)
    warn("irrelevant", null, "no log, thread dump, dropbox entry or binder state found in it");
  else capture.sources.push({ file: file.name, kinds: [...context.kinds].sort(), encoding: file.encoding, lines });
}

function nothingReadable({ warnings }: Capture): HangdogError {
  const reasons = warnings.slice(0, MOST_REASONS).map(({ file, message }) => `${file}: ${message}`);
  if (warnings.length > MOST_REASONS) reasons.push(`and ${warnings.length - MOST_REASONS} more`);
  return new HangdogError(
    reasons.length === 1 ? reasons[0] : ["nothing readable in the input", ...reasons].join("\n  "),
  );
}

/** `ownImporters` claim files for the caller, before any other form is tried. */
export async function readCapture(
  files: readonly InputFile[],
  limits?: Partial<Limits>,
  ownImporters: readonly FileImporter[] = [],
): Promise<Capture> {
  const capture = newCapture();
  const budget = new Budget(limits);
  const rotatedLogs = new RotatedLogs();
  await walkInputs(files, {
    budget,
    warn: (warning) => capture.warnings.push(warning),
    visit: (file) => readTextFile(file, { capture, budget, rotatedLogs }, [...ownImporters, ...FILE_IMPORTERS]),
  });
  if (capture.sources.length === 0) throw nothingReadable(capture);
  rotatedLogs.join(capture);
  return capture;
}

import { HangdogError } from "../base/errors.js";
import type { Limits } from "../base/limits.js";
import { isPackedByDumpstate } from "../input/bugreport-layout.js";
import { isNamedForHang, nothingIn } from "../input/evidence-names.js";
import { canReread, type InputFile } from "../input/input-file.js";
import { readingBudget } from "../input/lines.js";
import { type TextFile, walkInputs } from "../input/walk.js";
import { type Capture, newCapture } from "../model/capture.js";
import { lineInFile } from "../model/source.js";
import type { WarningKind } from "../model/warning.js";
import type { ParseContext } from "./context.js";
import type { FileImporter } from "./importer.js";
import { withoutRepeatedTriggers } from "./logcat/repeats.js";
import { RotatedLogs } from "./logcat/rotation.js";
import { nameLoneStacks } from "./lone-stacks.js";
import { scanText } from "./scan.js";
import { StretchKeeper } from "./stretches/keeper.js";
import { BoundedStore, type StretchStore } from "./stretches/store.js";
import { UnreadHangs } from "./unread-hangs.js";

const MOST_WARNINGS_A_FILE = 20;
const MOST_REASONS = 5;

function amountOfEvidence({ traceSets, events, listedEntries }: Capture): number {
  return traceSets.length + events.length + listedEntries.length;
}

/** Returns false for a file that is no evidence itself. */
async function readTextFile(
  file: TextFile,
  shared: Pick<ParseContext, "capture" | "budget" | "rotatedLogs" | "unread" | "keeper">,
  importers: readonly FileImporter[],
): Promise<boolean> {
  const { capture } = shared;
  let warnings = 0;
  const warn = (kind: WarningKind, line: number | null, message: string): void =>
    void capture.warnings.push({ kind, file: file.name, line, message });
  const context: ParseContext = {
    file: file.name,
    ...shared,
    kinds: new Set(),
    warn: (at, message, kind = "incomplete") => {
      if (++warnings <= MOST_WARNINGS_A_FILE) warn(kind, lineInFile(at.line), message);
    },
  };
  const importer = importers.find((each) => each.claims(file));
  const before = amountOfEvidence(capture);
  const lines = await (importer ? importer.read(file, context) : scanText(file, context));
  if (lines === null) return false;
  if (warnings > MOST_WARNINGS_A_FILE)
    warn("incomplete", null, `${warnings - MOST_WARNINGS_A_FILE} more damaged parts`);
  if (context.kinds.size === 0)
    capture.warnings.push(nothingIn(file.name, "no log, thread dump, dropbox entry or binder state found in it"));
  else {
    capture.sources.push({ file: file.name, kinds: [...context.kinds].sort(), encoding: file.encoding, lines });
    if (isNamedForHang(file.name) && amountOfEvidence(capture) === before)
      capture.warnings.push(nothingIn(file.name, "no thread dump found in it"));
  }
  return true;
}

function nothingReadable(
  { warnings, systemTraces }: Capture,
  claimed: readonly string[],
  profiles: readonly string[],
): HangdogError {
  const all = [
    ...warnings.map(({ file, line, message, text }) =>
      text === undefined ? `${file}: ${message}` : `${file}:${line}: ${message}: ${text.trim()}`,
    ),
    ...systemTraces.map((file) => `${file}: a Perfetto trace, which hangdog does not read; open it at ui.perfetto.dev`),
    ...profiles.map(
      (file) => `${file}: a heap dump or a CPU profile, which hangdog does not read; open it in Android Studio`,
    ),
    ...claimed.map((file) => `${file}: holds only names for frames; pass it together with the dump or log`),
  ];
  const reasons = all.slice(0, MOST_REASONS);
  if (all.length > MOST_REASONS) reasons.push(`and ${all.length - MOST_REASONS} more`);
  return new HangdogError(
    reasons.length === 1 ? reasons[0] : ["nothing readable in the input", ...reasons].join("\n  "),
  );
}

/** `ownImporters` claim files for the caller, before any other form is tried. */
export async function readCapture(
  files: readonly InputFile[],
  limits?: Partial<Limits>,
  ownImporters: readonly FileImporter[] = [],
  chosenStore?: StretchStore,
): Promise<Capture> {
  const capture = newCapture();
  const budget = readingBudget(limits);
  const rotatedLogs = new RotatedLogs();
  const unread = new UnreadHangs();
  const store = chosenStore ?? new BoundedStore((await canReread(files)) ? "rereadable" : "stream");
  const claimed: string[] = [];
  const profiles: string[] = [];
  await walkInputs(files, {
    budget,
    warn: (warning) => capture.warnings.push(warning),
    systemTrace: (name) => capture.systemTraces.push(name),
    profile: (name) => profiles.push(name),
    async visit(file) {
      const keeper = new StretchKeeper(file.name, capture, store);
      if (!(await readTextFile(file, { capture, budget, rotatedLogs, unread, keeper }, ownImporters)))
        claimed.push(file.name);
    },
  });
  rotatedLogs.join(capture);
  capture.events = withoutRepeatedTriggers(capture);
  nameLoneStacks(capture);
  const unreadHangs = unread.warnings(capture);
  const suspect = new Set(unreadHangs.map(({ file }) => file));
  const others = capture.warnings.filter(({ kind, file }) => kind !== "irrelevant" || !suspect.has(file));
  capture.warnings = [...unreadHangs, ...others];
  if (capture.sources.length === 0) throw nothingReadable(capture, claimed, profiles);
  capture.warnings = capture.warnings.filter(
    ({ kind, file }) => kind !== "irrelevant" || !isPackedByDumpstate(file ?? ""),
  );
  return capture;
}

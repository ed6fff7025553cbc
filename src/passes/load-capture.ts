import type { Limits } from "../base/limits.js";
import type { InputFile } from "../input/input-file.js";
import type { Capture } from "../model/capture.js";
import { type GivenNames, NameSources } from "../names/name-sources.js";
import { readCapture } from "../parse/read-capture.js";
import { alignClocks } from "./align-clocks.js";
import { attachKernelFrames } from "./attach-kernel-frames.js";
import { dropCopies } from "./drop-copies.js";
import { markRoutineDumps } from "./mark-routine-dumps.js";
import { markServerDumps } from "./mark-server-dumps.js";
import { nameLoggedStacks } from "./name-logged-stacks.js";

/** Reads the files and runs the passes, in order. Nothing changes the capture after this. */
export async function loadCapture(
  files: readonly InputFile[],
  limits?: Partial<Limits>,
  { mappings, lookUpSymbols }: GivenNames = {},
): Promise<Capture> {
  const names = new NameSources(mappings);
  const capture = await readCapture(files, limits, names.importers());
  nameLoggedStacks(capture);
  alignClocks(capture);
  dropCopies(capture);
  markRoutineDumps(capture);
  markServerDumps(capture);
  attachKernelFrames(capture);
  if (names.mappings.length > 0) (await import("./retrace.js")).retrace(capture, names.mappings);
  if (lookUpSymbols || names.keptSymbols.size > 0)
    await (await import("./symbolize.js")).symbolize(capture, lookUpSymbols, names.keptSymbols);
  return capture;
}

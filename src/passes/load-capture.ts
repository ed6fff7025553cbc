import type { Limits } from "../base/limits.js";
import type { Input, InputFile } from "../input/resolve.js";
import type { Capture } from "../model/capture.js";
import { NameSources } from "../names/name-sources.js";
import { readCapture } from "../parse/read-capture.js";
import { alignClocks } from "./align-clocks.js";
import { attachKernelFrames } from "./attach-kernel-frames.js";
import { dropCopies } from "./drop-copies.js";
import { markRoutineDumps } from "./mark-routine-dumps.js";

/** How the input is read. Every command passes these on whole, and a worker thread gets a copy. */
export interface InputOptions {
  limits?: Partial<Limits>;
  /** R8 or ProGuard mappings; or folders or archives of them. */
  mapping?: Input | readonly Input[];
  /** Folders of unstripped libraries; or such libraries, or zips of them. */
  symbols?: string | readonly string[];
  /** The path of llvm-symbolizer, where it is neither on the PATH nor in an NDK. */
  symbolizer?: string;
}

/** Reads the files and runs the passes, in order. Nothing changes the capture after this. */
export async function loadCapture(files: readonly InputFile[], options: InputOptions = {}): Promise<Capture> {
  const names = await NameSources.given(options);
  const capture = await readCapture(files, options.limits, names.importers(files));
  alignClocks(capture);
  dropCopies(capture);
  markRoutineDumps(capture);
  attachKernelFrames(capture);
  if (names.mappings.length > 0) (await import("./retrace.js")).retrace(capture, names.mappings);
  if (options.symbols?.length || names.keptSymbols.size > 0)
    await (await import("./symbolize.js")).symbolize(capture, options, names.keptSymbols);
  return capture;
}

import type { Limits } from "../base/limits.js";
import type { InputFile } from "../input/resolve.js";
import type { Capture } from "../model/capture.js";
import { readCapture } from "../parse/read-capture.js";
import { alignClocks } from "./align-clocks.js";
import { attachKernelFrames } from "./attach-kernel-frames.js";
import { dropCopies } from "./drop-copies.js";
import { markRoutineDumps } from "./mark-routine-dumps.js";

/** How the input is read. Every command passes these on whole, and a worker thread gets a copy. */
export interface InputOptions {
  limits?: Partial<Limits>;
}

/** Reads the files and runs the passes, in order. Nothing changes the capture after this. */
export async function loadCapture(files: readonly InputFile[], options: InputOptions = {}): Promise<Capture> {
  const capture = await readCapture(files, options.limits);
  alignClocks(capture);
  dropCopies(capture);
  markRoutineDumps(capture);
  attachKernelFrames(capture);
  return capture;
}

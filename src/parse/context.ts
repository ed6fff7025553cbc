import type { Capture } from "../model/capture.js";
import type { Budget } from "../model/limits.js";
import type { Quote } from "../model/source.js";

export type SourceKind =
  "bugreport" | "logcat" | "logcat-json" | "traces" | "dropbox" | "binder" | "kernel" | "descriptors";

/** What every reader of one file shares. */
export interface ParseContext {
  file: string;
  capture: Capture;
  budget: Budget;
  kinds: Set<SourceKind>;
  warn: (at: Quote, message: string) => void;
}

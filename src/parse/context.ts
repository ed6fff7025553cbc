import type { Budget } from "../base/limits.js";
import type { Capture } from "../model/capture.js";
import type { Quote } from "../model/source.js";
import type { WarningKind } from "../model/warning.js";
import type { RotatedLogs } from "./logcat/rotation.js";
import type { StretchKeeper } from "./stretches/keeper.js";
import type { UnreadHangs } from "./unread-hangs.js";

export type SourceKind =
  | "bugreport"
  | "logcat"
  | "logcat-json"
  | "traces"
  | "dropbox"
  | "binder"
  | "kernel"
  | "kernel-stack"
  | "load"
  | "descriptors"
  | "export"
  | "remarks";

/** What every reader of one file shares. */
export interface ParseContext {
  file: string;
  capture: Capture;
  budget: Budget;
  rotatedLogs: RotatedLogs;
  unread: UnreadHangs;
  keeper: StretchKeeper;
  kinds: Set<SourceKind>;
  /** The kind is `incomplete` unless told. */
  warn: (at: Quote, message: string, kind?: WarningKind) => void;
}

import type { BinderState } from "./binder.js";
import type { DropboxEntry, KernelTask, TraceSet } from "./dump.js";
import type { LogEvent } from "./log.js";
import type { Source } from "./report.js";
import type { Quote, Warning } from "./source.js";
import type { Instant } from "./time.js";

export interface BugreportHeader {
  file: string;
  time: Instant | null;
  fingerprint: string | null;
  /** ro.hw_timeout_multiplier. */
  multiplier: number | null;
  /** The header lines and every section title. */
  framing: Quote[];
}

/** Everything worth keeping from the files of one device. */
export interface Capture {
  traceSets: TraceSet[];
  events: LogEvent[];
  binderStates: BinderState[];
  kernelTasks: KernelTask[];
  /** Hang entries that a dropbox listing names without their body. */
  listedEntries: DropboxEntry[];
  bugreports: BugreportHeader[];
  logRecords: number;
  dropboxEntries: number;
  sources: Source[];
  warnings: Warning[];
}

export function newCapture(): Capture {
  return {
    traceSets: [],
    events: [],
    binderStates: [],
    kernelTasks: [],
    listedEntries: [],
    bugreports: [],
    logRecords: 0,
    dropboxEntries: 0,
    sources: [],
    warnings: [],
  };
}

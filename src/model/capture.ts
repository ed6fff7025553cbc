import type { Instant } from "../base/time.js";
import type { BinderState } from "./binder.js";
import type { DropboxEntry, KernelTask, TraceSet } from "./dump.js";
import type { LogEvent, Remark } from "./log.js";
import type { Quote, Source } from "./source.js";
import type { Warning } from "./warning.js";

export interface BugreportHeader {
  file: string;
  time: Instant | null;
  fingerprint: string | null;
  /** ro.hw_timeout_multiplier. */
  multiplier: number | null;
  /** The header lines and every section title. */
  framing: Quote[];
}

/** The open descriptors of one process that point at one kind of thing. It quotes the first. */
export interface DescriptorTally extends Quote {
  pid: number;
  kind: string;
  count: number;
}

/** Everything worth keeping from the files of one device. */
export interface Capture {
  traceSets: TraceSet[];
  events: LogEvent[];
  /** In the order of each file. */
  remarks: Remark[];
  binderStates: BinderState[];
  kernelTasks: KernelTask[];
  /** Hang entries that a dropbox listing names without their body. */
  listedEntries: DropboxEntry[];
  bugreports: BugreportHeader[];
  descriptors: Map<string, DescriptorTally>;
  logRecords: number;
  dropboxEntries: number;
  sources: Source[];
  warnings: Warning[];
}

export function newCapture(): Capture {
  return {
    traceSets: [],
    events: [],
    remarks: [],
    binderStates: [],
    kernelTasks: [],
    listedEntries: [],
    bugreports: [],
    descriptors: new Map(),
    logRecords: 0,
    dropboxEntries: 0,
    sources: [],
    warnings: [],
  };
}

import type { Instant } from "../base/time.js";
import type { BinderState } from "./binder.js";
import type { DropboxEntry, KernelTask, TraceSet } from "./dump.js";
import type { SystemLoad } from "./load.js";
import type { LogEvent, Remark } from "./log.js";
import type { LogStretch } from "./log-stretch.js";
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

/** What a mapping or a symbol file said of a frame that it named. */
export interface NameRecord extends Quote {
  /** The file that an incident folder keeps it in, and how that begins. */
  keptAs: string;
  header: string;
  /** The entries that name this frame. */
  entries: string[];
}

/** Everything worth keeping from the files of one device. */
export interface Capture {
  traceSets: TraceSet[];
  events: LogEvent[];
  /** All lines of the logs, unparsed, in the order of the input. */
  logStretches: LogStretch[];
  /** In the order of each file. */
  remarks: Remark[];
  binderStates: BinderState[];
  kernelTasks: KernelTask[];
  /** Hang entries that a dropbox listing names without their body. */
  listedEntries: DropboxEntry[];
  /** CPU tables and pressure figures that came with no dump or report. */
  loneLoads: SystemLoad[];
  bugreports: BugreportHeader[];
  descriptors: Map<string, DescriptorTally>;
  names: NameRecord[];
  /** The Perfetto traces among the files, which are not read. */
  systemTraces: string[];
  /** Whether some line numbers have a fraction. */
  hasPartLines: boolean;
  logRecords: number;
  dropboxEntries: number;
  sources: Source[];
  warnings: Warning[];
}

export function newCapture(): Capture {
  return {
    traceSets: [],
    events: [],
    logStretches: [],
    remarks: [],
    binderStates: [],
    kernelTasks: [],
    listedEntries: [],
    loneLoads: [],
    bugreports: [],
    descriptors: new Map(),
    names: [],
    systemTraces: [],
    hasPartLines: false,
    logRecords: 0,
    dropboxEntries: 0,
    sources: [],
    warnings: [],
  };
}

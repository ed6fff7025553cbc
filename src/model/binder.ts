import type { Quote } from "./source.js";

export interface Transaction extends Quote {
  id: number;
  fromPid: number;
  fromTid: number;
  toPid: number;
  /** 0 while no thread has taken the call. The Rust driver does not print it. */
  toTid: number | null;
  code: number;
  oneway: boolean;
  elapsedMs: number | null;
}

export interface BinderThread {
  tid: number;
  /** The driver's looper flags. */
  looper: number;
  /** Nested calls, innermost first. */
  calls: { direction: "outgoing" | "incoming"; transaction: Transaction }[];
  header: Quote;
}

/** One process in one binder context. */
export interface BinderProcess {
  pid: number;
  context: string | null;
  threads: BinderThread[];
  pending: Transaction[];
  pool: { started: number; max: number; ready: number | null } | null;
  framing: Quote[];
}

export interface LoggedTransaction extends Quote {
  fromPid: number;
  toPid: number;
  failed: boolean;
}

export interface BinderState {
  file: string;
  /** A bugreport's binder sections show the moment of the report, not that of the hang. */
  atReportTime: boolean;
  processes: BinderProcess[];
  log: LoggedTransaction[];
}

export function transactionsOf(process: BinderProcess): Transaction[] {
  return [...process.threads.flatMap((thread) => thread.calls.map((call) => call.transaction)), ...process.pending];
}

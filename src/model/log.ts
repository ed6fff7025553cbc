import type { ProcessDump } from "./dump.js";
import type { SystemLoad } from "./load.js";
import type { Quote } from "./source.js";
import type { Instant } from "./time.js";

/** Fields that a logcat format leaves out are null. */
export interface LogRecord extends Quote {
  time: Instant | null;
  pid: number | null;
  tid: number | null;
  level: string | null;
  tag: string | null;
  message: string;
  /** Where its prefix starts, in formats that print that above the message. */
  prefix?: Quote;
}

export type LogEventKind =
  | "early-dump"
  | "overdue"
  | "kill"
  | "goodbye"
  | "spared"
  | "pause"
  | "resume"
  | "timeout-setting"
  | "hang-request"
  | "dump-file"
  | "server-start"
  | "server-exit"
  | "anr-event"
  | "anr-report"
  | "slow-message"
  | "contention"
  | "lock-sample"
  | "binder-sample"
  | "pool-starved"
  | "binder-failure"
  | "service-wait"
  | "service-fault"
  | "low-memory"
  | "fence-timeout"
  /** Any other line that system_server wrote shortly before its Watchdog spoke. */
  | "activity"
  /** The last line of a system_server whose Watchdog spoke. */
  | "last-seen";

/** The lines that declare a hang, each of which comes with a dump. */
export const TRIGGERS = new Set<LogEventKind>(["early-dump", "overdue", "kill", "anr-event", "anr-report"]);

export interface LogEvent extends LogRecord {
  kind: LogEventKind;
  /** What the line is about: a subject, a service, a checker, a pid. */
  detail: string;
  durationMs: number | null;
  /** With a kill: the stacks printed after it. */
  stacks?: ProcessDump;
  anr?: AnrFacts;
}

export interface AnrFacts {
  pid: number | null;
  process: string;
  reason: string | null;
  load: SystemLoad | null;
  /** The block's PID and Reason lines. */
  lines: Quote[];
}

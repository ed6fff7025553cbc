import type { Instant } from "../base/time.js";
import type { LogEventKind, RemarkKind } from "../log-lines/table.js";
import type { ProcessDump } from "./dump.js";
import type { SystemLoad } from "./load.js";
import type { Quote } from "./source.js";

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
  /** Set in a bugreport's LAST LOGCAT and LAST KMSG. */
  previousBoot?: boolean;
}

export interface LogEvent extends LogRecord {
  kind: LogEventKind;
  /** What the line is about: a subject, a service, a checker, a pid. */
  detail: string;
  durationMs: number | null;
  /** The other named groups of its pattern. */
  fields: Readonly<Record<string, string | undefined>>;
  /** With a kill: the stacks printed after it. */
  stacks?: ProcessDump;
  anr?: AnrFacts;
  /** The further lines that its text was wrapped over. */
  folds?: Quote[];
}

const DEVICE_TAG = /^(?:Watchdog|ActivityManager|am_anr)$/i;

/** Whether a trigger has nothing but its words to show for it, as in a title, a note or another program's log. */
export function isMention({ tag, pid, stacks, anr }: LogEvent): boolean {
  return pid === null && !DEVICE_TAG.test(tag ?? "") && !stacks && !anr?.pid && !anr?.lines.length;
}

export interface AnrFacts {
  pid: number | null;
  /** Empty for a report whose first line is lost. */
  process: string;
  reason: string | null;
  load: SystemLoad | null;
  /** The block's PID and Reason lines. */
  lines: Quote[];
}

export function newAnrFacts(process: string, pid: number | null = null, reason: string | null = null): AnrFacts {
  return { pid, process, reason, load: null, lines: [] };
}

/** A line that states one fact. It has no time or pid: it belongs to whatever it stands in or beside. */
export interface Remark extends Quote {
  kind: RemarkKind;
  fields: LogEvent["fields"];
}

/** The time of day that a line shows, even where no date makes an instant of it. */
export function shownTime({ text }: Quote): string | undefined {
  return /\d\d:\d\d:\d\d/.exec(text)?.[0];
}

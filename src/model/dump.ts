import { groupBy } from "../base/collections.js";
import type { Instant } from "../base/time.js";
import type { BinderState } from "./binder.js";
import type { Frame, LockNote, StackEntry } from "./frame.js";
import type { SystemLoad } from "./load.js";
import type { Quote, Span } from "./source.js";

/** Totals since the thread began. Only the difference between two dumps describes a hang. */
export interface CpuCounters extends Quote {
  runMs: number;
  /** Null where the kernel keeps no schedstat and `runMs` comes from ticks. */
  queuedMs: number | null;
  slices: number | null;
}

export interface Thread {
  name: string;
  /** The runtime's own id, valid in one dump of one process. */
  tid: number | null;
  sysTid: number | null;
  /** The runtime's state, as printed. */
  state: string | null;
  kernelState: string | null;
  counters: CpuCounters | null;
  /** The line that counts a suspension by a debugger. */
  debugSuspension: Quote | null;
  /** Each list is innermost first. */
  kernel: Frame[];
  native: Frame[];
  java: Frame[];
  locks: LockNote[];
  /** Whether its dump breaks off inside it, or some of its frames are marked as left out. */
  isCut: boolean;
  /** A line above or right under its top frame that could not be read, and may have shown a wait. */
  unreadTop?: Quote;
  /** Set where it has no header, and its frames do not say which thread it is. */
  isNameGuessed?: boolean;
  header: Quote;
  lastLine: number;
}

/** A console's own finding that these threads wait for each other. Their stacks need not be in the input. */
export interface StatedDeadlock {
  quote: Quote;
  threads: { name: string; tid: number | null }[];
}

export interface ProcessDump {
  /** `channels` is a Waiting Channels block; `log` is the stacks that follow the Watchdog's kill line. */
  kind: "java" | "native" | "channels" | "log";
  pid: number | null;
  name: string | null;
  time: Instant | null;
  uptimeMs: number | null;
  fingerprint: string | null;
  threads: Thread[];
  /** Threads may be missing: it is a paste or a console's export, lacks its start or end, or has fewer than it counts. */
  isPartial: boolean;
  /** It has no name, and stands under a Watchdog subject or a dropbox head of system_server. */
  isUnderServerHead?: true;
  statedDeadlocks: StatedDeadlock[];
  span: Span;
  /** The lines that frame the threads: header, command line, end. */
  framing: Quote[];
  /** Set when a receiver's goAsync shows in the runtime's Debug Store. */
  goAsync: Quote | null;
}

/** One thread's stack as the kernel printed it, apart from any process dump. */
export interface KernelTask {
  /** 0 for a saved stack that names no thread. */
  sysTid: number;
  /** The kernel's name for the thread: at most 15 characters. */
  name: string | null;
  state: string | null;
  frames: Frame[];
  time: Instant | null;
  header: Quote;
  previousBoot: boolean;
  /** Whether the hung-task detector reported it. */
  isHung: boolean;
  ppid?: number | null;
  tgid?: number | null;
  /** When the kernel log that holds it ends. */
  logEnd?: Instant | null;
  /** Whether someone saved it from /proc, and so meant it for a thread of the hang. */
  isSaved?: boolean;
  /** Whether it is a saved one that fits no thread. */
  isUntied?: boolean;
}

export interface DropboxEntry {
  tag: string | null;
  time: Instant | null;
  process: string | null;
  pid: number | null;
  fingerprint: string | null;
  header: Quote;
}

export interface Stated extends Quote {
  value: string;
}

/** The dumps that Android took for one reason, one after another, with what it wrote around them. */
export interface TraceSet {
  file: string;
  /** `routine` is a dump of all processes taken for a bugreport; `anr-folder` is what one found in /data/anr. */
  origin: "bare" | "anr-folder" | "routine";
  dropbox: DropboxEntry | null;
  /** The console or tool that wrote it, such as `Play Console`; null for a device's own dump. */
  exportedBy: string | null;
  /** Whether that tool, or a heading, reports it as an ANR. A debugger's dump is only a snapshot. */
  isReportedAnr: boolean;
  subject: Stated | null;
  watchdogType: Stated | null;
  /** The newest half_watchdog of the CriticalEventLog, and how long before this dump it was. */
  earlyDumpRecord: { quote: Quote; agoMs: number } | null;
  hasCriticalEventLog: boolean;
  /** When that log was printed, which is when the subject was built. */
  criticalLogAt: Instant | null;
  /** The first process that it says it set out to dump, from Android 14 on. */
  firstPid: number | null;
  dumps: ProcessDump[];
  /** The Watchdog's kernel-stack section, which only its final dump has. */
  kernelSection: { header: Quote; tasks: KernelTask[] } | null;
  binder: BinderState | null;
  load: SystemLoad | null;
  truncated: Quote | null;
  /** Section titles and preamble lines that say what the set is. */
  framing: Quote[];
  /** The same dumps elsewhere in the input. */
  copies: TraceSet[];
}

export function newThread(name: string, header: Quote): Thread {
  return {
    name,
    tid: null,
    sysTid: null,
    state: null,
    kernelState: null,
    counters: null,
    debugSuspension: null,
    kernel: [],
    native: [],
    java: [],
    locks: [],
    isCut: false,
    header,
    lastLine: header.line,
  };
}

export function newDump(kind: ProcessDump["kind"], { file, line }: Quote): ProcessDump {
  return {
    kind,
    pid: null,
    name: null,
    time: null,
    uptimeMs: null,
    fingerprint: null,
    threads: [],
    isPartial: kind === "log",
    statedDeadlocks: [],
    span: { file, first: line, last: line },
    framing: [],
    goAsync: null,
  };
}

export function newTraceSet(file: string, origin: TraceSet["origin"]): TraceSet {
  return {
    file,
    origin,
    dropbox: null,
    exportedBy: null,
    isReportedAnr: false,
    subject: null,
    watchdogType: null,
    earlyDumpRecord: null,
    hasCriticalEventLog: false,
    criticalLogAt: null,
    firstPid: null,
    dumps: [],
    kernelSection: null,
    binder: null,
    load: null,
    truncated: null,
    framing: [],
    copies: [],
  };
}

/** Uptime is the Watchdog's own clock: it stops in sleep, and nobody sets it. */
export function uptimeBetween(from: ProcessDump | undefined, to: ProcessDump | undefined): number | null {
  return from?.uptimeMs && to?.uptimeMs ? to.uptimeMs - from.uptimeMs : null;
}

export function hasStack(thread: Thread): boolean {
  return thread.java.length > 0 || thread.native.length > 0;
}

/** Innermost first, as a dump prints them. */
export function allFrames(thread: Thread): Frame[] {
  return [...thread.kernel, ...thread.native, ...thread.java];
}

export function userFrames(thread: Thread): Frame[] {
  return [...thread.native, ...thread.java];
}

/** All frames, innermost first, with each lock note under its frame. */
export function stackEntries({ kernel, native, java, locks }: Thread): StackEntry[] {
  const notes = groupBy(locks, (note) => Math.min(note.frame, java.length - 1));
  return [
    ...kernel,
    ...native,
    ...(notes.get(-1) ?? []),
    ...java.flatMap((frame, index) => [frame, ...(notes.get(index) ?? [])]),
  ];
}

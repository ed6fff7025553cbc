import { parseSubject } from "../../grammars/subject.js";
import { heldLocks } from "../android/activity.js";
import { checkerOf, HEARTBEAT_SUBJECT, releaseOfFingerprint } from "../android/releases.js";
import { isSystemServer, isTakingDump, threadsNamed } from "../android/threads.js";
import { elapsed, type Instant, isWithin, SECOND } from "../base/time.js";
import { isDeferred } from "../model/deferred.js";
import { type ProcessDump, type Thread, type TraceSet, uptimeBetween } from "../model/dump.js";
import type { LogEvent } from "../model/log.js";
import type { BlockedChecker } from "../model/subject.js";
import { subjectDump } from "./episode.js";

type Phase = "early" | "final" | "unknown";

/** A log line or a dump of the Watchdog's. */
export interface WatchdogMark {
  /** `sysrq` is a step between the final dump and the decision to kill. */
  phase: Phase | "sysrq" | "kill" | "spared";
  pid: number | null;
  time: Instant | null;
  subject: string;
  named: BlockedChecker[];
  /** The timeout in force, of the checkers that have none of their own. */
  timeoutMs: number;
  event?: LogEvent;
  set?: TraceSet;
  dump?: ProcessDump;
}

export type TimeoutInForce = (pid: number | null, time: Instant | null) => number;

/** The early dump's log line and its traces header are this close; two early dumps are two rounds apart. */
export const SAME_DUMP_MS = 25 * SECOND;
/** A subject's seconds are rounded down, and its dump begins a little after it. */
const SAME_PROBE_MS = 5 * SECOND;
const WATCHDOG_SUBJECT = /^(?:Blocked in (?:handler|monitor) |Open FD high water)/;
const PHASE_OF_EVENT: Partial<Record<LogEvent["kind"], WatchdogMark["phase"]>> = {
  "early-dump": "early",
  overdue: "final",
  "sysrq-failure": "sysrq",
  kill: "kill",
  spared: "spared",
};

export function isWatchdogLine({ kind }: LogEvent): boolean {
  return kind in PHASE_OF_EVENT;
}

export function markOfLine(event: LogEvent, timeoutAt: TimeoutInForce): WatchdogMark {
  const { pid, time } = event;
  const phase = PHASE_OF_EVENT[event.kind] ?? "unknown";
  const subject = phase === "spared" ? "" : event.detail;
  return { phase, pid, time, subject, named: parseSubject(subject), timeoutMs: timeoutAt(pid, time), event };
}

export function timeoutOfChecker(thread: string, { timeoutMs }: WatchdogMark): number {
  return checkerOf(thread)?.fixedTimeoutMs ?? timeoutMs;
}

export function longestTimeout(mark: WatchdogMark): number {
  return mark.named.reduce((most, { thread }) => Math.max(most, timeoutOfChecker(thread, mark)), mark.timeoutMs);
}

/** Whether the later subject has gone on counting from a probe of the earlier one. */
export function countsOn(earlier: WatchdogMark, later: WatchdogMark): boolean {
  const gap = uptimeBetween(earlier.dump, later.dump) ?? elapsed(earlier.time, later.time);
  if (gap === null || gap <= SAME_PROBE_MS) return false;
  const before = new Map(earlier.named.map(({ thread, seconds }) => [thread, seconds]));
  return later.named.some(({ thread, seconds }) => {
    const then = before.get(thread);
    return seconds && then && Math.abs((seconds - then) * SECOND - gap) <= SAME_PROBE_MS;
  });
}

function watchdogThreadIn(dump: ProcessDump | undefined): Thread | undefined {
  return dump?.kind === "java" && !isDeferred(dump) ? threadsNamed(dump, "watchdog").find(isTakingDump) : undefined;
}

/** What a subject says of its dump. Only Android 13 prints the same one for both. */
function phaseOfSubject(mark: WatchdogMark, set: TraceSet, release: number | null): Phase {
  const timed = mark.named.filter((checker) => checker.seconds !== null);
  if (timed.length > 0) {
    const isOverdue = (checker: BlockedChecker): boolean =>
      ((checker.seconds ?? 0) + 1) * SECOND > timeoutOfChecker(checker.thread, mark);
    return timed.some(isOverdue) ? "final" : "early";
  }
  if (mark.subject === "") return "early";
  if (!set.hasCriticalEventLog) return release === 13 ? "unknown" : "final";
  return isWithin(set.earlyDumpRecord?.agoMs ?? null, SAME_DUMP_MS, 1.5 * longestTimeout(mark)) ? "final" : "unknown";
}

function phaseOfSet(mark: WatchdogMark, set: TraceSet): Phase {
  const declared = set.dropbox?.tag ?? set.watchdogType?.value;
  if (declared) return declared.endsWith("pre_watchdog") ? "early" : "final";
  const release = releaseOfFingerprint(mark.dump?.fingerprint ?? set.dropbox?.fingerprint ?? null);
  if (set.subject) return phaseOfSubject(mark, set, release);
  if (set.kernelSection) return "final";
  // From 4.4 to 11 the early dump runs under the Watchdog's own lock; up to 10 only the final one has the phone process.
  const watchdog = watchdogThreadIn(mark.dump);
  if (watchdog && heldLocks(watchdog).some((lock) => lock.type === "com.android.server.Watchdog")) return "early";
  const hasPhone = set.origin !== "routine" && set.dumps.some((other) => other.name === "com.android.phone");
  return hasPhone && (release ?? 0) <= 10 ? "final" : "unknown";
}

/** Null if the Watchdog did not take these dumps. */
export function markOfSet(set: TraceSet, timeoutAt: TimeoutInForce): WatchdogMark | null {
  const subject = set.subject?.value ?? "";
  const first =
    set.origin === "routine"
      ? set.dumps.find((each) => each.kind === "java" && isSystemServer(each))
      : subjectDump(set);
  const tag = set.dropbox?.tag;
  const isDeclared = tag ? tag.endsWith("_watchdog") : set.watchdogType !== null || WATCHDOG_SUBJECT.test(subject);
  const isRecognised =
    !tag && (subject === "" || HEARTBEAT_SUBJECT.test(subject)) && (set.kernelSection || watchdogThreadIn(first));
  if (!isDeclared && !isRecognised) return null;
  const dump = first && (isSystemServer(first) || first.name === null) ? first : undefined;
  const pid = dump?.pid ?? null;
  const time = dump?.time ?? set.dropbox?.time ?? null;
  const named = parseSubject(subject);
  const mark: WatchdogMark = {
    phase: "unknown",
    pid,
    time,
    subject,
    named,
    timeoutMs: timeoutAt(pid, time),
    set,
    dump,
  };
  return { ...mark, phase: phaseOfSet(mark, set) };
}

import { parseSubject } from "../../grammars/subject.js";
import { heldLocks } from "../android/activity.js";
import { CHECKERS, DEFAULT_TIMEOUT_MS, HEARTBEAT_SUBJECT, releaseOfFingerprint } from "../android/releases.js";
import { isSystemServer, isTakingDump, threadsNamed } from "../android/threads.js";
import { isPresent } from "../base/collections.js";
import { elapsed, type Instant, isWithin, MINUTE, SECOND } from "../base/time.js";
import type { Capture } from "../model/capture.js";
import { isDeferred } from "../model/deferred.js";
import type { ProcessDump, Thread, TraceSet } from "../model/dump.js";
import type { LogEvent } from "../model/log.js";
import { subjectDump } from "./episode.js";
import { inLogOrder } from "./event-index.js";
import { type JoinRules, joinSightings, type Sighting } from "./joining.js";

export type Phase = "early" | "final" | "unknown";

/** A log line or a dump of the Watchdog's. */
export interface Mark {
  phase: Phase | "kill" | "spared";
  time: Instant | null;
  subject: string;
  event?: LogEvent;
  set?: TraceSet;
  dump?: ProcessDump;
}

export interface WatchdogSighting extends Sighting {
  marks: Mark[];
}

/** The early dump's log line and its traces header are this close; two early dumps are two rounds apart. */
export const SAME_DUMP_MS = 25 * SECOND;
/** From one step of a hang to the next, with a slow dump and a vendor's sleeps. */
const LONGEST_STEP_MS = 3 * MINUTE;
const LONGEST_STEP_OF_SLOW_CHECKER_MS = 11 * MINUTE;
const WATCHDOG_SUBJECT = /^(?:Blocked in (?:handler|monitor) |Open FD high water)/;
const PHASE_OF_EVENT: Partial<Record<LogEvent["kind"], Mark["phase"]>> = {
  "early-dump": "early",
  overdue: "final",
  kill: "kill",
  spared: "spared",
};

function watchdogThreadIn(dump: ProcessDump | undefined): Thread | undefined {
  return dump?.kind === "java" && !isDeferred(dump) ? threadsNamed(dump, "watchdog").find(isTakingDump) : undefined;
}

/** What a subject says of its dump. Only Android 13 prints the same one for both. */
function phaseOfSubject(set: TraceSet, subject: string, release: number | null): Phase {
  const timed = parseSubject(subject).filter((checker) => checker.seconds !== null);
  if (timed.length > 0) {
    const timeoutOf = (thread: string): number =>
      CHECKERS.find((spec) => spec.thread === thread)?.fixedTimeoutMs ?? DEFAULT_TIMEOUT_MS;
    return timed.some(({ thread, seconds }) => (seconds ?? 0) * SECOND >= timeoutOf(thread)) ? "final" : "early";
  }
  if (subject === "") return "early";
  if (!set.hasCriticalEventLog) return release === 13 ? "unknown" : "final";
  return isWithin(set.earlyDumpRecord?.agoMs ?? null, SAME_DUMP_MS, 90 * SECOND) ? "final" : "unknown";
}

function phaseOfSet(set: TraceSet, dump: ProcessDump | undefined): Phase {
  const declared = set.dropbox?.tag ?? set.watchdogType?.value;
  if (declared) return declared.endsWith("pre_watchdog") ? "early" : "final";
  const release = releaseOfFingerprint(dump?.fingerprint ?? set.dropbox?.fingerprint ?? null);
  if (set.subject) return phaseOfSubject(set, set.subject.value, release);
  if (set.kernelSection) return "final";
  // From 4.4 to 11 the early dump runs under the Watchdog's own lock; up to 10 only the final one has the phone process.
  const watchdog = watchdogThreadIn(dump);
  if (watchdog && heldLocks(watchdog).some((lock) => lock.type === "com.android.server.Watchdog")) return "early";
  const hasPhone = set.origin !== "routine" && set.dumps.some((other) => other.name === "com.android.phone");
  return hasPhone && (release ?? 0) <= 10 ? "final" : "unknown";
}

function sightingOfSet(set: TraceSet): WatchdogSighting | null {
  const subject = set.subject?.value ?? "";
  const dump =
    set.origin === "routine"
      ? set.dumps.find((each) => each.kind === "java" && isSystemServer(each))
      : subjectDump(set);
  const tag = set.dropbox?.tag;
  const isDeclared = tag ? tag.endsWith("_watchdog") : set.watchdogType !== null || WATCHDOG_SUBJECT.test(subject);
  const isRecognised =
    !tag && (subject === "" || HEARTBEAT_SUBJECT.test(subject)) && (set.kernelSection || watchdogThreadIn(dump));
  if (!isDeclared && !isRecognised) return null;
  const own = dump && (isSystemServer(dump) || dump.name === null) ? dump : undefined;
  const time = own?.time ?? set.dropbox?.time ?? null;
  return {
    pid: own?.pid ?? null,
    first: time,
    file: set.file,
    marks: [{ phase: phaseOfSet(set, own), time, subject, set, dump: own }],
  };
}

function timesOf({ marks }: WatchdogSighting, ...phases: Mark["phase"][]): (Instant | null)[] {
  return marks.filter((mark) => phases.includes(mark.phase)).map((mark) => mark.time);
}

/** Whether the next line of one log goes on with the hang before it. The order of lines survives a clock jump. */
function continuesRun({ marks }: WatchdogSighting, { phase, time }: Mark): boolean {
  const last = marks.at(-1) as Mark;
  const gap = elapsed(last.time, time);
  if (last.phase === "kill") return false;
  if (phase === "early") return last.phase === "early" && isWithin(gap, 0, 2 * SECOND);
  if (last.phase === "early") return phase !== "final" || gap === null || gap >= 0;
  return phase !== "final" || gap === null || isWithin(gap, 0, LONGEST_STEP_MS);
}

function sightingsInLogs(events: readonly LogEvent[]): WatchdogSighting[] {
  const sightings: WatchdogSighting[] = [];
  const open = new Map<string, WatchdogSighting>();
  for (const event of events.filter(({ kind }) => kind === "server-start" || kind in PHASE_OF_EVENT).sort(inLogOrder)) {
    const key = `${event.pid} ${event.file}`;
    const phase = PHASE_OF_EVENT[event.kind];
    const run = open.get(key);
    if (!phase) {
      open.delete(key);
      continue;
    }
    const mark = { phase, time: event.time, subject: phase === "spared" ? "" : event.detail, event };
    if (run && continuesRun(run, mark)) run.marks.push(mark);
    else {
      sightings.push({ pid: event.pid, first: event.time, file: event.file, marks: [mark] });
      open.set(key, sightings.at(-1) as WatchdogSighting);
    }
  }
  return sightings;
}

function namesSlowChecker({ subject }: Mark): boolean {
  return CHECKERS.some(({ thread, fixedTimeoutMs }) => fixedTimeoutMs && subject.includes(`(${thread})`));
}

/** How many of a hang's latest marks a new one is compared with. A vetoed kill repeats every round. */
const RECENT_MARKS = 12;

const RULES: JoinRules<WatchdogSighting> = {
  fits(whole, later) {
    const earlier = {
      ...whole,
      marks: [...whole.marks.slice(0, RECENT_MARKS), ...whole.marks.slice(RECENT_MARKS).slice(-RECENT_MARKS)],
    };
    const [killed] = timesOf(earlier, "kill");
    if (killed !== undefined && timesOf(later, "kill").length > 0) return false;
    const gaps = earlier.marks.map((mark) => elapsed(mark.time, later.first)).filter(isPresent);
    if (gaps.length === 0) return earlier.file !== later.file || !earlier.marks[0]?.event || !later.marks[0]?.event;
    if ((elapsed(killed, later.first) ?? 0) > SAME_DUMP_MS) return false;
    const longestStep = later.marks.some(namesSlowChecker) ? LONGEST_STEP_OF_SLOW_CHECKER_MS : LONGEST_STEP_MS;
    if (Math.min(...gaps.map(Math.abs)) > longestStep) return false;
    // There is one early dump a hang, and it comes before OVERDUE.
    const [early] = timesOf(later, "early");
    const isWellAfter = (time: Instant | null): boolean => (elapsed(time, early) ?? 0) > SAME_DUMP_MS;
    return !timesOf(earlier, "early", "final").some(isWellAfter);
  },
  absorb(into, other) {
    for (const mark of other.marks) into.marks.push(mark);
    into.first ??= other.first;
  },
};

export function watchdogSightings(capture: Capture): WatchdogSighting[] {
  return joinSightings(
    [...sightingsInLogs(capture.events), ...capture.traceSets.map(sightingOfSet).filter(isPresent)],
    RULES,
  );
}

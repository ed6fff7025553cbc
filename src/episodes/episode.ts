import { isServerName } from "../android/threads.js";
import { maxBy } from "../base/collections.js";
import { elapsed, type Instant } from "../base/time.js";
import { threadCount } from "../model/deferred.js";
import type { ProcessDump, Stated, Thread, TraceSet } from "../model/dump.js";
import type { SystemLoad } from "../model/load.js";
import type { LogEvent } from "../model/log.js";
import type { IncidentKind, Outcome } from "../report/incident.js";
import type { ListedHang } from "./listed-hangs.js";
import type { WatchdogRecord } from "./watchdog-record.js";

/** One look at the threads of the process that hung. */
export interface Sample {
  dump: ProcessDump;
  /** Null for the stacks in a log. */
  set: TraceSet | null;
  /** `before` and `after` are dumps that something else took around the hang. */
  role: "before" | "early" | "final" | "log" | "after";
}

/** One hang, with every piece of the input that belongs to it. */
export interface Episode {
  kind: IncidentKind;
  pid: number | null;
  name: string | null;
  time: Instant | null;
  subject: Stated | null;
  outcome: Outcome | null;
  fingerprint: string | null;
  /** Oldest first. */
  samples: Sample[];
  /** The log lines that announce it. */
  events: LogEvent[];
  /** Its traces files and dropbox entries, with or without a dump of the process. */
  sets: TraceSet[];
  /** Further sets that show other processes during it, the nearest first. */
  companions: TraceSet[];
  /** system_server as the window manager dumped it just before this ANR, while a lock was held. */
  preDump: TraceSet | null;
  /** The hangs of the five minutes before it, from the CriticalEventLog of its own dump. */
  recentHangs: ListedHang[];
  /** For an ANR: the Watchdog timeout whose wait was going on when it was declared. */
  inServerHang: Episode | null;
  /** The crash-loop reset or llkd panic that rebooted the device after it. */
  reset: LogEvent | null;
  /** For an ANR that waited its turn in the activity manager: the line that says so, and when the timeout fired. */
  queued: { line: LogEvent; firedAt: Instant } | null;
  /** Its time on the kernel's own clock, by the sysrq that the Watchdog ran for it. */
  kernelTime: Instant | null;
  /** When the Watchdog took its early dump, and each time that it found a checker OVERDUE. */
  earlyAt: Instant | null;
  overdueAt: Instant[];
  /** What the Watchdog recorded of it; null for other kinds. */
  watchdog: WatchdogRecord | null;
  load: SystemLoad | null;
  /** For a cycle that nothing else explains: one of its members. */
  focus: Thread | null;
}

export function newEpisode(kind: IncidentKind, facts: Partial<Episode>): Episode {
  const episode: Episode = {
    kind,
    pid: null,
    name: null,
    time: null,
    subject: null,
    outcome: null,
    fingerprint: null,
    samples: [],
    events: [],
    sets: [],
    companions: [],
    preDump: null,
    recentHangs: [],
    inServerHang: null,
    reset: null,
    queued: null,
    kernelTime: null,
    earlyAt: null,
    overdueAt: [],
    watchdog: null,
    load: null,
    focus: null,
    ...facts,
  };
  episode.fingerprint ??= episode.sets.map(fingerprintOf).find(Boolean) ?? null;
  episode.load ??= episode.sets.findLast((set) => set.load)?.load ?? null;
  return episode;
}

function fingerprintOf(set: TraceSet): string | null {
  return set.dropbox?.fingerprint ?? set.dumps.find((dump) => dump.fingerprint)?.fingerprint ?? null;
}

export function samplesWithRole({ samples }: Episode, role: Sample["role"]): Sample[] {
  return samples.filter((sample) => sample.role === role);
}

/** Whether OVERDUE is dated before its own early dump. */
export function wasClockSetBack({ earlyAt, time }: Episode): boolean {
  return (elapsed(earlyAt, time) ?? 0) < 0;
}

export function isWatchdogKind(kind: IncidentKind): boolean {
  return kind === "watchdog" || kind === "pre-watchdog";
}

const RICHNESS: Record<ProcessDump["kind"], number> = { java: 3, log: 2, native: 1, channels: 0 };

/** The most telling dump of a process in a set: a failed Java dump leaves a native one, or only Waiting Channels. */
export function bestDump(dumps: readonly ProcessDump[]): ProcessDump | undefined {
  return maxBy(dumps, (dump) => (threadCount(dump) > 0 ? RICHNESS[dump.kind] : -1));
}

export function dumpOfPid(set: TraceSet, pid: number | null): ProcessDump | undefined {
  return bestDump(set.dumps.filter((dump) => dump.pid === pid));
}

/** The process that a set was taken for. It comes first, unless its dump failed and system_server's took its place. */
export function subjectDump(set: TraceSet): ProcessDump | undefined {
  const { pid = null, process = null } = set.dropbox ?? {};
  const [first] = set.dumps;
  const named = process === null ? undefined : set.dumps.find((dump) => dump.name === process);
  if (process !== null && !named && pid === null && isServerName(first?.name)) return undefined;
  const own = pid ?? named?.pid ?? set.firstPid ?? first?.pid ?? null;
  // Dumps with no pid are different processes of one paste.
  return own === null ? (named ?? first) : dumpOfPid(set, own);
}

export function timeOfSet(set: TraceSet): Instant | null {
  return subjectDump(set)?.time ?? set.dumps[0]?.time ?? set.dropbox?.time ?? null;
}

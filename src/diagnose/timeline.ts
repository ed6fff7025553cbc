import { groupBy, maxBy } from "../base/collections.js";
import { elapsed, formatInstant, type Instant } from "../base/time.js";
import { isWatchdogKind, wasClockSetBack } from "../episodes/episode.js";
import type { HangEvidence, LineWriter } from "../episodes/hang-evidence.js";
import { oncePerWait } from "../log-lines/slowness.js";
import { LOG_EVENT_KINDS, LOG_LINES, type LogEventKind } from "../log-lines/table.js";
import type { LoggedTransaction } from "../model/binder.js";
import type { LogEvent } from "../model/log.js";
import type { Quote } from "../model/source.js";
import { evidenceAt } from "../report/evidence.js";
import type { TimelineEvent } from "../report/incident.js";

const MOST_OF_A_KIND = 3;
const CACHED_APP = /adj (?:9\d\d|1000)\b/;
const RESTARTS = ["server-start", "zygote-start"] as const;
const LAST_STEPS = ["overdue", "final-dump", "sysrq-failure", "spared", "kill", ...RESTARTS];

const OF_PROCESS = LOG_EVENT_KINDS.filter((kind) => LOG_LINES[kind].scope === "process");
const OF_DEVICE = LOG_EVENT_KINDS.filter((kind) => LOG_LINES[kind].scope === "device");

interface TimelineEntry {
  kind: string;
  at: Quote;
  time: Instant | null;
  says: string;
  count: number;
}

/** Like lines become one entry: the longest wait, or else the first. */
function condensed(events: readonly LogEvent[]): TimelineEntry[] {
  const groups = [...groupBy(events, (event) => event.anr?.process ?? event.detail).values()].slice(-MOST_OF_A_KIND);
  return groups.map((group) => {
    const event = maxBy(group, ({ durationMs }) => durationMs ?? 0) as LogEvent;
    const count = event.anr ? group.filter(({ kind }) => kind === event.kind).length : group.length;
    return {
      kind: event.kind,
      at: event,
      time: event.time,
      says: LOG_LINES[event.kind].says?.(event) ?? event.kind,
      count,
    };
  });
}

/** A healthy device kills a cached app now and then. */
function isRoutineKill([kill, ...more]: readonly LogEvent[]): boolean {
  return kill?.kind === "low-memory" && more.length === 0 && !kill.fields.distress && CACHED_APP.test(kill.message);
}

function precursors(evidence: HangEvidence): TimelineEntry[] {
  const { episode } = evidence;
  // What follows an early dump shows how the wait went on. A wait for a service is counted as the evidence counts it.
  const lines = (kind: LogEventKind, writer?: LineWriter): LogEvent[] =>
    kind === "service-wait"
      ? oncePerWait(evidence.lines(kind, writer))
      : episode.kind === "pre-watchdog"
        ? evidence.lines(kind, writer)
        : evidence.linesBefore(kind, writer);
  const ofDevice = (kind: LogEventKind): LogEvent[] => lines(kind).filter((event) => !episode.events.includes(event));
  const kernelFailures = lines("binder-failure", { pid: null }).filter(({ detail }) => Number(detail) === episode.pid);
  const ofProcess = (kind: LogEventKind): LogEvent[] => (episode.pid === null ? [] : lines(kind, { pid: episode.pid }));
  // An ANR's event and its report are one entry.
  const onDevice = groupBy(OF_DEVICE.flatMap(ofDevice), ({ kind, anr }) => (anr ? "anr" : kind));
  return [...OF_PROCESS.map(ofProcess), kernelFailures, ...onDevice.values()]
    .filter((like) => !isRoutineKill(like))
    .flatMap(condensed);
}

function milestones(evidence: HangEvidence): TimelineEntry[] {
  const { episode } = evidence;
  const starts = episode.outcome === "killed" ? RESTARTS.flatMap((kind) => evidence.lines(kind)) : [];
  const restart = starts.filter((line) => (evidence.offsetOf(line) ?? -1) >= 0).slice(0, 1);
  const crash = episode.watchdog?.crash ? [episode.watchdog.crash.heading] : [];
  const logged = [...groupBy([...episode.events, ...crash, ...restart], ({ kind }) => kind).values()].flatMap((group) =>
    condensed(group).slice(0, 1),
  );
  const dumps = episode.samples
    .filter(({ role }) => role !== "log")
    .slice(0, 2 * MOST_OF_A_KIND)
    .flatMap(({ dump, role }): TimelineEntry[] => {
      const header = dump.framing[0];
      const isAnnounced = role === "early" && logged.some(({ kind }) => kind === "early-dump");
      const isWatchdogs = isWatchdogKind(episode.kind) && (role === "early" || role === "final");
      const says = isWatchdogs ? `${role} dump` : "threads dumped";
      return header && dump.time && !isAnnounced
        ? [{ kind: isWatchdogs ? `${role}-dump` : "dump", at: header, time: dump.time, says, count: 1 }]
        : [];
    });
  return [...logged, ...dumps];
}

/** `failed` is the driver's failed transaction log, where it can be of this hang. It has no times. */
export function timelineOf(
  evidence: HangEvidence,
  origin: Instant | null,
  failed: readonly LoggedTransaction[],
): TimelineEvent[] {
  const { episode } = evidence;
  const own = failed.filter(({ fromPid, toPid }) => fromPid === episode.pid || toPid === episode.pid);
  const failures = own.slice(-1).map(
    (at): TimelineEntry => ({
      kind: "binder-failure",
      at,
      time: null,
      says: "failed binder transaction",
      count: own.length,
    }),
  );
  const entries = [...failures, ...precursors(evidence), ...milestones(evidence)];
  // Once the clock is set back, the Watchdog's last steps keep their order but cannot be counted from the start.
  const isAfterSetBack = ({ kind }: TimelineEntry): boolean => wasClockSetBack(episode) && LAST_STEPS.includes(kind);
  const offsetOf = ({ time }: TimelineEntry): number | null => elapsed(origin ?? episode.time, time);
  // A time in whole seconds was rounded down, so it follows the lines of that second.
  const order = (entry: TimelineEntry): number =>
    (offsetOf(entry) ?? Number.MIN_SAFE_INTEGER + entry.at.line) + (entry.time?.precise === false ? 999 : 0);
  return entries
    .sort((a, b) => Number(isAfterSetBack(a)) - Number(isAfterSetBack(b)) || order(a) - order(b))
    .map((entry) => ({
      kind: entry.kind,
      time: formatInstant(entry.time),
      atMs: isAfterSetBack(entry) ? null : offsetOf(entry),
      count: entry.count,
      ...evidenceAt(entry.at, entry.says),
    }));
}

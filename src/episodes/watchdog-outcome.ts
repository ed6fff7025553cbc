// What became of system_server. An event line or a dropbox entry proves no kill: both come before the Watchdog decides.

import { LONGEST_TIMEOUT_MS } from "../android/releases.js";
import { isPresent } from "../base/collections.js";
import { DAY, elapsed, MINUTE, SECOND } from "../base/time.js";
import type { LogEventKind } from "../log-lines/table.js";
import type { LogEvent } from "../model/log.js";
import type { Outcome } from "../report/incident.js";
import type { DumpIndex } from "./dump-index.js";
import { type Episode, wasClockSetBack } from "./episode.js";
import { type EventIndex, inLogOrder } from "./event-index.js";
import { longestTimeout, timeoutOfChecker, type WatchdogMark } from "./watchdog-marks.js";
import type { ServerCrash } from "./watchdog-record.js";
import { messagesSpanning, stillStuckIn, suspectsIn } from "./watchdog-waits.js";

/** A process that is still there this long after OVERDUE was not killed for that hang. */
const OUTLIVED_KILL_MS = 80 * SECOND;
/** After an early dump, OVERDUE and its dumps are over within the timeout and this. */
const OUTLIVED_TIMEOUT_MS = 20 * SECOND;
const SHORTEST_EARLY_WAIT_MS = 15 * SECOND;
const RESTART_WITHIN_MS = 2 * MINUTE;
/** After a reboot a pid may be the same by chance, so a dump counts only if it is soon after. */
const SAME_PROCESS_MS = 14 * MINUTE;

function linesAfter(episode: Episode, kind: LogEventKind, events: EventIndex): LogEvent[] {
  return events.around(episode, { kind, beforeMs: 0, afterMs: RESTART_WITHIN_MS });
}

function mayBeOwn(writer: number | null, { pid }: Episode): boolean {
  return writer === null || pid === null || writer === pid;
}

/** The lines by which the next system_server shows itself. */
function restartsAfter(episode: Episode, events: EventIndex): LogEvent[] {
  return [
    ...linesAfter(episode, "server-start", events),
    ...linesAfter(episode, "zygote-start", events),
    ...(["timeout-setting", "boot-step"] as const)
      .flatMap((kind) => linesAfter(episode, kind, events))
      .filter(({ pid }) => !mayBeOwn(pid, episode)),
  ];
}

export function crashOf(episode: Episode, events: EventIndex): ServerCrash | null {
  const heading = linesAfter(episode, "server-crash", events).find(({ pid, fields }) =>
    mayBeOwn(fields.pid ? Number(fields.pid) : pid, episode),
  );
  if (!heading || episode.events.some(({ kind }) => kind === "kill")) return null;
  const isBefore = (line: LogEvent): boolean => (elapsed(line.time, heading.time) || inLogOrder(heading, line)) > 0;
  if (restartsAfter(episode, events).some(isBefore)) return null;
  if (heading.fields.signal || heading.fields.oom) return { heading, exceptions: [] };
  const [thrown, ...rest] = linesAfter(episode, "exception", events)
    .filter(({ file, line, pid }) => file === heading.file && line > heading.line && pid === heading.pid)
    .sort(inLogOrder);
  const nextCrash = rest.findIndex(({ fields }) => !fields.cause);
  const causes = nextCrash < 0 ? rest : rest.slice(0, nextCrash);
  return { heading, exceptions: [thrown, causes.at(-1)].filter(isPresent) };
}

function hasDied(episode: Episode, events: EventIndex): boolean {
  const { pid } = episode;
  const names = (text: string | undefined): boolean => Number(text) === pid;
  return (
    linesAfter(episode, "server-exit", events).some(({ detail }) => names(detail)) ||
    linesAfter(episode, "self-kill", events).some(({ fields }) => names(fields.writer)) ||
    (pid !== null && restartsAfter(episode, events).length > 0)
  );
}

/** The longest timeout of the checkers that the early dump can have been for. Its line alone may be for any. */
function timeoutAfter(episode: Episode, marks: readonly WatchdogMark[], events: EventIndex): number {
  const named = marks.filter((mark) => mark.named.length > 0).map(longestTimeout);
  const shown = marks.flatMap((mark) => [
    ...suspectsIn(mark).map(({ name }) => timeoutOfChecker(name, mark)),
    ...messagesSpanning(episode, mark.timeoutMs, events)
      .filter(({ ranMs }) => ranMs >= SHORTEST_EARLY_WAIT_MS)
      .map(({ line }) => timeoutOfChecker(line.detail, mark)),
  ]);
  const known = named.length > 0 ? named : shown;
  return Math.max(...(known.length > 0 ? known : [LONGEST_TIMEOUT_MS, ...marks.map(longestTimeout)]));
}

function livesOn(episode: Episode, afterMs: number, events: EventIndex, dumps: DumpIndex): boolean {
  const { pid, time, sets } = episode;
  const hasLogged = (["last-seen", "early-dump"] as const).some(
    (kind) => events.around(episode, { kind, pid, beforeMs: -afterMs, afterMs: DAY }).length > 0,
  );
  const later = dumps.around(pid, time, -afterMs, afterMs + SAME_PROCESS_MS).filter(({ set }) => !sets.includes(set));
  // What it did before the clock was set back seems to come later.
  return !wasClockSetBack(episode) && (hasLogged || later.length > 0);
}

/** Sleep or a pause puts OVERDUE off, so where a later dump shows the same wait, the timeout counts from that dump. */
function hasRecovered(episode: Episode, marks: readonly WatchdogMark[], events: EventIndex, dumps: DumpIndex): boolean {
  const { pid, time, sets } = episode;
  const outlivedMs = timeoutAfter(episode, marks, events) + OUTLIVED_TIMEOUT_MS;
  const last = dumps.around(pid, time, 0, outlivedMs + SAME_PROCESS_MS).findLast(({ set }) => !sets.includes(set));
  const isStillStuck = last && marks.some((mark) => stillStuckIn(last.dump, mark).length > 0);
  if (isStillStuck) return livesOn(episode, (elapsed(time, last.dump.time) ?? 0) + outlivedMs, events, dumps);
  const dueMs = Math.max(...marks.map(({ timeoutMs }) => timeoutMs)) + OUTLIVED_TIMEOUT_MS;
  // There is no second early dump until every probe has returned.
  const hasDumpedAgain = events.around(episode, { kind: "early-dump", pid, beforeMs: -dueMs, afterMs: DAY }).length > 0;
  return hasDumpedAgain || livesOn(episode, outlivedMs, events, dumps);
}

export function outcomeOf(
  episode: Episode,
  marks: readonly WatchdogMark[],
  events: EventIndex,
  dumps: DumpIndex,
): Outcome {
  const has = (kind: LogEventKind): boolean => episode.events.some((event) => event.kind === kind);
  const isOverdue = episode.kind === "watchdog";
  if (has("kill")) return "killed";
  if (has("spared")) return "not-killed";
  if (isOverdue && linesAfter(episode, "goodbye", events).some(({ pid }) => mayBeOwn(pid, episode))) return "killed";
  if (episode.watchdog?.crash) return "unknown";
  if (hasDied(episode, events)) return isOverdue ? "killed" : "unknown";
  const isAlive = isOverdue
    ? livesOn(episode, OUTLIVED_KILL_MS, events, dumps)
    : hasRecovered(episode, marks, events, dumps);
  return isAlive ? "not-killed" : "unknown";
}

import { isPresent } from "../base/collections.js";
import { elapsed, type Instant, isWithin, MINUTE, SECOND } from "../base/time.js";
import type { Capture } from "../model/capture.js";
import type { LogEvent } from "../model/log.js";
import { inLogOrder } from "./event-index.js";
import { type JoinRules, joinSightings, type Sighting } from "./joining.js";
import {
  countsOn,
  isWatchdogLine,
  longestTimeout,
  markOfLine,
  markOfSet,
  SAME_DUMP_MS,
  type TimeoutInForce,
  type WatchdogMark,
} from "./watchdog-marks.js";
import { isLoggedAsOverdue } from "./watchdog-phases.js";
import { deviceTimeouts, overridden, type Timeout, type WatchdogOverrides } from "./watchdog-timeout.js";

interface MarkedSighting extends Sighting {
  marks: WatchdogMark[];
}

export interface WatchdogSighting extends MarkedSighting {
  timeout: Timeout;
}

/** One step of a hang to the next takes up to a timeout, and this much more with a slow dump and a vendor's sleeps. */
const STEP_ALLOWANCE_MS = 2 * MINUTE;
/** How many of a hang's first and latest marks a new one is compared with. A vetoed kill repeats every round. */
const RECENT_MARKS = 12;

function sightingOf(mark: WatchdogMark, file: string): MarkedSighting {
  return { pid: mark.pid, first: mark.time, file, marks: [mark] };
}

function longestStepTo(mark: WatchdogMark): number {
  return longestTimeout(mark) + STEP_ALLOWANCE_MS;
}

/** A log record or a paste may cut a subject short. */
function isSameSubject(a: WatchdogMark, b: WatchdogMark): boolean {
  return a.subject.startsWith(b.subject) || b.subject.startsWith(a.subject);
}

/** Whether the next line of one log goes on with the hang before it. The order of lines survives a clock jump. */
function continuesRun(run: MarkedSighting, mark: WatchdogMark): boolean {
  const { phase, time } = mark;
  const last = run.marks.at(-1) as WatchdogMark;
  const gap = elapsed(last.time, time);
  if (last.phase === "kill") return false;
  if (phase === "early") return last.phase === "early" && isWithin(gap, 0, 2 * SECOND);
  if (last.phase === "early") return phase !== "final" || gap === null || gap >= 0;
  // Where one of the lines has lost its pid, only the subject says that they are of one process.
  if (run.pid !== mark.pid && !isSameSubject(last, mark)) return false;
  return phase === "kill" || phase === "spared" || gap === null || isWithin(gap, 0, longestStepTo(mark));
}

function sightingsInLogs(events: readonly LogEvent[], timeoutAt: TimeoutInForce): MarkedSighting[] {
  const sightings: MarkedSighting[] = [];
  const open = new Map<string, MarkedSighting>();
  let latest: MarkedSighting | undefined;
  for (const event of events.filter((each) => each.kind === "server-start" || isWatchdogLine(each)).sort(inLogOrder)) {
    const key = `${event.pid} ${event.file}`;
    if (event.kind === "server-start") {
      open.delete(key);
      latest = undefined;
      continue;
    }
    const mark = markOfLine(event, timeoutAt);
    const lacksPid = latest?.file === event.file && (latest.pid === null || event.pid === null);
    const run = lacksPid ? latest : open.get(key);
    if (run && continuesRun(run, mark)) {
      run.marks.push(mark);
      run.pid ??= mark.pid;
      run.first ??= mark.time;
      latest = run;
    } else {
      latest = sightingOf(mark, event.file);
      sightings.push(latest);
    }
    if (latest.pid !== null) open.set(`${latest.pid} ${event.file}`, latest);
  }
  return sightings;
}

function endsOf(marks: readonly WatchdogMark[]): WatchdogMark[] {
  return [...marks.slice(0, RECENT_MARKS), ...marks.slice(RECENT_MARKS).slice(-RECENT_MARKS)];
}

function timesOf(marks: readonly WatchdogMark[], ...phases: WatchdogMark["phase"][]): (Instant | null)[] {
  return marks.filter((mark) => phases.includes(mark.phase)).map((mark) => mark.time);
}

const RULES: JoinRules<MarkedSighting> = {
  fits(earlier, later) {
    const [before, after] = [endsOf(earlier.marks), endsOf(later.marks)];
    const [killed] = timesOf(before, "kill");
    if (killed !== undefined && timesOf(after, "kill").length > 0) return false;
    const gaps = before.map((mark) => elapsed(mark.time, later.first)).filter(isPresent);
    if (gaps.length === 0) return earlier.file !== later.file || !before[0]?.event || !after[0]?.event;
    if ((elapsed(killed, later.first) ?? 0) > SAME_DUMP_MS) return false;
    const next = after[0] as WatchdogMark;
    if (before.some((mark) => countsOn(mark, next) || isLoggedAsOverdue(next, mark))) return true;
    if (Math.min(...gaps.map(Math.abs)) > Math.max(...after.map(longestStepTo))) return false;
    // There is one early dump a hang, and it comes before OVERDUE.
    const [early] = timesOf(after, "early");
    const isWellAfter = (time: Instant | null): boolean => (elapsed(time, early) ?? 0) > SAME_DUMP_MS;
    return !timesOf(before, "early", "final").some(isWellAfter);
  },
  absorb(into, other) {
    for (const mark of other.marks) into.marks.push(mark);
    into.first ??= other.first;
  },
};

/** The Watchdog's lines and dumps, joined into one sighting for each hang. */
export function watchdogSightings(capture: Capture, overrides: WatchdogOverrides = {}): WatchdogSighting[] {
  const deviceTimeoutAt = deviceTimeouts(capture);
  const timeoutAt: TimeoutInForce = (pid, time) => {
    const { baseMs, multiplier } = overridden(deviceTimeoutAt(pid, time), overrides);
    return baseMs * multiplier;
  };
  const inDumps = capture.traceSets.flatMap((set) => {
    const mark = markOfSet(set, timeoutAt);
    return mark ? [sightingOf(mark, set.file)] : [];
  });
  return joinSightings([...sightingsInLogs(capture.events, timeoutAt), ...inDumps], RULES).map((sighting) => ({
    ...sighting,
    timeout: deviceTimeoutAt(sighting.pid, sighting.first),
  }));
}

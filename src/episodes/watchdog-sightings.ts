import { isPresent } from "../base/collections.js";
import { elapsed, type Instant, isWithin, MINUTE, SECOND, shifted } from "../base/time.js";
import type { Capture } from "../model/capture.js";
import { uptimeBetween } from "../model/dump.js";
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
  timeoutOfChecker,
  type WatchdogMark,
} from "./watchdog-marks.js";
import { isLoggedAsOverdue } from "./watchdog-phases.js";
import type { WatchdogRecord } from "./watchdog-record.js";
import { deviceTimeouts, overridden, releaseInProperties, type WatchdogOverrides } from "./watchdog-timeout.js";
import { sharedCheckers } from "./watchdog-waits.js";

interface MarkedSighting extends Sighting {
  marks: WatchdogMark[];
}

export interface WatchdogSighting extends MarkedSighting {
  settings: Pick<WatchdogRecord, "timeout" | "timeoutChange" | "release">;
}

/** One step of a hang to the next takes up to a timeout, and this much more with a slow dump and a vendor's sleeps. */
const STEP_ALLOWANCE_MS = 2 * MINUTE;
const SHORTEST_REPEAT_MS = 15 * SECOND;
/** How many of a hang's first and latest marks a new one is compared with. A vetoed kill repeats every round. */
const RECENT_MARKS = 12;

function sightingOf(mark: WatchdogMark, file: string): MarkedSighting {
  const { pid, time, dump } = mark;
  // A header without fractions rounds down, and must not sort before the line that announced it.
  const first = dump && time && !time.precise ? shifted(time, SECOND - 1) : time;
  return { pid, first, file, marks: [mark] };
}

function longestStepTo(mark: WatchdogMark): number {
  return longestTimeout(mark) + STEP_ALLOWANCE_MS;
}

/** A log record or a paste may cut a subject short. */
function isSameSubject(a: WatchdogMark, b: WatchdogMark): boolean {
  return a.subject.startsWith(b.subject) || b.subject.startsWith(a.subject);
}

/** A vetoed kill repeats after its dumps and a round, so a wait that has changed by less is of another probe. */
function isOtherProbe(earlier: WatchdogMark, later: WatchdogMark): boolean {
  return later.named.some(({ thread, seconds }) => {
    const then = earlier.named.find((checker) => checker.thread === thread)?.seconds;
    return seconds && then && seconds !== then && (seconds - then) * SECOND < SHORTEST_REPEAT_MS;
  });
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
  if (gap === null && phase === "final" && isOtherProbe(last, mark)) return false;
  return phase === "kill" || phase === "spared" || gap === null || isWithin(gap, 0, longestStepTo(mark));
}

/**
 * An OVERDUE line that is dated before the early line above it starts a run, as it may be of another buffer's section.
 * But once its kill follows it in the same log, the order is the Watchdog's, and the clock was set back.
 */
function endsAfterSetBack(earlier: MarkedSighting | undefined, run: MarkedSighting): earlier is MarkedSighting {
  return (
    earlier?.marks.at(-1)?.phase === "early" &&
    run.marks[0]?.phase === "final" &&
    run.marks.some(({ phase }) => phase === "kill" || phase === "spared")
  );
}

function sightingsInLogs(events: readonly LogEvent[], timeoutAt: TimeoutInForce): MarkedSighting[] {
  const sightings = new Set<MarkedSighting>();
  const above = new Map<MarkedSighting, MarkedSighting | undefined>();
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
      if (!run.first || (elapsed(run.first, mark.time) ?? 0) < 0) run.first = mark.time;
      latest = run;
    } else {
      latest = sightingOf(mark, event.file);
      sightings.add(latest);
      above.set(latest, run);
    }
    if (latest.pid !== null) open.set(`${latest.pid} ${event.file}`, latest);
  }
  for (const [run, earlier] of above) {
    if (!endsAfterSetBack(earlier, run)) continue;
    run.marks = [...earlier.marks, ...run.marks];
    sightings.delete(earlier);
  }
  return [...sightings];
}

function endsOf(marks: readonly WatchdogMark[]): WatchdogMark[] {
  return [...marks.slice(0, RECENT_MARKS), ...marks.slice(RECENT_MARKS).slice(-RECENT_MARKS)];
}

function timesOf(marks: readonly WatchdogMark[], ...phases: WatchdogMark["phase"][]): (Instant | null)[] {
  return marks.filter((mark) => phases.includes(mark.phase)).map((mark) => mark.time);
}

/** Whether a dump is the one that a line announced. */
function isDumpOf(line: WatchdogMark, { set, phase, time }: WatchdogMark): boolean {
  const isStep = line.event !== undefined && (line.phase === "early" || line.phase === "final");
  return (
    isStep &&
    set !== undefined &&
    (phase === "unknown" || phase === line.phase) &&
    isWithin(elapsed(line.time, time), -SECOND, SAME_DUMP_MS / 2)
  );
}

/**
 * Of two dumps that do not say which they are, the second is the final one only if they show one wait, or if it came
 * too soon to be another early dump. That takes a round in which every probe returns, and then a new wait.
 */
function followsUndecided(last: WatchdogMark, next: WatchdogMark, gapMs: number): boolean {
  const timeouts = sharedCheckers(last, next).map((thread) => timeoutOfChecker(thread, last));
  return gapMs < last.timeoutMs || timeouts.some((ms) => gapMs <= ms + STEP_ALLOWANCE_MS);
}

const RULES: JoinRules<MarkedSighting> = {
  fits(earlier, later) {
    const [before, after] = [endsOf(earlier.marks), endsOf(later.marks)];
    const [killed] = timesOf(before, "kill");
    if (killed !== undefined && timesOf(after, "kill").length > 0) return false;
    const gaps = before.map((mark) => elapsed(mark.time, later.first)).filter(isPresent);
    if (gaps.length === 0) return earlier.file !== later.file || !before[0]?.event || !after[0]?.event;
    const [last, next] = [before.at(-1), after[0]] as [WatchdogMark, WatchdogMark];
    if (before.some((line) => isDumpOf(line, next))) return true;
    if ((elapsed(killed, later.first) ?? 0) > SAME_DUMP_MS) return false;
    if (before.some((mark) => countsOn(mark, next) || isLoggedAsOverdue(next, mark))) return true;
    // By uptime, an early dump can precede a final one whose header is older.
    const mayLead = next.phase === "early" && timesOf(before, "early").length === 0;
    if (mayLead && before.some((mark) => uptimeBetween(next.dump, mark.dump) && countsOn(next, mark))) return true;
    const gapMs = Math.min(...gaps.map(Math.abs));
    if ([...before, ...after].every(({ phase }) => phase === "unknown")) return followsUndecided(last, next, gapMs);
    if (gapMs > Math.max(...after.map(longestStepTo))) return false;
    // There is one early dump a hang, and it comes before OVERDUE: by the clock, or else by the order of its log.
    const [early] = timesOf(after, "early");
    const isSetBack = timesOf(after, "final", "kill").some((end) => (elapsed(early, end) ?? 0) < 0);
    const isWellAfter = (time: Instant | null): boolean => (elapsed(time, early) ?? 0) > SAME_DUMP_MS;
    return isSetBack || !timesOf(before, "early", "final").some(isWellAfter);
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
    const { baseMs, multiplier } = overridden(deviceTimeoutAt(pid, time).timeout, overrides);
    return baseMs * multiplier;
  };
  const inDumps = capture.traceSets.flatMap((set) => {
    const mark = markOfSet(set, timeoutAt);
    return mark ? [sightingOf(mark, set.file)] : [];
  });
  const release = releaseInProperties(capture);
  return joinSightings([...sightingsInLogs(capture.events, timeoutAt), ...inDumps], RULES).map((sighting) => {
    const [lastStep = sighting.first] = [...timesOf(sighting.marks, "final"), ...timesOf(sighting.marks, "kill")];
    return { ...sighting, settings: { ...deviceTimeoutAt(sighting.pid, lastStep), release } };
  });
}

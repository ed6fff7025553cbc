// Groups the Watchdog's lines into hangs by their order in each log.

import { elapsed, isWithin, MINUTE, SECOND, shifted } from "../base/time.js";
import type { LogEvent } from "../model/log.js";
import { inLogOrder } from "./event-index.js";
import type { Sighting } from "./joining.js";
import {
  isWatchdogLine,
  longestTimeout,
  markOfLine,
  type TimeoutInForce,
  type WatchdogMark,
} from "./watchdog-marks.js";

export interface MarkedSighting extends Sighting {
  marks: WatchdogMark[];
}

/** One step of a hang to the next takes up to a timeout, and this much more with a slow dump and a vendor's sleeps. */
export const STEP_ALLOWANCE_MS = 2 * MINUTE;
const SHORTEST_REPEAT_MS = 15 * SECOND;

export function sightingOf(mark: WatchdogMark, file: string): MarkedSighting {
  const { pid, time, dump } = mark;
  // A header without fractions rounds down, and must not sort before the line that announced it.
  const first = dump && time && !time.precise ? shifted(time, SECOND - 1) : time;
  return { pid, first, file, marks: [mark] };
}

export function longestStepTo(mark: WatchdogMark): number {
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

export function sightingsInLogs(events: readonly LogEvent[], timeoutAt: TimeoutInForce): MarkedSighting[] {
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

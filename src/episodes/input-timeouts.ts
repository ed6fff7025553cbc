// The input dispatcher speaks before an input ANR is declared. Under instrumentation nothing else does.

import { appNameOf } from "../android/threads.js";
import { groupBy } from "../base/collections.js";
import { elapsed, isWithin, MINUTE, SECOND } from "../base/time.js";
import type { LogEvent } from "../model/log.js";
import { isAnrDump } from "./anr-dumps.js";
import { type AnrSighting, mayBeInputReason, reasonOf } from "./anr-sighting.js";
import { inLogOrder, sortedRange } from "./event-index.js";
import { runsOf } from "./runs.js";

/** The dispatcher and the window manager each log one timeout, and repeat it every 5 s while the app hangs. */
const REPEAT_MS = 15 * SECOND;
/** A report comes after the ANR's dumps, and may be all that the log has of it. */
const TO_ANR_MS = 2 * MINUTE;
/** So close, an input ANR is this timeout's even if its process is not named after the window's package. */
const SAME_MOMENT_MS = 3 * SECOND;
const MOST_CANDIDATES = 32;

type Run = [LogEvent, ...LogEvent[]];

function msOf({ first }: AnrSighting): number {
  return first?.ms ?? 0;
}

function repeats(last: LogEvent, next: LogEvent): boolean {
  const gap = elapsed(last.time, next.time);
  const [one, other] = [last.fields.package, next.fields.package];
  return (gap === null || Math.abs(gap) <= REPEAT_MS) && (!one || !other || one === other);
}

function packageOf(run: Run): string | null {
  return run.find(({ fields }) => fields.package)?.fields.package ?? null;
}

function isOfRun(anr: AnrSighting, run: Run): boolean {
  const owner = packageOf(run);
  const gap = elapsed(run[0].time, anr.first);
  const reason = reasonOf(anr)?.value;
  if (owner && (appNameOf(anr.name) === owner || reason?.includes(`${owner}/`))) return true;
  if (anr.events.length === 0 && !anr.sets.some(isAnrDump)) return anr.name === null;
  return mayBeInputReason(reason) && (!owner || !anr.name || isWithin(gap, -SAME_MOMENT_MS, SAME_MOMENT_MS));
}

/** Gives each timeout to the ANR that it led to. Returns, as ANRs of their own, those that led to none. */
export function joinInputTimeouts(anrs: readonly AnrSighting[], events: readonly LogEvent[]): AnrSighting[] {
  const timeouts = events
    .filter(({ kind }) => kind === "input-timeout")
    .sort((a, b) => elapsed(b.time, a.time) || inLogOrder(a, b));
  const byClock = groupBy(
    anrs.toSorted((a, b) => msOf(a) - msOf(b)),
    ({ first }) => first?.clock,
  );
  return runsOf(timeouts, repeats).flatMap((run): AnrSighting[] => {
    const [first] = run;
    const [from, to] = [first.time?.ms ?? 0, run.at(-1)?.time?.ms ?? 0];
    const candidates = [...byClock].flatMap(([clock, own]) =>
      clock && clock === first.time?.clock
        ? sortedRange(own, msOf, from - SAME_MOMENT_MS, to + TO_ANR_MS, MOST_CANDIDATES)
        : own.slice(-MOST_CANDIDATES),
    );
    const anr = candidates.find((each) => isOfRun(each, run));
    const told = run.find(({ fields }) => fields.package && fields.reason) ?? first;
    if (!anr)
      return [{ pid: null, name: packageOf(run), first: first.time, file: first.file, events: [told], sets: [] }];
    anr.events.unshift(told);
    anr.name ??= packageOf(run);
    return [];
  });
}

import { isPresent } from "../base/collections.js";
import { elapsed, isWithin, MINUTE, SECOND } from "../base/time.js";
import type { TraceSet } from "../model/dump.js";
import type { LogEvent } from "../model/log.js";
import { areOfTwoAnrs, isAnrDump, isDeclaredAnr } from "./anr-dumps.js";
import { withoutEchoes, withoutRepeatedReasons } from "./anr-echoes.js";
import { type AnrSighting, processName, reasonOf } from "./anr-sighting.js";
import { type Episode, newEpisode, type Sample, subjectDump, timeOfSet } from "./episode.js";
import { inLogOrder } from "./event-index.js";
import { joinInputTimeouts } from "./input-timeouts.js";
import { type JoinRules, joinSightings } from "./joining.js";

/** The event is written before the dumps and the report after them; ANRs also queue for the dumper. */
const EVENT_TO_REPORT_MS = 2 * MINUTE;
/** Vendors dump the process again at the end of one ANR's dumps. */
const SECOND_DUMP_MS = 30 * SECOND;
/** A header in whole seconds rounds down, and so can seem to precede the event. */
const ROUNDING_MS = 2 * SECOND;

function sightingOfEvent(event: LogEvent): AnrSighting | null {
  const { anr, time, file } = event;
  return anr ? { pid: anr.pid, name: processName(anr.process), first: time, file, events: [event], sets: [] } : null;
}

function sightingOfSet(set: TraceSet): AnrSighting {
  const dump = subjectDump(set);
  const name = processName(set.dropbox?.process ?? dump?.name ?? null);
  return {
    pid: set.dropbox?.pid ?? dump?.pid ?? set.firstPid,
    name,
    first: timeOfSet(set),
    file: set.file,
    events: [],
    sets: [set],
  };
}

const RULES: JoinRules<AnrSighting> = {
  fits(earlier, later) {
    const isSamePid = earlier.pid !== null && earlier.pid === later.pid;
    if (earlier.name && later.name ? earlier.name !== later.name : !isSamePid && (earlier.name ?? later.name) === null)
      return false;
    // One ANR has one event and one report, though a vendor may repeat the report under its own tag.
    const repeats = (event: LogEvent): boolean =>
      earlier.events.some(({ kind, tag }) => kind === event.kind && tag === event.tag);
    if (later.events.some(repeats)) return false;
    const gap = elapsed(earlier.first, later.first);
    const [earlierSet] = earlier.sets;
    const [laterSet] = later.sets;
    if (earlierSet && laterSet) {
      if (earlier.sets.some((set) => areOfTwoAnrs(set, laterSet))) return false;
      return gap === null || Math.abs(gap) <= SECOND_DUMP_MS;
    }
    // The event comes before the dump. From Android 14 it may wait in a queue, but then the dump states its reason.
    const isEventLate = later.events.some(({ kind }) => kind === "anr-event") && (gap ?? 0) > ROUNDING_MS;
    if (earlierSet && isEventLate && !isDeclaredAnr(earlierSet)) return false;
    // A report ends its ANR: what follows it by more than a dump's lag is of the next one.
    const report = earlier.events.find((event) => event.kind === "anr-report");
    if (report && (elapsed(report.time, later.first) ?? 0) > 5 * SECOND) return false;
    return gap === null || isWithin(gap, -EVENT_TO_REPORT_MS, EVENT_TO_REPORT_MS);
  },
  absorb(into, other) {
    into.events.push(...other.events);
    into.sets.push(...other.sets);
    into.name ??= other.name;
    if (!into.first || (elapsed(other.first, into.first) ?? 0) > 0) into.first = other.first;
  },
};

function episodeOf(sighting: AnrSighting): Episode {
  const { pid, name, first, events, sets } = sighting;
  const samples = sets.flatMap((set): Sample[] => {
    const dump = subjectDump(set);
    return dump ? [{ dump, set, role: "final" }] : [];
  });
  // The first dump is the one nearest to the hang; a later one only shows whether the thread moved.
  for (const sample of samples.slice(1)) sample.role = "after";
  const load = events.find(({ anr }) => anr?.load)?.anr?.load ?? null;
  return newEpisode("anr", { pid, name, time: first, subject: reasonOf(sighting), samples, events, sets, load });
}

/** `sets` are those that no Watchdog episode took. A bare one counts only if a log line says that it is an ANR's. */
export function anrEpisodes(events: readonly LogEvent[], sets: readonly TraceSet[]): Episode[] {
  const logged = withoutEchoes(events, sets).sort(inLogOrder).map(sightingOfEvent).filter(isPresent);
  const dumped = withoutRepeatedReasons(sets, events)
    .filter((set) => set.origin !== "routine")
    .map(sightingOfSet);
  // The log first: a report with no PID line could otherwise fit a stray dump as well as its own event.
  const joined = joinSightings([...joinSightings(logged, RULES), ...dumped], RULES);
  const anrs = [...joined, ...joinInputTimeouts(joined, events)].filter(
    (sighting) => sighting.events.length > 0 || sighting.sets.some(isAnrDump),
  );
  return anrs.map(episodeOf);
}

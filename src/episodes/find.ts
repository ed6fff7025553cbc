import { parseSubject } from "../../grammars/subject.js";
import { isSystemServer, threadsNamed } from "../android/threads.js";
import { groupBy, only } from "../base/collections.js";
import { elapsed, MINUTE, SECOND } from "../base/time.js";
import type { Capture } from "../model/capture.js";
import type { TraceSet } from "../model/dump.js";
import { anrEpisodes } from "./anr.js";
import { DumpIndex } from "./dump-index.js";
import { type Episode, subjectDump } from "./episode.js";
import { EventIndex } from "./event-index.js";
import { snapshotEpisodes } from "./snapshots.js";
import { sortSamples, watchdogEpisode } from "./watchdog.js";
import { watchdogSightings } from "./watchdog-sightings.js";

/** An ANR's CPU table describes a Watchdog hang too if it was printed during it. Under load the dumps make that long. */
const LOAD_BEFORE_MS = 120 * SECOND;
const LOAD_AFTER_MS = MINUTE;

function setsOf(episodes: readonly Episode[]): Set<TraceSet | null> {
  return new Set(episodes.flatMap((episode) => [...episode.sets, ...episode.samples.map((sample) => sample.set)]));
}

/** A paste of system_server's threads, or its dump beside a log with no times, joins the one hang that it can be of. */
function adoptUnplacedDumps(watchdogs: readonly Episode[], sets: readonly TraceSet[]): void {
  const byPid = groupBy(watchdogs, (episode) => episode.pid);
  for (const set of sets) {
    const dump = subjectDump(set);
    if (!dump || set.origin !== "bare" || set.subject?.value || set.dropbox) continue;
    const episode = only(dump.pid === null ? watchdogs : (byPid.get(dump.pid) ?? byPid.get(null) ?? []));
    if (!episode || (episode.pid !== null && elapsed(episode.time, dump.time) !== null)) continue;
    const hasChecker = parseSubject(episode.subject?.value ?? "").some(
      ({ thread }) => thread !== "main" && threadsNamed(dump, thread).length > 0,
    );
    if (!isSystemServer(dump) && !(dump.name === null && (hasChecker || dump.pid === episode.pid))) continue;
    episode.sets.push(set);
    episode.samples.push({ dump, set, role: episode.kind === "watchdog" ? "final" : "early" });
    sortSamples(episode.samples);
  }
}

function borrowLoad(episode: Episode, events: EventIndex): void {
  const reports = events.around(episode, {
    kind: "anr-report",
    pid: episode.pid,
    beforeMs: LOAD_BEFORE_MS,
    afterMs: LOAD_AFTER_MS,
  });
  episode.load ??= reports.findLast((report) => report.time && report.anr?.load)?.anr?.load ?? null;
}

/** Sorts a capture into its hangs. */
export function findEpisodes(capture: Capture): { episodes: Episode[]; events: EventIndex; dumps: DumpIndex } {
  const events = new EventIndex(capture.events);
  const dumps = new DumpIndex(capture.traceSets);
  const watchdogs = watchdogSightings(capture).map((sighting) => watchdogEpisode(sighting, events, dumps));
  const without = (taken: Set<TraceSet | null>): TraceSet[] => capture.traceSets.filter((set) => !taken.has(set));
  adoptUnplacedDumps(watchdogs, without(setsOf(watchdogs)));
  const anrs = anrEpisodes(capture.events, without(new Set(watchdogs.flatMap((episode) => episode.sets))));
  const unexplained = without(setsOf([...watchdogs, ...anrs])).filter((set) => set.origin === "bare");
  const episodes = [...watchdogs, ...anrs, ...snapshotEpisodes(unexplained)];
  for (const episode of watchdogs) borrowLoad(episode, events);
  return { episodes, events, dumps };
}

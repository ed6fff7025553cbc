import { LONGEST_TIMEOUT_MS } from "../android/releases.js";
import { isPresent } from "../base/collections.js";
import { elapsed, msOf } from "../base/time.js";
import type { Capture } from "../model/capture.js";
import type { TraceSet } from "../model/dump.js";
import { anrEpisodes } from "./anr.js";
import { attachQueue } from "./anr-queue.js";
import { attachCompanions, withoutCompanionSnapshots } from "./companions.js";
import { DumpIndex } from "./dump-index.js";
import type { Episode } from "./episode.js";
import { EventIndex, sortedRange } from "./event-index.js";
import { attachLoneLoads, dialogEpisodes, exitEpisodes } from "./handed-over.js";
import { CaptureEvidence, HangEvidence } from "./hang-evidence.js";
import { hangSpanOf } from "./hang-span.js";
import { attachKernelTimes } from "./kernel-times.js";
import { criticalLogs } from "./listed-hangs.js";
import { adoptPastes } from "./pastes.js";
import { attachPreDumps, isPreDump } from "./pre-dumps.js";
import { attachResets } from "./resets.js";
import { snapshotEpisodes } from "./snapshots.js";
import { adoptStrayDumps } from "./stray-dumps.js";
import { watchdogEpisode } from "./watchdog.js";
import { watchdogSightings } from "./watchdog-sightings.js";
import type { WatchdogOverrides } from "./watchdog-timeout.js";

const MOST_SERVER_HANGS = 16;

/** An ANR's CPU table describes a Watchdog hang too. It is printed after that ANR's dumps, and covers the time before. */
function borrowLoad(episode: Episode, evidence: CaptureEvidence): void {
  const reports = new HangEvidence(episode, evidence).lines("anr-report", { pid: episode.pid });
  episode.load ??= reports.findLast((report) => report.time && report.anr?.load)?.anr?.load ?? null;
}

function attachRecentHangs(episodes: readonly Episode[], capture: Capture): void {
  const bySet = new Map(criticalLogs(capture).map(({ set, hangs }) => [set, hangs]));
  for (const episode of episodes)
    episode.recentHangs = episode.sets.map((set) => bySet.get(set)).findLast(isPresent) ?? [];
}

function attachServerHangs(anrs: readonly Episode[], watchdogs: readonly Episode[]): void {
  const overdue = watchdogs.filter(({ kind }) => kind === "watchdog").sort((a, b) => msOf(a) - msOf(b));
  for (const anr of anrs)
    anr.inServerHang =
      sortedRange(overdue, msOf, msOf(anr), msOf(anr) + LONGEST_TIMEOUT_MS, MOST_SERVER_HANGS).find((each) =>
        hangSpanOf(each).timedOut.contains(elapsed(each.time, anr.time)),
      ) ?? null;
}

/** Sorts a capture into its hangs. */
export function findEpisodes(
  capture: Capture,
  overrides: WatchdogOverrides = {},
): { episodes: Episode[]; evidence: CaptureEvidence; dumps: DumpIndex } {
  const events = new EventIndex(capture.events);
  const evidence = new CaptureEvidence(capture, events);
  const dumps = new DumpIndex(capture.traceSets);
  const free = new Set(capture.traceSets);
  const take = (sets: readonly (TraceSet | null)[]): void => {
    for (const set of sets) if (set) free.delete(set);
  };

  const watchdogs = watchdogSightings(capture, overrides).map((sighting) => watchdogEpisode(sighting, events, dumps));
  take(watchdogs.flatMap(({ sets }) => sets));
  const preDumps = [...free].filter(isPreDump);
  take(preDumps);
  adoptPastes(watchdogs, free);
  const anrs = anrEpisodes(capture.events, [...free]);
  take([...watchdogs, ...anrs].flatMap(({ sets, samples }) => [...sets, ...samples.map(({ set }) => set)]));
  for (const anr of anrs) adoptStrayDumps(anr, free, dumps);
  const episodes = [...watchdogs, ...anrs, ...snapshotEpisodes([...free].filter(({ origin }) => origin === "bare"))];
  if (episodes.length === 0) episodes.push(...exitEpisodes(capture));
  if (episodes.length === 0) episodes.push(...dialogEpisodes(capture));

  for (const anr of anrs) attachQueue(anr, evidence);
  attachPreDumps(anrs, preDumps);
  attachCompanions(episodes, capture.traceSets);
  attachRecentHangs(episodes, capture);
  attachServerHangs(anrs, watchdogs);
  attachKernelTimes(watchdogs, capture);
  attachResets(watchdogs, capture.events);
  for (const episode of watchdogs) borrowLoad(episode, evidence);
  const hangs = withoutCompanionSnapshots(episodes);
  attachLoneLoads(hangs, capture);
  return { episodes: hangs, evidence, dumps };
}

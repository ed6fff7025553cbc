// Dumps that cannot be placed by their time: a paste has no header, or its log has no times.

import { parseSubject } from "../../grammars/subject.js";
import { isSystemServer, threadsNamed } from "../android/threads.js";
import { groupBy, only } from "../base/collections.js";
import { elapsed } from "../base/time.js";
import type { ProcessDump, TraceSet } from "../model/dump.js";
import { isAnrDump } from "./anr-dumps.js";
import { type Episode, samplesWithRole, subjectDump } from "./episode.js";
import { sortedRange } from "./event-index.js";
import { sortSamples } from "./watchdog.js";

const APP_MAIN = "android.app.ActivityThread.main";

/** Finds the episode whose log lines stand last above a dump, in the same file. */
export function episodeAboveFinder(episodes: readonly Episode[]): (dump: ProcessDump) => Episode | undefined {
  const lines = episodes.flatMap((episode) => episode.events.map(({ file, line }) => ({ file, line, episode })));
  const byFile = groupBy(
    lines.sort((a, b) => a.line - b.line),
    ({ file }) => file,
  );
  return ({ span }) => sortedRange(byFile.get(span.file) ?? [], ({ line }) => line, 0, span.first, 1)[0]?.episode;
}

function hasChecker(dump: ProcessDump, { subject }: Episode): boolean {
  return parseSubject(subject?.value ?? "").some(
    ({ thread }) => thread !== "main" && threadsNamed(dump, thread).length > 0,
  );
}

function lockAddresses({ threads }: ProcessDump): string[] {
  return threads.flatMap(({ locks }) => locks.flatMap(({ address }) => address ?? []));
}

/** Whether it names a lock that the kill block's stacks name too. */
function sharesLock(dump: ProcessDump, episode: Episode): boolean {
  const logged = new Set(samplesWithRole(episode, "log").flatMap((sample) => lockAddresses(sample.dump)));
  return logged.size > 0 && lockAddresses(dump).some((address) => logged.has(address));
}

function isOfServer(dump: ProcessDump, episode: Episode): boolean {
  if (isSystemServer(dump)) return true;
  const isSamePid = dump.pid !== null && dump.pid === episode.pid;
  return dump.name === null && (isSamePid || hasChecker(dump, episode) || sharesLock(dump, episode));
}

/** Nameless Java threads under a kill are system_server's, unless they show that they are an app's. */
function mayBeOfServer({ kind, pid, name, threads }: ProcessDump): boolean {
  const isApp = threads.some(({ java }) => java.some(({ symbol }) => symbol === APP_MAIN));
  return kind === "java" && pid === null && name === null && !isApp;
}

/**
 * system_server's threads join the kill that they are pasted under, or else the one hang that they can be of.
 * Takes from `free` the sets that it gives away.
 */
export function adoptPastes(watchdogs: readonly Episode[], free: Set<TraceSet>): void {
  const byPid = groupBy(watchdogs, (episode) => episode.pid);
  const episodeAbove = episodeAboveFinder(watchdogs);
  const placeOf = (dump: ProcessDump): Episode | undefined => {
    const above = episodeAbove(dump);
    const isAbove = above && (dump.pid === null || above.pid === null || above.pid === dump.pid);
    const episode = isAbove
      ? above
      : only(dump.pid === null ? watchdogs : (byPid.get(dump.pid) ?? byPid.get(null) ?? []));
    return episode && (episode.pid === null || elapsed(episode.time, dump.time) === null) ? episode : undefined;
  };
  for (const set of free) {
    if (set.origin !== "bare" || isAnrDump(set)) continue;
    const first = subjectDump(set);
    const placed = set.dumps.flatMap((dump) => {
      const episode = dump === first || dump.pid === null ? placeOf(dump) : undefined;
      return episode ? [{ dump, episode }] : [];
    });
    const found =
      placed.find(({ dump, episode }) => isOfServer(dump, episode)) ??
      placed.find(({ dump, episode }) => episode === episodeAbove(dump) && mayBeOfServer(dump));
    if (!found) continue;
    const { dump, episode } = found;
    episode.sets.push(set);
    episode.samples.push({ dump, set, role: episode.kind === "watchdog" ? "final" : "early" });
    sortSamples(episode.samples);
    free.delete(set);
  }
}

// Dumps that cannot be placed by their time: a paste has no header, or its log has no times.

import { parseSubject } from "../../grammars/subject.js";
import { isSystemServer, threadsNamed } from "../android/threads.js";
import { groupBy, only } from "../base/collections.js";
import { elapsed } from "../base/time.js";
import type { ProcessDump, TraceSet } from "../model/dump.js";
import { isAnrDump } from "./anr-dumps.js";
import { type Episode, subjectDump } from "./episode.js";
import { sortedRange } from "./event-index.js";
import { sortSamples } from "./watchdog.js";

const APP_MAIN = "android.app.ActivityThread.main";

/** Finds the episode whose log lines stand last above a set, in the same file. */
export function episodeAboveFinder(episodes: readonly Episode[]): (set: TraceSet) => Episode | undefined {
  const lines = episodes.flatMap((episode) => episode.events.map(({ file, line }) => ({ file, line, episode })));
  const byFile = groupBy(
    lines.sort((a, b) => a.line - b.line),
    ({ file }) => file,
  );
  return ({ file, dumps }) =>
    sortedRange(byFile.get(file) ?? [], ({ line }) => line, 0, dumps[0]?.span.first ?? 0, 1)[0]?.episode;
}

function hasChecker(dump: ProcessDump, { subject }: Episode): boolean {
  return parseSubject(subject?.value ?? "").some(
    ({ thread }) => thread !== "main" && threadsNamed(dump, thread).length > 0,
  );
}

function isOfServer(dump: ProcessDump, episode: Episode): boolean {
  return (
    isSystemServer(dump) ||
    (dump.name === null && (hasChecker(dump, episode) || (dump.pid !== null && dump.pid === episode.pid)))
  );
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
  for (const set of free) {
    const first = subjectDump(set);
    if (!first || set.origin !== "bare" || isAnrDump(set)) continue;
    const above = episodeAbove(set);
    const episode =
      above && (first.pid === null || above.pid === null || above.pid === first.pid)
        ? above
        : only(first.pid === null ? watchdogs : (byPid.get(first.pid) ?? byPid.get(null) ?? []));
    if (!episode || (episode.pid !== null && elapsed(episode.time, first.time) !== null)) continue;
    const processes = first.pid === null ? set.dumps : [first];
    const dump =
      processes.find((each) => isOfServer(each, episode)) ??
      (episode === above ? processes.find(mayBeOfServer) : undefined);
    if (!dump) continue;
    episode.sets.push(set);
    episode.samples.push({ dump, set, role: episode.kind === "watchdog" ? "final" : "early" });
    sortSamples(episode.samples);
    free.delete(set);
  }
}

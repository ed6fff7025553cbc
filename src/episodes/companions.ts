// The sets that show other processes during a hang, without being that hang's own dump.

import { callMadeBy, callServedBy } from "../android/binder-calls.js";
import { append, only } from "../base/collections.js";
import { elapsed } from "../base/time.js";
import type { ProcessDump, TraceSet } from "../model/dump.js";
import { type Episode, type Sample, timeOfSet } from "./episode.js";
import { sortedRange } from "./event-index.js";
import { hangSpanOf, LINGERING_MS } from "./hang-span.js";
import { episodeAboveFinder } from "./pastes.js";

const MOST_COMPANIONS = 8;
const MOST_CANDIDATES = 64;

function msOf(set: TraceSet): number {
  return timeOfSet(set)?.ms ?? 0;
}

function duringHang(episode: Episode, timed: readonly TraceSet[]): TraceSet[] {
  const { time } = episode;
  if (time?.clock !== "local") return [];
  const { fromMs, toMs } = hangSpanOf(episode).during;
  const distance = (set: TraceSet): number => Math.abs(msOf(set) - time.ms);
  return sortedRange(timed, msOf, time.ms + fromMs, time.ms + toMs, MOST_CANDIDATES).sort(
    (a, b) => distance(a) - distance(b),
  );
}

function servesCallOf({ samples }: Episode, { dumps }: TraceSet): boolean {
  const served = dumps.flatMap(({ threads }) => threads).flatMap((thread) => callServedBy(thread) ?? []);
  const calls = samples.flatMap(({ dump }) => dump.threads).flatMap((thread) => callMadeBy(thread) ?? []);
  return calls.some((call) =>
    served.some(({ service, methods }) => service === call.service && methods.includes(call.methods[0] ?? "")),
  );
}

/** A daemon that someone dumped afterwards counts if it is still serving a call that the hung process had made. */
function stillStuck(episode: Episode, daemons: readonly TraceSet[]): TraceSet[] {
  const { time } = episode;
  if (time?.clock !== "local") return [];
  return sortedRange(daemons, msOf, time.ms, time.ms + LINGERING_MS, MOST_CANDIDATES).filter((set) =>
    servesCallOf(episode, set),
  );
}

/** With no common clock, a set goes with the hang that it is pasted under, or with the only one. */
function unplacedSets(episodes: readonly Episode[], sets: readonly TraceSet[]): Map<Episode, TraceSet[]> {
  const triggered = episodes.filter(({ kind }) => kind !== "snapshot");
  const owned = new Set(triggered.flatMap((episode) => episode.sets));
  const episodeAbove = episodeAboveFinder(triggered);
  const found = new Map<Episode, TraceSet[]>();
  for (const set of sets.filter((each) => !owned.has(each))) {
    const episode = episodeAbove(set.dumps[0] as ProcessDump) ?? only(triggered);
    if (episode && elapsed(episode.time, timeOfSet(set)) === null) append(found, episode, set);
  }
  return found;
}

export function attachCompanions(episodes: readonly Episode[], all: readonly TraceSet[]): void {
  const sets = all.filter(({ origin, dumps }) => origin !== "routine" && dumps.length > 0);
  const timed = sets.filter((set) => timeOfSet(set)?.clock === "local").sort((a, b) => msOf(a) - msOf(b));
  const daemons = timed.filter(
    ({ origin, dumps }) => origin === "bare" && dumps.every(({ kind }) => kind === "native"),
  );
  const unplaced = unplacedSets(episodes, sets);
  for (const episode of episodes) {
    // A pasted thread may share its set with the dumps of other processes that stand above it.
    const own = episode.samples.filter(({ set, dump }) => dump.pid !== null || dump === set?.dumps[0]);
    const sampled = new Set([episode.preDump, ...own.map(({ set }) => set)]);
    const showsOthers = (set: TraceSet): boolean =>
      !sampled.has(set) && set.dumps.some(({ pid }) => pid === null || pid !== episode.pid);
    const near = [...duringHang(episode, timed), ...stillStuck(episode, daemons)];
    const candidates = new Set([...episode.sets, ...(unplaced.get(episode) ?? []), ...near]);
    episode.companions = [...candidates].filter(showsOthers).slice(0, MOST_COMPANIONS);
  }
}

/**
 * Leaves out the snapshots of daemons and of wait channels that are part of a declared hang.
 * An app's Java dump stays: it may show a hang of its own, which only its stacks can tell.
 */
export function withoutCompanionSnapshots(episodes: readonly Episode[]): Episode[] {
  const companions = new Set(episodes.flatMap(({ kind, companions: sets }) => (kind === "snapshot" ? [] : sets)));
  const isPartOfHang = ({ set, dump }: Sample): boolean => set !== null && companions.has(set) && dump.kind !== "java";
  return episodes.filter(({ kind, samples }) => kind !== "snapshot" || !samples.every(isPartOfHang));
}

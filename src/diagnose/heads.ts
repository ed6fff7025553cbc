// Which threads to follow from, in one dump.

import { isIdle, wantedLock } from "../android/activity.js";
import { isRuntimeThread } from "../android/idle.js";
import { CHECKERS } from "../android/releases.js";
import { isSystemServer, mainThreadOf } from "../android/threads.js";
import { isPresent, only } from "../base/collections.js";
import { type Episode, isWatchdogKind } from "../episodes/episode.js";
import { busyPoolThreads, hasIdlePoolThread, isPoolFull } from "../graph/binder-pool.js";
import type { WaitGraph } from "../graph/wait-graph.js";
import type { ProcessDump, Thread } from "../model/dump.js";
import { isAtWork, isBlocked, watchedThread } from "../watchdog/observations.js";
import { anrReasonOf } from "./evidence/anr-reasons.js";

/** How the first thread of a chain was chosen. `guess` is for a paste that lacks the main thread. */
export type Entry = "victim" | "guess" | "pool" | "pre-dump";

export interface Heads {
  threads: Thread[];
  entry: Entry;
}

/** Someone who pastes a few threads has picked them. More are what is left of a file. */
const MOST_PICKED_THREADS = 6;
const FEWEST_POOL_THREADS_SHOWN = 3;

/** With main idle, a process still hangs if no binder thread is free to hand it work. */
function stuckPoolThread(dump: ProcessDump, episode: Episode): Thread | undefined {
  const groups = busyPoolThreads(dump, "binder");
  const [largest = []] = groups;
  const isAnr = episode.kind === "anr";
  if (dump.kind !== "java" || (isAnr && !anrReasonOf(episode).arrivesByBinder) || hasIdlePoolThread(dump, "binder"))
    return undefined;
  const isShown =
    isPoolFull(dump, "binder") || (isAnr && dump.isPartial && largest.length >= FEWEST_POOL_THREADS_SHOWN);
  return isShown && largest.length * 2 > groups.flat().length ? largest[0] : undefined;
}

function pickedThread({ threads, framing, kind }: ProcessDump): Thread | undefined {
  // What is left of a device's file after a cut was not picked by anyone.
  const isCutFile = (kind === "java" && framing.length > 0) || threads.some(isRuntimeThread);
  return threads.length > MOST_PICKED_THREADS || isCutFile
    ? undefined
    : (only(threads.filter(isAtWork)) ?? only(threads));
}

export function headsIn(dump: ProcessDump, graph: WaitGraph, episode: Episode, named: readonly string[]): Heads {
  const victims = (threads: (Thread | undefined)[]): Heads => ({ threads: threads.filter(isPresent), entry: "victim" });
  if (episode.focus) return victims([episode.focus]);
  if (named.length > 0) return victims(named.map((name) => watchedThread(dump, name)));
  const main = mainThreadOf(dump);
  const watched =
    episode.kind !== "anr" && isSystemServer(dump)
      ? CHECKERS.map(({ thread }) => watchedThread(dump, thread)).filter(isBlocked)
      : [];
  if (watched.length > 0 || isWatchdogKind(episode.kind)) return victims(watched);
  const pooled = main && isIdle(main) ? stuckPoolThread(dump, episode) : undefined;
  if (pooled) return { threads: [pooled], entry: "pool" };
  // A daemon's main thread idles by design, so there the longest chain says more.
  if (episode.kind === "anr" || (main && (dump.kind !== "native" || !isIdle(main)))) return victims([main]);
  const head = graph.headOfLongestChain(dump) ?? main ?? pickedThread(dump);
  return { threads: head ? [head] : [], entry: head === main ? "victim" : "guess" };
}

/** In the window manager's pre-dump, the threads that probe its lock and the activity manager's. */
export function probesIn(dump: ProcessDump): Heads {
  const probes = dump.threads.filter((thread) => wantedLock(thread) && thread.java[0]?.symbol.endsWith(".monitor"));
  return { threads: probes, entry: "pre-dump" };
}

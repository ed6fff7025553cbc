// Which threads to follow from, in one dump.

import { activityOf, isIdle, wantedLock } from "../android/activity.js";
import { isRuntimeThread } from "../android/idle.js";
import { CHECKERS } from "../android/releases.js";
import { isSystemServer, mainThreadOf } from "../android/threads.js";
import { isPresent, only } from "../base/collections.js";
import { type Episode, isWatchdogKind } from "../episodes/episode.js";
import { busyPoolThreads, hasIdlePoolThread, isPoolFull } from "../graph/binder-pool.js";
import { ownerOfMonitor } from "../graph/monitor-probe-edges.js";
import type { WaitGraph } from "../graph/wait-graph.js";
import { type AnrReasonKind, anrReasonOf } from "../log-lines/anr-reasons.js";
import type { ProcessDump, Thread } from "../model/dump.js";
import type { Checker } from "../report/replay.js";
import { isAtWork, isBlocked, watchedThread } from "../watchdog/observations.js";
import { threadServing } from "./anr-victim.js";

/**
 * How the first thread of a chain was chosen. `guess` is for a paste that lacks the thread that hung, and `monitor-owner`
 * for one that lacks a checker but shows who has its lock. `pool` is for binder threads that are stuck beside an idle main.
 */
export type ChainStart = "victim" | "guess" | "monitor-owner" | "pool" | "pre-dump";

export type StuckChecker = Pick<Checker, "thread" | "monitor">;

export interface Heads {
  threads: Thread[];
  start: ChainStart;
}

/** Someone who pastes a few threads has picked them. More are what is left of a file. */
const MOST_PICKED_THREADS = 6;
const FEWEST_POOL_THREADS_SHOWN = 3;
const FEWEST_POOL_THREADS_PICKED = 2;
/** Input comes over a socket, so it needs no binder thread. */
const NEEDS_NO_POOL = new Set<AnrReasonKind | null>(["input", "no-focus", "app-requested"]);

function isPicked({ threads, framing, kind }: ProcessDump): boolean {
  const isCutFile = (kind === "java" && framing.length > 0) || threads.some(isRuntimeThread);
  return threads.length <= MOST_PICKED_THREADS && !isCutFile;
}

/** A thread that sleeps right in its own loop, as an SDK's ANR detector does, has nothing to do. */
function sleepsBetweenRounds({ java }: Thread): boolean {
  const caller = java.findIndex(({ symbol }) => !symbol.startsWith("java.lang.Thread.sleep"));
  return caller > 0 && java.slice(caller).every(({ symbol }) => symbol.endsWith(".run"));
}

/** With main idle, a process still hangs if no binder thread is free to hand it work. */
function stuckPoolThread(dump: ProcessDump, { kind, subject }: Episode): Thread | undefined {
  const groups = busyPoolThreads(dump, "binder");
  const [largest = []] = groups;
  const [first] = largest;
  if (!first || dump.kind !== "java" || hasIdlePoolThread(dump, "binder")) return undefined;
  if (kind === "anr" && NEEDS_NO_POOL.has(anrReasonOf(subject?.value ?? ""))) return undefined;
  const isShown =
    isPoolFull(dump, "binder") ||
    (kind === "anr" && dump.isPartial && largest.length >= FEWEST_POOL_THREADS_SHOWN) ||
    (isPicked(dump) && largest.length >= FEWEST_POOL_THREADS_PICKED && activityOf(first).kind !== "running");
  return isShown && largest.length * 2 > groups.flat().length ? first : undefined;
}

function victims(threads: (Thread | undefined)[]): Heads {
  return { threads: threads.filter(isPresent), start: "victim" };
}

function checkerHeads(dump: ProcessDump, checkers: readonly StuckChecker[]): Heads {
  const found = victims(checkers.map(({ thread }) => watchedThread(dump, thread)));
  if (found.threads.length > 0) return found;
  const owners = checkers.flatMap(({ monitor }) => (monitor && ownerOfMonitor(monitor, dump)?.thread) || []);
  return { threads: owners, start: "monitor-owner" };
}

export function headsIn(
  dump: ProcessDump,
  graph: WaitGraph,
  episode: Episode,
  checkers: readonly StuckChecker[],
): Heads {
  if (episode.focus) return victims([episode.focus]);
  if (checkers.length > 0) return checkerHeads(dump, checkers);
  const isAnr = episode.kind === "anr";
  const watched =
    !isAnr && isSystemServer(dump) ? CHECKERS.map(({ thread }) => watchedThread(dump, thread)).filter(isBlocked) : [];
  if (watched.length > 0 || isWatchdogKind(episode.kind)) return victims(watched);
  const serving = isAnr ? threadServing(episode.subject?.value ?? "", dump) : undefined;
  if (serving) return victims([serving]);
  const main = mainThreadOf(dump);
  const pooled = main && isIdle(main) ? stuckPoolThread(dump, episode) : undefined;
  if (pooled) return { threads: [pooled], start: "pool" };
  // A daemon's main thread idles by design, so there the longest chain says more.
  if (main && (isAnr || dump.kind !== "native" || !isIdle(main))) return victims([main]);
  const picked = isPicked(dump) ? (only(dump.threads.filter(isAtWork)) ?? only(dump.threads)) : undefined;
  if (isAnr) return { threads: [picked].filter(isAtWork), start: "guess" };
  const head = graph.headOfLongestChain(dump) ?? main ?? (picked && !sleepsBetweenRounds(picked) ? picked : undefined);
  return { threads: head ? [head] : [], start: head === main ? "victim" : "guess" };
}

/** In the window manager's pre-dump, the threads that probe its lock and the activity manager's. */
export function probesIn(dump: ProcessDump): Heads {
  const probes = dump.threads.filter((thread) => wantedLock(thread) && thread.java[0]?.symbol.endsWith(".monitor"));
  return { threads: probes, start: "pre-dump" };
}

import { activityOf, isIdle, wantedLock } from "../android/activity.js";
import { CHECKERS } from "../android/releases.js";
import { counterpartIn, isSameTask, isSystemServer, mainThreadOf } from "../android/threads.js";
import { bestBy, groupBy, isPresent, maxBy } from "../base/collections.js";
import { elapsed, isWithin, SECOND } from "../base/time.js";
import { type Episode, type Sample, samplesWithRole } from "../episodes/episode.js";
import type { EventIndex } from "../episodes/event-index.js";
import type { SampleGraphs } from "../graph/sample-graphs.js";
import type { Chain, WaitGraph } from "../graph/wait-graph.js";
import { hasStack, type ProcessDump, type Thread } from "../model/dump.js";
import { isAtWork, isBlocked, watchedThread } from "../watchdog/observations.js";
import { progressOf } from "./progress.js";

/** The waits that lead from the thread that hung, in the sample that shows them best. */
export interface HangChain {
  sample: Sample;
  graph: WaitGraph;
  chain: Chain;
  /** The chain's last thread, whether or not it can be blamed. */
  end: Thread;
  /** Null if the end is idle, has no stack, or waits for a lock whose owner is missing. */
  root: Thread | null;
  /** The chains of other stuck checkers that end elsewhere. */
  others: Chain[];
  /** The head in a later dump, if it is idle there. */
  cleared: Thread | null;
}

/** A dump that something else took shows the hang only if it is this close before OVERDUE. */
const DURING_HANG_MS = 60 * SECOND;

function rootOf({ nodes, cycleStart }: Chain): Thread | null {
  const end = nodes.at(-1) as Thread;
  if (cycleStart !== null) return end;
  return hasStack(end) && !isIdle(end) && activityOf(end).kind !== "monitor" ? end : null;
}

function headsIn(dump: ProcessDump, graph: WaitGraph, episode: Episode, named: readonly string[]): Thread[] {
  if (episode.focus) return [episode.focus];
  if (named.length > 0) return named.map((name) => watchedThread(dump, name)).filter(isPresent);
  const main = mainThreadOf(dump);
  if (episode.kind === "anr") return main ? [main] : [];
  const watched = isSystemServer(dump)
    ? CHECKERS.map(({ thread }) => watchedThread(dump, thread)).filter(isBlocked)
    : [];
  if (watched.length > 0 || episode.kind !== "snapshot") return watched;
  // A daemon's main thread idles by design, so there the longest chain says more.
  const head = main && (dump.kind !== "native" || !isIdle(main)) ? main : (graph.headOfLongestChain(dump) ?? main);
  const loneThread = dump.threads.length === 1 ? dump.threads[0] : undefined;
  return [head ?? loneThread ?? (dump.name === null ? dump.threads.find(isAtWork) : undefined)].filter(isPresent);
}

/** Equal for chains that end at one thread, in one cycle, or at one lock whose owner is missing. */
function endKey({ nodes, cycleStart }: Chain): unknown {
  const end = nodes.at(-1) as Thread;
  return cycleStart === null
    ? (wantedLock(end)?.address ?? end)
    : maxBy(nodes.slice(cycleStart), (thread) => -thread.header.line);
}

function mainChain(chains: readonly Chain[]): Chain | undefined {
  const byEnd = groupBy(chains, endKey);
  return bestBy(chains, {
    endsInCycle: ({ cycleStart }) => cycleStart !== null,
    headIsAtWork: ({ nodes }) => isAtWork(nodes[0]),
    checkersExplained: (chain) => byEnd.get(endKey(chain))?.length ?? 0,
    hasRoot: (chain) => rootOf(chain) !== null,
    rootWaits: (chain) => {
      const root = rootOf(chain);
      return root !== null && activityOf(root).kind !== "running";
    },
    leadsToAnotherThread: ({ nodes }) => nodes.length > 1,
  });
}

function hangChainIn(
  sample: Sample,
  episode: Episode,
  named: readonly string[],
  graphs: SampleGraphs,
  events: EventIndex,
): HangChain | undefined {
  const logged = sample.role === "final" ? episode.samples.find(({ role }) => role === "log")?.dump : undefined;
  const { graph, dump } = graphs.graphOf(sample, logged);
  // A thread whose binder calls keep returning is not waiting for the one that serves this call.
  const isEnd = (thread: Thread): boolean =>
    graph.edgeOf(thread)?.kind === "binder" &&
    progressOf(thread, graph.moment.dumpOf(thread), sample, episode, events).progress === "slow";
  const chains = headsIn(dump, graph, episode, named).map((head) => {
    const whole = graph.chainFrom(head);
    return whole.cycleStart === null ? graph.chainFrom(head, isEnd) : whole;
  });
  const chain = mainChain(chains);
  if (!chain) return undefined;
  const others = chains.filter((other) => endKey(other) !== endKey(chain) && isAtWork(other.nodes[0]));
  return { sample, graph, chain, end: chain.nodes.at(-1) as Thread, root: rootOf(chain), others, cleared: null };
}

function candidates(episode: Episode): Sample[] {
  const during = samplesWithRole(episode, "before").filter(({ dump }) =>
    isWithin(elapsed(dump.time, episode.time), 0, DURING_HANG_MS),
  );
  const ordered = [
    ...samplesWithRole(episode, "final").slice(0, 2),
    ...samplesWithRole(episode, "early").slice(-2).reverse(),
    ...during.reverse(),
    ...samplesWithRole(episode, "after").slice(0, 2),
    ...samplesWithRole(episode, "log"),
  ];
  const rank = ({ dump }: Sample): number => (dump.kind === "java" ? 0 : dump.kind === "channels" ? 2 : 1);
  return ordered.sort((a, b) => rank(a) - rank(b));
}

/** Whether a hang from another dump is about the same wait as the one that the decisive dump shows. */
function standsIn(hang: HangChain, decisive: HangChain | undefined, episode: Episode): boolean {
  const head = hang.chain.nodes[0] as Thread;
  const there = decisive && counterpartIn(decisive.sample.dump, head);
  if (!decisive || !there || !hasStack(there))
    return hang.sample.role !== "after" || episode.kind === "anr" || episode.outcome === "killed";
  if (isIdle(there)) return hang.sample.role === "early" && episode.kind === "watchdog";
  return there.java.length === 0 || isSameTask(head, there);
}

export function followHang(
  episode: Episode,
  named: readonly string[],
  graphs: SampleGraphs,
  events: EventIndex,
): HangChain | undefined {
  const hangs = candidates(episode)
    .map((sample) => hangChainIn(sample, episode, named, graphs, events))
    .filter(isPresent);
  const decisive =
    hangs.find(({ sample }) => sample.role === "final" && sample.dump.kind === "java") ??
    hangs.find(({ sample }) => sample.role === "log");
  const usable = hangs.filter((hang) => hang === decisive || standsIn(hang, decisive, episode));
  const hang = usable.find(({ root }) => root !== null) ?? usable[0];
  if (!hang || episode.kind !== "watchdog" || decisive?.sample.role !== "final") return hang;
  const there = counterpartIn(decisive.sample.dump, hang.chain.nodes[0] as Thread);
  return there && isIdle(there) ? { ...hang, cleared: there } : hang;
}

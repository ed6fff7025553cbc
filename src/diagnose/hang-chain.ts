import { activityOf, isIdle, wantedLock } from "../android/activity.js";
import { counterpartIn, hasKernelStack, isSameTask, isSystemServer } from "../android/threads.js";
import { bestBy, groupBy, isPresent, maxBy } from "../base/collections.js";
import { elapsed, isWithin, SECOND } from "../base/time.js";
import type { DumpIndex } from "../episodes/dump-index.js";
import { type Episode, type Sample, samplesWithRole } from "../episodes/episode.js";
import type { NearbyLog } from "../graph/nearby-log.js";
import type { SampleGraphs } from "../graph/sample-graphs.js";
import type { Chain, WaitGraph } from "../graph/wait-graph.js";
import { hasStack, type ProcessDump, type Thread } from "../model/dump.js";
import type { Evidence } from "../report/evidence.js";
import { isAtWork } from "../watchdog/observations.js";
import { disproofOf } from "./deadlocks.js";
import { type Entry, type Heads, headsIn, probesIn } from "./heads.js";
import { progressOf } from "./progress.js";

/** The waits that lead from the thread that hung, in the sample that shows them best. */
export interface HangChain {
  sample: Sample;
  graph: WaitGraph;
  chain: Chain;
  entry: Entry;
  /** The chain's last thread, whether or not it can be blamed. */
  end: Thread;
  /** Null if the end is idle, has no stack, or waits for a lock whose owner is missing. */
  root: Thread | null;
  /** The chains of other stuck checkers that end elsewhere. */
  others: Chain[];
  /** The head in a later dump, if it is idle there. */
  cleared: Thread | null;
  /** For a chain that seemed to end in a cycle: the later dump's line that shows a member moved on. */
  disproof: Evidence | null;
}

/** What following a chain needs of the whole capture. */
export interface ChainContext {
  graphs: SampleGraphs;
  log: NearbyLog;
  dumps: DumpIndex;
}

/** A dump that something else took shows the hang only if it is this close before OVERDUE. */
const DURING_HANG_MS = 60 * SECOND;

function rootOf({ nodes, cycleStart }: Chain): Thread | null {
  const end = nodes.at(-1) as Thread;
  if (cycleStart !== null) return end;
  const { kind, name } = activityOf(end);
  const isSeen = hasStack(end) ? name !== "cut-off" : nodes.length > 1 && hasKernelStack(end);
  return isSeen && kind !== "idle" && kind !== "monitor" ? end : null;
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
  headsOf: (dump: ProcessDump, graph: WaitGraph) => Heads,
  { graphs, log, dumps }: ChainContext,
): HangChain | undefined {
  const { graph, dump } = graphs.graphOf(sample, episode);
  // A thread whose binder calls keep returning is not waiting for the one that serves this call.
  const isEnd = (thread: Thread): boolean =>
    graph.edgeOf(thread)?.kind === "binder" && progressOf(thread, graph, sample, episode, log).progress === "slow";
  const { threads, entry } = headsOf(dump, graph);
  const chains = threads.map((head) => {
    const whole = graph.chainFrom(head);
    return whole.cycleStart === null ? graph.chainFrom(head, isEnd) : whole;
  });
  const best = mainChain(chains);
  if (!best) return undefined;
  const disproof =
    best.cycleStart === null ? null : disproofOf({ members: best.nodes.slice(best.cycleStart), graph }, dumps);
  const chain = disproof ? { nodes: best.nodes.slice(0, 1), cycleStart: null } : best;
  const others = chains.filter((other) => endKey(other) !== endKey(best) && isAtWork(other.nodes[0]));
  const end = chain.nodes.at(-1) as Thread;
  return { sample, graph, chain, entry, end, root: disproof ? null : rootOf(chain), others, cleared: null, disproof };
}

/** The app's own dump comes only after the lock is free, so the window manager's earlier one shows the hang. */
function preDumpChain(episode: Episode, context: ChainContext): HangChain | undefined {
  const { preDump: set } = episode;
  const dump = set?.dumps.find((each) => each.kind === "java" && isSystemServer(each));
  const hang = dump && hangChainIn({ dump, set, role: "before" }, episode, probesIn, context);
  return hang?.root ? hang : undefined;
}

/** The chain cut down to the thread that hung, for a cause that makes its wait incidental. */
export function victimAlone(hang: HangChain): HangChain {
  const chain = { nodes: hang.chain.nodes.slice(0, 1), cycleStart: null };
  const end = chain.nodes[0] as Thread;
  return { ...hang, chain, end, root: hasStack(end) ? end : null, others: [] };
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

export function followHang(episode: Episode, named: readonly string[], context: ChainContext): HangChain | undefined {
  const hangs = candidates(episode)
    .map((sample) => hangChainIn(sample, episode, (dump, graph) => headsIn(dump, graph, episode, named), context))
    .filter(isPresent);
  const decisive =
    hangs.find(({ sample }) => sample.role === "final" && sample.dump.kind === "java") ??
    hangs.find(({ sample }) => sample.role === "log");
  const usable = hangs.filter((hang) => hang === decisive || standsIn(hang, decisive, episode));
  const hang = usable.find(({ root }) => root !== null) ?? usable[0];
  if (episode.preDump && (!hang || !hasStack(hang.end) || isIdle(hang.end)))
    return preDumpChain(episode, context) ?? hang;
  if (!hang || episode.kind !== "watchdog" || decisive?.sample.role !== "final") return hang;
  const there = counterpartIn(decisive.sample.dump, hang.chain.nodes[0] as Thread);
  return there && isIdle(there) ? { ...hang, cleared: there } : hang;
}

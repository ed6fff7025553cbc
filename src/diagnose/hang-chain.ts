// The waits that lead from the thread that hung, in one sample.

import { activityOf, wantedLock } from "../android/activity.js";
import { hasKernelStack } from "../android/threads.js";
import { bestBy, groupBy, isPresent, maxBy } from "../base/collections.js";
import type { DumpIndex } from "../episodes/dump-index.js";
import type { Sample } from "../episodes/episode.js";
import type { HangEvidence } from "../episodes/hang-evidence.js";
import type { Edge } from "../graph/edge.js";
import type { SampleGraphs } from "../graph/sample-graphs.js";
import type { Chain, WaitGraph } from "../graph/wait-graph.js";
import { hasStack, type ProcessDump, type Thread } from "../model/dump.js";
import type { Evidence } from "../report/evidence.js";
import type { Confidence } from "../report/incident.js";
import { isAtWork } from "../watchdog/observations.js";
import { disproofOf } from "./deadlocks.js";
import type { Finding } from "./finding.js";
import type { ChainStart, Heads } from "./heads.js";
import { progressOf } from "./readings/progress.js";

export interface HangChain {
  sample: Sample;
  graph: WaitGraph;
  chain: Chain;
  start: ChainStart;
  /** The chain's last thread, whether or not it can be blamed. */
  end: Thread;
  /** Null if the end is idle, has no stack, or waits for a lock whose owner is missing. */
  root: Thread | null;
  /** The threads that the end's call leads on to, of which the input shows no more than a call or a bare kernel wait. */
  onward: Thread[];
  /** The chains of other stuck checkers that end elsewhere. */
  others: Chain[];
  /** The head in a later dump, if it has left the wait there. */
  cleared: Thread | null;
  /** Whether the wait that the subject names had ended before this sample, so that it shows something else. */
  hasEnded: boolean;
  /** Another wait that the same probe met before this one. */
  earlierWait: HangChain | null;
  /** For a chain that seemed to end in a cycle: the later dump's line that shows a member moved on. */
  disproof: Evidence | null;
}

/** What following a chain needs of the whole capture. */
export interface ChainContext {
  graphs: SampleGraphs;
  dumps: DumpIndex;
}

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

/** With no thread state, a frame that calls nothing could as well be entering a lock. */
export function isWorkingOrLocking(thread: Thread): boolean {
  return activityOf(thread).name === "no-wait-shown";
}

function mainChain<Each extends Chain>(chains: readonly Each[], graph: WaitGraph): Each | undefined {
  const byEnd = groupBy(chains, endKey);
  return bestBy(chains, {
    endsInCycle: ({ cycleStart }) => cycleStart !== null,
    headIsAtWork: ({ nodes }) => isAtWork(nodes[0]),
    showsMoreThanAPlace: ({ nodes }) => !isWorkingOrLocking(nodes[0] as Thread),
    checkersExplained: (chain) => byEnd.get(endKey(chain))?.length ?? 0,
    hasRoot: (chain) => rootOf(chain) !== null,
    rootWaits: (chain) => {
      const root = rootOf(chain);
      return root !== null && activityOf(root).kind !== "running";
    },
    leadsToAnotherThread: ({ nodes }) => nodes.length > 1,
    isShownDirectly: ({ nodes }) => !nodes.some((thread) => graph.edgeOf(thread)?.inferred),
  });
}

/** How many of a chain's threads come before those that were called, and show too little to be blamed. */
function tellingLength({ nodes, cycleStart }: Chain, graph: WaitGraph): number {
  const isCalled = (index: number): boolean => graph.edgeOf(nodes[index - 1] as Thread)?.kind === "binder";
  const tells = (thread: Thread, index: number): boolean =>
    index === 0 ||
    hasStack(thread) ||
    !isCalled(index) ||
    (!graph.edgeOf(thread) && activityOf(thread).kind !== "unknown");
  return cycleStart === null ? nodes.findLastIndex(tells) + 1 : nodes.length;
}

export function hangChainIn(
  sample: Sample,
  evidence: HangEvidence,
  headsOf: (dump: ProcessDump, graph: WaitGraph) => Heads,
  { graphs, dumps }: ChainContext,
): HangChain | undefined {
  const { graph, dump } = graphs.graphOf(sample, evidence);
  // A thread whose binder calls keep returning is not waiting for the one that serves this call.
  const isEnd = (thread: Thread): boolean =>
    graph.edgeOf(thread)?.kind === "binder" && progressOf(thread, graph, sample, evidence).progress === "slow";
  const { threads, start } = headsOf(dump, graph);
  const chains = threads.map((head) => {
    const whole = graph.chainFrom(head);
    const { nodes, cycleStart } = whole.cycleStart === null ? graph.chainFrom(head, isEnd) : whole;
    const length = tellingLength({ nodes, cycleStart }, graph);
    return { nodes: nodes.slice(0, length), cycleStart, onward: nodes.slice(length) };
  });
  const best = mainChain(chains, graph);
  if (!best) return undefined;
  const disproof =
    best.cycleStart === null ? null : disproofOf({ members: best.nodes.slice(best.cycleStart), graph }, dumps);
  const chain = disproof ? { nodes: best.nodes.slice(0, 1), cycleStart: null } : best;
  return {
    sample,
    graph,
    chain,
    start,
    end: chain.nodes.at(-1) as Thread,
    root: disproof ? null : rootOf(chain),
    onward: best.onward,
    others: chains.filter((other) => endKey(other) !== endKey(best) && isAtWork(other.nodes[0])),
    cleared: null,
    hasEnded: false,
    earlierWait: null,
    disproof,
  };
}

/** The chain cut down to the thread that hung, for a cause that makes its wait incidental. */
export function victimAlone(hang: HangChain): HangChain {
  const chain = { nodes: hang.chain.nodes.slice(0, 1), cycleStart: null };
  const end = chain.nodes[0] as Thread;
  return { ...hang, chain, end, root: hasStack(end) ? end : null, onward: [], others: [], earlierWait: null };
}

export function chainUnder({ restsOn }: Finding, hang: HangChain | undefined): HangChain | undefined {
  if (restsOn === "no-thread") return undefined;
  return hang && restsOn === "victim" ? victimAlone(hang) : hang;
}

export function wholeChain({ chain, onward }: HangChain): Chain {
  return { nodes: [...chain.nodes, ...onward], cycleStart: chain.cycleStart };
}

export function followedEdges({ chain, graph }: HangChain): Edge[] {
  return (chain.cycleStart === null ? chain.nodes.slice(0, -1) : chain.nodes).map(graph.edgeOf).filter(isPresent);
}

export function lacksThreads(dump: ProcessDump): boolean {
  return dump.isPartial || dump.kind === "log" || dump.kind === "channels";
}

/** The most that a finding on this chain can have. High needs direct evidence for every edge, from a dump that shows the hang whole. */
export function confidenceIn(hang: HangChain): Confidence {
  const { root, start, chain, end, others, sample, cleared, earlierWait } = hang;
  if (!root || (start === "guess" && chain.nodes.length === 1)) return "low";
  const isDoubtful =
    chain.cycleStart === null && (start !== "victim" || end.isCut || (others.length > 0 && lacksThreads(sample.dump)));
  const isInferred = followedEdges({ ...hang, chain: wholeChain(hang) }).some((edge) => edge.inferred);
  return isDoubtful || cleared || earlierWait || isInferred ? "medium" : "high";
}

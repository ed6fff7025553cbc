import { isSameStack } from "../android/frames.js";
import { processNameOf } from "../android/threads.js";
import { formatInstant } from "../base/time.js";
import type { Chain, WaitGraph } from "../graph/wait-graph.js";
import { stackEntries, type Thread } from "../model/dump.js";
import { formatEntry } from "../model/format-stack.js";
import type { ChainLink } from "../report/incident.js";
import { stackLinesOf } from "../report/stack-line.js";
import type { TimedPair } from "./readings/progress.js";

const MOST_NAMED = 20;

function stackOf(thread: Thread): Pick<ChainLink, "stack" | "lines"> {
  const entries = stackEntries(thread);
  return { stack: entries.map(formatEntry), lines: stackLinesOf(entries) };
}

function earlierOf(thread: Thread, pair: TimedPair | null): ChainLink["earlier"] {
  if (pair?.later !== thread) return null;
  const rounded = (ms: number | null): number | null => (ms === null ? null : Math.round(ms));
  const { earlier, earlierTime, runMs, queuedMs } = pair;
  return {
    time: formatInstant(earlierTime),
    ...stackOf(earlier),
    isSameStack: isSameStack(earlier, thread),
    cpuMs: rounded(runMs),
    runQueueMs: rounded(queuedMs),
  };
}

/** A chain as the report shows it. */
export function linksOf(
  chain: Chain,
  graph: WaitGraph,
  queued: Map<Thread, Thread[]>,
  compare: (thread: Thread) => TimedPair | null,
): ChainLink[] {
  return chain.nodes.map((thread, index) => {
    const dump = graph.moment.dumpOf(thread);
    const edge = graph.edgeOf(thread);
    const isFollowed = index < chain.nodes.length - 1 || chain.cycleStart !== null || edge?.to === null;
    const behind = queued.get(thread) ?? [];
    return {
      pid: dump.pid,
      process: processNameOf(dump),
      thread: thread.name,
      sysTid: thread.sysTid,
      state: thread.state,
      waitsOn: edge && isFollowed ? { kind: edge.kind, inferred: edge.inferred, what: edge.what } : null,
      inCycle: chain.cycleStart !== null && index >= chain.cycleStart,
      ...stackOf(thread),
      queued: { count: behind.length, threads: behind.slice(0, MOST_NAMED).map((each) => each.name) },
      earlier: earlierOf(thread, compare(thread)),
    };
  });
}

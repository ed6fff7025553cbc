import { ownFrames, stackKey } from "../android/frames.js";
import { counterpartIn } from "../android/threads.js";
import { compareText } from "../base/collections.js";
import { formatInstant, MINUTE } from "../base/time.js";
import type { DumpIndex } from "../episodes/dump-index.js";
import type { WaitGraph } from "../graph/wait-graph.js";
import type { Thread, TraceSet } from "../model/dump.js";
import type { Deadlock } from "../report/incident.js";
import { kindOfCycle } from "./causes/cycle.js";
import { linksOf } from "./links.js";

export interface Cycle {
  members: Thread[];
  graph: WaitGraph;
  set: TraceSet | null;
}

const DISPROVED_WITHIN_MS = 2 * MINUTE;

/** Equal for one cycle in every dump of it, a log's stacks included, which have no thread ids. A collection can move a lock. */
export function cycleKey({ members, graph }: Pick<Cycle, "members" | "graph">): string {
  return members
    .map((thread) => `${graph.moment.dumpOf(thread).pid} ${thread.name} ${ownFrames(thread)[0]?.symbol}`)
    .sort(compareText)
    .join("\n");
}

/** ART samples threads one by one, so a cycle may never have been there at once. A member that moves on proves it. */
export function isDisproved({ members, graph }: Cycle, dumps: DumpIndex): boolean {
  return members.some((thread) => {
    const dump = graph.moment.dumpOf(thread);
    return dumps.around(dump.pid, dump.time, -1, DISPROVED_WITHIN_MS).some((later) => {
      const there = later.dump.kind === dump.kind ? counterpartIn(later.dump, thread) : undefined;
      return there?.name === thread.name && stackKey(there) !== stackKey(thread);
    });
  });
}

export function deadlockOf({ members, graph }: Cycle): Deadlock {
  const time = formatInstant(graph.moment.dumpOf(members[0] as Thread).time);
  return {
    kind: kindOfCycle(members, graph),
    time,
    members: linksOf({ nodes: members, cycleStart: 0 }, graph, new Map(), () => null),
  };
}

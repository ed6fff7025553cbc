import { activityOf } from "../android/activity.js";
import { isSameStack, ownFrames } from "../android/frames.js";
import { counterpartIn } from "../android/threads.js";
import { compareText } from "../base/collections.js";
import { formatInstant, MINUTE } from "../base/time.js";
import type { DumpIndex } from "../episodes/dump-index.js";
import type { WaitGraph } from "../graph/wait-graph.js";
import { hasStack, type Thread, type TraceSet } from "../model/dump.js";
import { type Evidence, evidenceAt } from "../report/evidence.js";
import type { Deadlock } from "../report/incident.js";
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
    .filter(hasStack)
    .map((thread) => `${graph.moment.dumpOf(thread).pid} ${thread.name} ${ownFrames(thread)[0]?.symbol}`)
    .sort(compareText)
    .join("\n");
}

/** ART samples threads one by one, so a cycle may never have been there at once. A member that moves on proves it. */
export function disproofOf({ members, graph }: Pick<Cycle, "members" | "graph">, dumps: DumpIndex): Evidence | null {
  for (const thread of members) {
    const dump = graph.moment.dumpOf(thread);
    for (const later of dumps.around(dump.pid, dump.time, -1, DISPROVED_WITHIN_MS)) {
      const there = later.dump.kind === dump.kind ? counterpartIn(later.dump, thread) : undefined;
      if (there?.name === thread.name && hasStack(there) && !there.isCut && !isSameStack(there, thread))
        return evidenceAt(activityOf(there).proof, `${thread.name} has moved on in a later dump`);
    }
  }
  return null;
}

export function kindOfCycle(members: readonly Thread[], graph: WaitGraph): Deadlock["kind"] {
  return members.some((thread) => graph.edgeOf(thread)?.kind.startsWith("binder"))
    ? "binder-deadlock"
    : "monitor-deadlock";
}

export function deadlockOf({ members, graph }: Cycle): Deadlock {
  const time = formatInstant(graph.moment.dumpOf(members[0] as Thread).time);
  return {
    kind: kindOfCycle(members, graph),
    time,
    members: linksOf({ nodes: members, cycleStart: 0 }, graph, new Map(), () => null),
  };
}

import { listOf } from "../../base/wording.js";
import type { WaitGraph } from "../../graph/wait-graph.js";
import type { Thread } from "../../model/dump.js";
import type { Deadlock } from "../../report/incident.js";
import type { Facts } from "../facts.js";

export function kindOfCycle(members: readonly Thread[], graph: WaitGraph): Deadlock["kind"] {
  return members.some((thread) => graph.edgeOf(thread)?.kind.startsWith("binder"))
    ? "binder-deadlock"
    : "monitor-deadlock";
}

export interface CycleFacts {
  members: Thread[];
  graph: WaitGraph;
  names: string;
  /** The locks and calls that its members wait for. */
  waits: string;
}

/** What the two deadlock rules share. */
export function cycleOf({ hang }: Facts, kind: Deadlock["kind"]): CycleFacts | undefined {
  if (!hang || hang.chain.cycleStart === null) return undefined;
  const { graph } = hang;
  const members = hang.chain.nodes.slice(hang.chain.cycleStart);
  if (kindOfCycle(members, graph) !== kind) return undefined;
  const isAcrossProcesses = new Set(members.map((thread) => graph.moment.dumpOf(thread))).size > 1;
  const nameOf = (thread: Thread): string =>
    isAcrossProcesses ? `${thread.name} (pid ${graph.moment.dumpOf(thread).pid})` : thread.name;
  return {
    members,
    graph,
    names: listOf(members.map(nameOf)),
    waits: listOf([...new Set(members.map((thread) => graph.edgeOf(thread)?.what ?? ""))]),
  };
}

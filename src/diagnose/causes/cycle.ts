import { isPresent } from "../../base/collections.js";
import { listOf } from "../../base/wording.js";
import type { Edge } from "../../graph/edge.js";
import type { WaitGraph } from "../../graph/wait-graph.js";
import type { Thread } from "../../model/dump.js";
import type { Deadlock } from "../../report/incident.js";
import { type Described, describe, isDoing, knownWaitOf } from "../describe.js";
import type { Facts } from "../facts.js";

export function kindOfCycle(members: readonly Thread[], graph: WaitGraph): Deadlock["kind"] {
  return members.some((thread) => graph.edgeOf(thread)?.kind.startsWith("binder"))
    ? "binder-deadlock"
    : "monitor-deadlock";
}

export interface CycleFacts {
  members: Described[];
  edges: Edge[];
  names: string;
  /** The locks and calls that its members wait for. */
  waits: string;
  /** "A waits in X for L; B ...", or empty for a long cycle. */
  clauses: string;
}

const MOST_DESCRIBED = 3;

function clauseOf(member: Described, edge: Edge): string {
  if (edge.kind === "binder") return `${member.name} calls ${edge.what}${member.where}`;
  return edge.kind !== "monitor" && knownWaitOf(member)
    ? isDoing(member)
    : `${member.name} waits${member.where} for ${edge.what}`;
}

/** What the two deadlock rules share. */
export function cycleOf({ hang }: Facts, kind: Deadlock["kind"]): CycleFacts | undefined {
  if (!hang || hang.chain.cycleStart === null) return undefined;
  const threads = hang.chain.nodes.slice(hang.chain.cycleStart);
  if (kindOfCycle(threads, hang.graph) !== kind) return undefined;
  const members = threads.map((thread) => describe(thread, hang));
  const edges = threads.map(hang.graph.edgeOf).filter(isPresent);
  return {
    members,
    edges,
    names: listOf(members.map(({ name }) => name)),
    waits: listOf([...new Set(edges.map(({ what }) => what))]),
    clauses:
      members.length > MOST_DESCRIBED
        ? ""
        : `${members.map((member, index) => clauseOf(member, edges[index] as Edge)).join("; ")}.`,
  };
}

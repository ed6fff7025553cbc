// Walks over a graph in which each node has at most one successor. All are iterative and linear.
import { append } from "../base/collections.js";

export type Next<Node> = (node: Node) => Node | null | undefined;

export interface Walk<Node> {
  nodes: Node[];
  /** Where the cycle starts, if the walk ends in one. The nodes before it are only queued behind the cycle. */
  cycleStart: number | null;
}

export function walkFrom<Node>(start: Node, next: Next<Node>): Walk<Node> {
  const positions = new Map<Node, number>();
  let node: Node | null | undefined = start;
  while (node && !positions.has(node)) {
    positions.set(node, positions.size);
    node = next(node);
  }
  return { nodes: [...positions.keys()], cycleStart: node ? (positions.get(node) ?? null) : null };
}

/** Every cycle that can be reached from `starts`, once. */
export function findCycles<Node>(starts: Iterable<Node>, next: Next<Node>): Node[][] {
  const visited = new Set<Node>();
  const cycles: Node[][] = [];
  for (const start of starts) {
    if (visited.has(start)) continue;
    const { nodes, cycleStart } = walkFrom(start, (node) => {
      const successor = next(node);
      return successor && visited.has(successor) ? null : successor;
    });
    for (const node of nodes) visited.add(node);
    if (cycleStart !== null) cycles.push(nodes.slice(cycleStart));
  }
  return cycles;
}

/** The graph reversed, as far as it can be reached from `starts`. */
export function predecessors<Node>(starts: Iterable<Node>, next: Next<Node>): Map<Node, Node[]> {
  const reversed = new Map<Node, Node[]>();
  const reached = new Set(starts);
  for (const node of reached) {
    const successor = next(node);
    if (!successor) continue;
    append(reversed, successor, node);
    reached.add(successor);
  }
  return reversed;
}

/** For each node reached from `starts`, the steps to the end of its walk. */
export function walkLengths<Node>(starts: Iterable<Node>, next: Next<Node>): Map<Node, number> {
  const lengths = new Map<Node, number>();
  for (const start of starts) {
    const { nodes } = walkFrom(start, (node) => (lengths.has(node) ? null : next(node)));
    const rest = lengths.get(nodes.at(-1) as Node) ?? 0;
    for (const [index, node] of nodes.entries()) lengths.set(node, rest + nodes.length - 1 - index);
  }
  return lengths;
}

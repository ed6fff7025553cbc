// Walks over a graph in which each node has at most one successor. All are iterative and linear.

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

/** For each node, where its walk first meets `targets` or else ends, and after how many steps. */
export function destinations<Node>(
  starts: Iterable<Node>,
  next: Next<Node>,
  targets: ReadonlySet<Node>,
): Map<Node, { end: Node; steps: number }> {
  const known = new Map<Node, { end: Node; steps: number }>();
  for (const start of starts) {
    const { nodes } = walkFrom(start, (node) => (known.has(node) || targets.has(node) ? null : next(node)));
    const last = nodes.at(-1) as Node;
    const { end, steps } = known.get(last) ?? { end: last, steps: 0 };
    for (const [index, node] of nodes.entries()) known.set(node, { end, steps: steps + nodes.length - 1 - index });
  }
  return known;
}

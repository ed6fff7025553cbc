// Chatter would bury the few lines of a hang's log that are worth reading.

import { groupBy } from "../base/collections.js";
import type { ViewLine } from "../report/log-view.js";
import { shapeOf } from "./chatter.js";

const FEWEST_FOLDED = { unmarked: 5, marked: 10 };

/** Of many lines of one shape and process, the first is left, and counts the rest. The chain keeps its last too. */
export function folded(lines: readonly ViewLine[]): ViewLine[] {
  const shapes = groupBy(
    lines.filter(({ mark }) => mark !== "quoted"),
    (line) => `${line.atMs === null} ${line.about ?? line.pid} ${line.level} ${shapeOf(line)}`,
  );
  const runs = [...shapes.values()]
    .filter((run) => run.length >= FEWEST_FOLDED[run[0]?.mark ? "marked" : "unmarked"])
    .map((run) => (run[0]?.mark ? run.slice(0, -1) : run));
  const more = new Map(runs.map((run) => [run[0], run.length - 1]));
  const hidden = new Set(runs.flatMap((run) => run.slice(1)));
  return lines
    .filter((line) => !hidden.has(line))
    .map((line) => (more.has(line) ? { ...line, more: more.get(line) } : line));
}

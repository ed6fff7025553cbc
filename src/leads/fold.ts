// Chatter would bury the few lines of a hang's log that are worth reading.

import { groupBy } from "../base/collections.js";
import type { ViewLine } from "../report/log-view.js";
import { shapeOf } from "./chatter.js";

const FEWEST_FOLDED = 5;

/** Of many unmarked lines of one shape and process, only the first is left, and counts the rest. */
export function folded(lines: readonly ViewLine[]): ViewLine[] {
  const shapes = groupBy(
    lines.filter(({ mark }) => !mark),
    (line) => `${line.atMs === null} ${line.pid} ${line.level} ${shapeOf(line)}`,
  );
  const runs = [...shapes.values()].filter(({ length }) => length >= FEWEST_FOLDED);
  const more = new Map(runs.map((run) => [run[0], run.length - 1]));
  const hidden = new Set(runs.flatMap((run) => run.slice(1)));
  return lines
    .filter((line) => !hidden.has(line))
    .map((line) => (more.has(line) ? { ...line, more: more.get(line) } : line));
}

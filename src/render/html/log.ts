import { clip } from "../../base/wording.js";
import type { SearchedAnalysis } from "../../leads/second-look.js";
import { logOfView, viewOf } from "../../leads/view.js";
import type { LogView, ViewLine } from "../../report/log-view.js";
import { spanLine, UNPLACED, viewLineText } from "../log-phrases.js";
import { type Content, html, type Markup } from "./markup.js";

/** These keep the report small enough to mail, and quick to make. The incidents share the first and the last. */
const MOST_LINES = 6000;
const MOST_LINES_AN_INCIDENT = 1500;
const LONGEST_LINE = 300;
const MOST_BYTES_AN_INCIDENT = 8 * 2 ** 20;
const MOST_BYTES = 24 * 2 ** 20;

/** Quoted lines first, then the chain's, then those nearest to a quoted one: the hang's own line is among those. */
function fitting({ lines }: LogView, most: number): ViewLine[] {
  if (lines.length <= most) return lines;
  const quoted = lines.flatMap(({ mark }, index) => (mark === "quoted" ? index : []));
  const centres = quoted.length > 0 ? quoted : [lines.findLastIndex(({ atMs }) => (atMs ?? 1) <= 0)];
  const distances = lines.map((_, index) =>
    Math.min(...centres.slice(0, 50).map((centre) => Math.abs(centre - index))),
  );
  const nearestFirst = [...lines.keys()].sort((a, b) => (distances[a] ?? 0) - (distances[b] ?? 0));
  const chain = nearestFirst.filter((index) => lines[index]?.mark === "chain").slice(0, (2 * most) / 3);
  const kept = new Set([...new Set([...quoted, ...chain, ...nearestFirst])].slice(0, most));
  return lines.filter((_, index) => kept.has(index));
}

function row(line: ViewLine): Markup {
  return html`<span class="${line.mark}" title="${line.about}"><i>${line.line}</i>${clip(viewLineText(line), LONGEST_LINE)}</span>`;
}

function logSection(view: LogView, mostLines: number): Content {
  const lines = fitting(view, mostLines);
  if (lines.length === 0) return null;
  const cut =
    lines.length < view.lines.length &&
    html` Only ${lines.length} are here: <code>hangdog log --incident ${view.incident + 1}</code> prints them all.`;
  const unplaced = lines.filter(({ atMs }) => atMs === null);
  return html`<section class="card" data-log><h3>Log</h3><p class="soft">${[spanLine(view), ...view.notes].join(" ")}${cut}</p>
<p class="filters"><input type="search" aria-label="Filter the log" placeholder="Filter by tag, pid, tid or text"> <label><input type="checkbox"> Only the marked lines</label></p>
<p role="status" class="soft">The filter needs scripts.</p>
<pre class="log" tabindex="0">${lines.filter(({ atMs }) => atMs !== null).map(row)}${unplaced.length > 0 && html`<b>${UNPLACED}</b>`}${unplaced.map(row)}</pre></section>`;
}

/** The log of each of these incidents, by its index. The first in the list are served first. */
export async function logSections(
  analysis: SearchedAnalysis,
  indexes: readonly number[],
): Promise<Map<number, Content>> {
  let bytes = 0;
  const logs = indexes
    .map((index) => ({ index, log: logOfView(analysis, index, { mostBytes: MOST_BYTES_AN_INCIDENT }) }))
    .filter(({ log }) => log.stretches.length > 0);
  const served = logs.filter(({ log }) => {
    bytes += log.bytes;
    return bytes <= MOST_BYTES;
  });
  await analysis.logs.fetch(served.flatMap(({ log }) => log.stretches));
  const mostLines = Math.min(MOST_LINES_AN_INCIDENT, Math.floor(MOST_LINES / served.length));
  return new Map(
    logs.map(({ index, log }, rank) => [
      index,
      rank < served.length
        ? logSection(viewOf(analysis, index, log), mostLines)
        : html`<section class="card"><h3>Log</h3><p class="soft">There is no room for it here: <code>hangdog log --incident ${index + 1}</code> prints it.</p></section>`,
    ]),
  );
}

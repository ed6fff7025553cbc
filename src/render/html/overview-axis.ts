// A time axis that leaves out long quiet spells, so that a burst of hangs is not squeezed by one from last week.

import { MINUTE } from "../../base/time.js";
import { runsOf } from "../../episodes/runs.js";
import type { Dated } from "../../report/overview.js";
import { type Content, html, type Markup } from "./markup.js";

export interface Stretch {
  first: OnAxis;
  last: OnAxis;
  /** All of its moments, the first and the last among them. */
  moments: OnAxis[];
  left: number;
  right: number;
}

export interface OnAxis extends Dated {
  atMs: number;
}

export interface Axis {
  stretches: Stretch[];
  xOf(atMs: number): number;
}

const SHORTEST_BREAK_MS = 30 * MINUTE;
/** A quiet spell is left out only if it would take this much of the axis. */
const LEAST_BREAK_SHARE = 0.15;
const MOST_BREAKS = 3;
const BREAK_WIDTH = 44;
/** Room for two dates under it. */
const NARROWEST_STRETCH = 150;
const TICK_SPACING = 140;

/** The moments between the ends of a stretch that have room for a label. */
function ticksOf({ moments, left, right }: Stretch, { xOf }: Axis): OnAxis[] {
  const ticks: OnAxis[] = [];
  let lastX = left;
  for (const moment of moments) {
    const x = xOf(moment.atMs);
    if (x - lastX < TICK_SPACING || right - x < TICK_SPACING) continue;
    ticks.push(moment);
    lastX = x;
  }
  return ticks;
}

function label({ time }: OnAxis, x: number, y: number, anchor: string, hasDay: boolean): Markup {
  const [day, clock] = time?.includes("T") ? time.split("T") : ["", time];
  const line = (text: Content, below: number): Markup =>
    html`<text class="soft" x="${x}" y="${y + below}" text-anchor="${anchor}">${text}</text>`;
  return html`${line(clock?.replace(/\.\d+/, ""), 17)}${hasDay && line(day, 31)}`;
}

export function axisFigure(axis: Axis, y: number): Markup[] {
  return axis.stretches.map((stretch, index) => {
    const { first, last, left, right } = stretch;
    const ticks = ticksOf(stretch, axis).map((tick) => {
      const x = axis.xOf(tick.atMs);
      return html`<path class="rule" d="M${x} ${y}v5"/>${label(tick, x, y, "middle", false)}`;
    });
    const labels =
      first.atMs === last.atMs
        ? label(first, (left + right) / 2, y, "middle", true)
        : [label(first, left - 12, y, "start", true), ticks, label(last, right + 12, y, "end", true)];
    const gap = index > 0 && html`<path class="rule event" d="M${left - BREAK_WIDTH / 2} 0V${y + 8}"/>`;
    return html`<path class="rule" d="M${left - 12} ${y}H${right + 12}"/>${labels}${gap}`;
  });
}

export function axisOver(moments: readonly OnAxis[], left: number, right: number): Axis {
  const sorted = moments.toSorted((a, b) => a.atMs - b.atMs);
  const lengthOf = (run: readonly OnAxis[]): number => (run.at(-1)?.atMs ?? 0) - (run[0]?.atMs ?? 0);
  const gaps = sorted.slice(1).map((next, index) => ({ next, ms: next.atMs - (sorted[index] as OnAxis).atMs }));
  const breaks = new Set<OnAxis>();
  let shownMs = lengthOf(sorted);
  for (const { next, ms } of gaps.sort((a, b) => b.ms - a.ms).slice(0, MOST_BREAKS)) {
    if (ms < Math.max(SHORTEST_BREAK_MS, shownMs * LEAST_BREAK_SHARE)) break;
    breaks.add(next);
    shownMs -= ms;
  }
  const runs = runsOf(sorted, (_, next) => !breaks.has(next));
  const spare = right - left - breaks.size * BREAK_WIDTH - runs.length * NARROWEST_STRETCH;
  let x = left;
  const stretches = runs.map((run): Stretch => {
    const width = NARROWEST_STRETCH + spare * (shownMs > 0 ? lengthOf(run) / shownMs : 1 / runs.length);
    const stretch = { first: run[0] as OnAxis, last: run.at(-1) as OnAxis, moments: run, left: x, right: x + width };
    x += width + BREAK_WIDTH;
    return stretch;
  });
  const xOf = (atMs: number): number => {
    const own = stretches.findLast(({ first }) => first.atMs <= atMs) as Stretch;
    const ms = own.last.atMs - own.first.atMs;
    return own.left + (own.right - own.left) * (ms > 0 ? (atMs - own.first.atMs) / ms : 0.5);
  };
  return { stretches, xOf };
}

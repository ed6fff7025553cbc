import { timeOfDay } from "../../base/time.js";
import { clip } from "../../base/wording.js";
import type { Incident, TimelineEvent } from "../../report/incident.js";
import type { CheckerState, Replay } from "../../report/replay.js";
import { html, type Markup } from "./markup.js";
import { replaySection } from "./replay-checks.js";
import { CHAR_WIDTH } from "./wait-graph.js";

const WIDTH = 1180;
const LABELS_WIDTH = 190;
const LANE_HEIGHT = 26;
const PIN_RADIUS = 9;
const PIN_ROWS = 3;
const TICK_STEPS_S = [5, 15, 30, 60, 120, 300, 900, 3600];
const MOST_TICKS = 12;

interface Segment {
  state: CheckerState;
  from: number;
  to: number;
}

/** A round's state holds until the next round. Before the first late round, the probe was already waiting. */
function segmentsOf({ rounds }: Replay, index: number, from: number, to: number): Segment[] {
  const segments: Segment[] = [{ state: "COMPLETED", from, to }];
  const begin = (state: CheckerState, atMs: number): void => {
    const last = segments.at(-1) as Segment;
    if (last.state === state) return;
    last.to = atMs;
    segments.push({ state, from: atMs, to });
  };
  for (const [number, { checkers, atMs }] of rounds.entries()) {
    const state = checkers[index]?.state ?? "COMPLETED";
    if (state !== "COMPLETED" && segments.at(-1)?.state === "COMPLETED")
      begin("WAITING", rounds[number - 1]?.atMs ?? 0);
    begin(state, atMs);
  }
  return segments;
}

function lanesOf(replay: Replay, from: number, to: number): { name: string; segments: Segment[] }[] {
  const lanes = (replay.rounds[0]?.checkers ?? []).map(({ thread }, index) => ({
    name: thread,
    segments: segmentsOf(replay, index, from, to),
  }));
  const healthy = lanes.filter(({ segments }) => segments.length === 1);
  const folded =
    healthy.length > 1
      ? healthy.slice(0, 1).map((lane) => ({ ...lane, name: `${healthy.length} other checkers` }))
      : healthy;
  return [...lanes.filter((lane) => !healthy.includes(lane)), ...folded];
}

function chart(replay: Replay, events: readonly TimelineEvent[]): Markup {
  const lastMs = replay.rounds.at(-1)?.atMs ?? 0;
  const times = events
    .flatMap(({ atMs }) => atMs ?? [])
    .filter((ms) => ms > -2 * replay.timeoutMs && ms < lastMs + 2 * replay.timeoutMs);
  const from = Math.min(-replay.intervalMs, ...times) - 3000;
  const to = Math.max(lastMs + (lastMs - from) / 9, ...times) + 3000;
  const xOf = (ms: number): number => LABELS_WIDTH + ((ms - from) / (to - from)) * (WIDTH - LABELS_WIDTH - PIN_RADIUS);
  const lanes = lanesOf(replay, from, to);
  const rowEnds: number[] = [];
  const pins = events.flatMap(({ atMs, says }, index) => {
    if (atMs === null || !times.includes(atMs)) return [];
    const x = xOf(atMs);
    const free =
      [...Array(PIN_ROWS).keys()].find((row) => (rowEnds[row] ?? 0) < x - 2 * PIN_RADIUS) ?? index % PIN_ROWS;
    rowEnds[free] = x;
    return [{ x, row: free, number: index + 1, says }];
  });
  const top = rowEnds.length * 21 + 4;
  const bottom = top + lanes.length * LANE_HEIGHT;
  const stepMs =
    (TICK_STEPS_S.find((step) => (to - from) / (step * 1000) <= MOST_TICKS) ?? (to - from) / 1000 / MOST_TICKS) * 1000;
  const ticks = Array.from(
    { length: MOST_TICKS + 1 },
    (_, index) => (Math.ceil(from / stepMs) + index) * stepMs,
  ).filter((ms) => ms < to - stepMs / 4);
  const laneShapes = lanes.map(({ name, segments }, index) => {
    const y = top + index * LANE_HEIGHT;
    const shapes = segments.map(({ state, from: start, to: end }) => {
      const width = Math.max(0, xOf(end) - xOf(start));
      return html`<g><title>${name}: ${state}</title><rect class="lane ${state}" x="${xOf(start)}" y="${y}" width="${width}" height="${LANE_HEIGHT}"/>
<text x="${xOf(start) + 6}" y="${y + 17}">${clip(state, Math.max(2, Math.floor((width - 8) / CHAR_WIDTH)))}</text></g>`;
    });
    return html`<text x="${LABELS_WIDTH - 10}" y="${y + 17}" text-anchor="end">${clip(name, 24)}</text>${shapes}`;
  });
  const pinShapes = pins.map(({ x, row, number, says }) => {
    const y = top - 13 - row * 21;
    return html`<g><title>${says}</title><circle class="pin" cx="${x}" cy="${y}" r="${PIN_RADIUS}"/><text class="soft" x="${x}" y="${y + 4}" text-anchor="middle">${number}</text></g>`;
  });
  const rules = pins.map(
    ({ x, row }) => html`<line class="rule event" x1="${x}" x2="${x}" y1="${top - 4 - row * 21}" y2="${bottom}"/>`,
  );
  const axis = ticks.map(
    (ms) =>
      html`<line class="rule" x1="${xOf(ms)}" x2="${xOf(ms)}" y1="${bottom}" y2="${bottom + 5}"/><text class="soft" x="${xOf(ms)}" y="${bottom + 18}" text-anchor="middle">${ms === 0 ? "first probe" : `${ms > 0 ? "+" : ""}${Math.round(ms / 1000)} s`}</text>`,
  );
  return html`<div class="scroll" tabindex="0"><svg width="${WIDTH}" height="${bottom + 26}" role="img" aria-label="Each checker's state over the Watchdog's rounds; the numbered events are listed below">${laneShapes}${rules}${pinShapes}${axis}</svg></div>`;
}

export function timelineSection({ replay, timeline }: Incident): Markup | false {
  if (!replay && timeline.length < 2) return false;
  const items = timeline.map(
    ({ time, says, count, text }) =>
      html`<li title="${text}"><code>${timeOfDay(time ?? "no time")}</code> ${says}${count > 1 && ` (${count} times)`}</li>`,
  );
  const lanes =
    replay &&
    replay.rounds.length > 0 &&
    html`<p class="soft">The lanes are the replay, and the numbers what the device recorded.</p>${chart(replay, timeline)}`;
  const hasTimeline = lanes || items.length > 0;
  return html`${hasTimeline && html`<section class="card"><h3>${replay ? "Watchdog timeline" : "Timeline"}</h3>${lanes}<ol class="events">${items}</ol></section>`}${replay && replaySection(replay)}`;
}

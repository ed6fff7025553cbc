// One timeline across incidents: a band for each condition of the device, a lane for each process, arrows for links.

import { groupBy, isPresent, maxBy, uniqueBy } from "../../base/collections.js";
import { count } from "../../base/wording.js";
import { isWatchdogKind } from "../../episodes/episode.js";
import { INCIDENT_KINDS, type Incident, type IncidentKind } from "../../report/incident.js";
import type { Dated, Link, Overview } from "../../report/overview.js";
import type { Report } from "../../report/report.js";
import { CONDITION_NAMES } from "../overview-phrases.js";
import { headline, headlineTime, readableTime, shortProcessLabel } from "../phrases.js";
import { type Content, html, type Markup } from "./markup.js";
import { type Axis, axisFigure, axisOver, type OnAxis } from "./overview-axis.js";

const WIDTH = 1190;
const LABELS_WIDTH = 250;
const MARGIN = 24;
const ROW = 28;
const AXIS_HEIGHT = 42;
/** Marks nearer than this are drawn as one, which also bounds the size of the drawing. */
const MARK_WIDTH = 26;
const MOST_LANES = 10;
const MOST_ARROWS = 60;
const LONGEST_LABEL = 31;

interface Item extends OnAxis {
  lane: string;
  /** Null for a hang that is only listed. */
  index: number | null;
  kind: IncidentKind;
  title: string;
}

interface Mark {
  x: number;
  y: number;
  items: Item[];
}

function isPlaced<Each extends Dated>(each: Each): each is Each & OnAxis {
  return each.atMs !== null;
}

/** system_server and the processes that hung most get a lane each. */
function laneNamer(incidents: readonly Incident[]): { lanes: string[]; laneOf: (incident: Incident) => string } {
  const weightOf = (own: readonly Incident[]): number =>
    own.some(({ kind }) => isWatchdogKind(kind)) ? Infinity : own.length;
  const ranked = [...groupBy(incidents, shortProcessLabel)]
    .map(([name, own]) => ({ name, weight: weightOf(own) }))
    .sort((a, b) => b.weight - a.weight || 0);
  const names = ranked.slice(0, ranked.length > MOST_LANES ? MOST_LANES - 1 : undefined).map(({ name }) => name);
  const others = `${ranked.length - names.length} other processes`;
  return {
    lanes: [...names, others],
    laneOf: (incident) => (names.includes(shortProcessLabel(incident)) ? shortProcessLabel(incident) : others),
  };
}

function marksOf(items: readonly Item[], axis: Axis, y: number): Mark[] {
  const marks: Mark[] = [];
  for (const item of items.toSorted((a, b) => a.atMs - b.atMs)) {
    const [x, last] = [axis.xOf(item.atMs), marks.at(-1)];
    if (last && x - last.x < MARK_WIDTH) last.items.push(item);
    else marks.push({ x, y, items: [item] });
  }
  return marks;
}

/** The shape says what colour also does: the Watchdog's are square, and one that is only listed is hollow. */
function markFigure({ x, y, items }: Mark, detailed: ReadonlySet<number>): Markup {
  const hasView = ({ index }: Item): boolean => index !== null && detailed.has(index);
  const worst = maxBy(items, (item) => Number(hasView(item)) - 2 * INCIDENT_KINDS.indexOf(item.kind)) as Item;
  const { index, kind, title } = worst;
  const label =
    items.length > 99
      ? "99+"
      : items.length > 1
        ? `×${items.length}`
        : index === null || index > 998
          ? ""
          : `${index + 1}`;
  const says = items.length > 1 ? `${title}, and ${items.length - 1} more` : title;
  const figure = html`<title>${says}</title><rect x="${x - 12}" y="${y - 10}" width="24" height="20" rx="${isWatchdogKind(kind) ? 2 : 10}"/><text x="${x}" y="${y + 4}" text-anchor="middle">${label}</text>`;
  const classes = `mark ${index === null ? "listed" : kind}`;
  return index !== null && hasView(worst)
    ? html`<a class="${classes}" href="#incident-${index + 1}" aria-label="${says}">${figure}</a>`
    : html`<g class="${classes}">${figure}</g>`;
}

function arrows(links: readonly Link[], marks: readonly Mark[]): Markup[] {
  const markOf = new Map(marks.flatMap((mark) => mark.items.map(({ index }) => [index, mark] as const)));
  const drawn = links.flatMap(({ from, to, inferred }) => {
    const [tail, head] = [markOf.get(from), markOf.get(to)];
    if (!tail || !head || tail === head) return [];
    const side = head.y > tail.y ? -1 : 1;
    const bend = head.y === tail.y ? head.y + ROW : (tail.y + head.y) / 2;
    const start = head.y === tail.y ? tail.y + 10 : tail.y - side * 10;
    return [
      html`<path class="edge ${inferred && "inferred"}" marker-end="url(#follows)" d="M${tail.x} ${start}C${tail.x} ${bend} ${head.x} ${bend} ${head.x} ${head.y + side * 11}"/>`,
    ];
  });
  return uniqueBy(drawn, ({ text }) => text).slice(0, MOST_ARROWS);
}

export function overviewTimeline({ incidents }: Report, overview: Overview, detailed: ReadonlySet<number>): Content {
  const { lanes, laneOf } = laneNamer(incidents);
  const placed = incidents
    .map((incident, index) => ({
      time: incident.time,
      atMs: overview.incidentsAtMs[index] ?? null,
      lane: laneOf(incident),
      index,
      kind: incident.kind,
      title: `${index + 1}. ${headline(incident)}, ${headlineTime(incident)}: ${incident.cause}`,
    }))
    .filter(isPlaced);
  if (placed.length === 0) return false;
  const listed = overview.listed.filter(isPlaced).map(({ time, atMs, kind, process }) => ({
    time,
    atMs,
    lane: "only listed",
    index: null,
    kind,
    title: `${kind}${process.name ? ` in ${process.name}` : ""}, ${readableTime(time)}: only listed`,
  }));
  const bands = overview.conditions.flatMap(({ kind, from, to, summary }) =>
    isPlaced(from) && isPlaced(to) ? [{ kind, from, to, summary }] : [],
  );
  const axis = axisOver(
    [...placed, ...listed, ...bands.flatMap(({ from, to }) => [from, to])],
    LABELS_WIDTH + MARGIN,
    WIDTH - MARGIN,
  );
  const byKind = groupBy(bands, ({ kind }) => CONDITION_NAMES[kind]);
  const byLane = groupBy<Item, string>([...placed, ...listed], ({ lane }) => lane);
  const usedLanes = [...lanes, "only listed"].filter((lane) => byLane.has(lane));
  const rows = [...byKind.keys(), ...usedLanes];
  const yOf = (row: number): number => ROW * row + ROW / 2;
  const labels = rows.map(
    (name, row) =>
      html`<rect class="track" x="${LABELS_WIDTH}" y="${yOf(row) - 12}" width="${WIDTH - LABELS_WIDTH}" height="24"/><text class="${row < byKind.size && "name"}" x="0" y="${yOf(row) + 4}"><title>${name}</title>${name.length > LONGEST_LABEL ? `…${name.slice(1 - LONGEST_LABEL)}` : name}</text>`,
  );
  const spells = [...byKind.values()].map((own, row) =>
    uniqueBy(own, ({ from }) => Math.round(axis.xOf(from.atMs))).map(({ from, to, summary }) => {
      const [left, right] = [axis.xOf(from.atMs) - 12, axis.xOf(to.atMs) + 12];
      return html`<rect class="spell" x="${left}" y="${yOf(row) - 8}" width="${right - left}" height="16" rx="3"><title>${summary}</title></rect>`;
    }),
  );
  const marks = usedLanes.flatMap((lane, row) => marksOf(byLane.get(lane) ?? [], axis, yOf(byKind.size + row)));
  const height = rows.length * ROW + AXIS_HEIGHT;
  const unplaced = incidents.length - placed.length;
  const hints = [
    "Squares are the Watchdog's. A mark has its incident's number, or ×N for several; select it to open one.",
    overview.links.length > 0 && "An arrow points to what followed, and is dashed if inferred.",
    axis.stretches.length > 1 && "A dotted line stands for a quiet spell that is left out.",
    unplaced > 0 && `Not drawn, for want of a time on this clock: ${count(unplaced, "incident")}.`,
  ];
  return html`<div class="scroll"><svg class="across" role="group" aria-label="Timeline of all incidents" viewBox="0 0 ${WIDTH} ${height}"><marker id="follows" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="5" markerHeight="5" orient="auto"><path class="arrow" d="M0 0L8 4L0 8z"/></marker>${labels}${spells}${axisFigure(axis, rows.length * ROW + 4)}${arrows(overview.links, marks)}${marks.map((mark) => markFigure(mark, detailed))}</svg></div><p class="hint soft">${hints.filter(isPresent).join(" ")}</p>`;
}

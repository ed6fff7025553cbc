import { graphlib, layout } from "@dagrejs/dagre";
import { clip, listOf } from "../../base/wording.js";
import type { Incident } from "../../report/incident.js";
import { type Figure, type FigureNode, figureOf, shownLinks } from "../figure.js";
import { html, type Markup } from "./markup.js";
import { threadPanel } from "./stacks.js";

/** The labels are set in a 12px monospace font. */
export const CHAR_WIDTH = 7.3;
const LONGEST_LABEL = 40;
const NODE_HEIGHT = 44;
const LINE_HEIGHT = 15;
const LABEL_PADDING = 14;

interface Point {
  x: number;
  y: number;
}

interface Box extends Point {
  width: number;
  height: number;
}

function widthOf(...lines: string[]): number {
  return Math.max(...lines.map((line) => Math.min(line.length, LONGEST_LABEL))) * CHAR_WIDTH;
}

function labelLines(label: string): string[] {
  return label.length > 24 ? label.split(/ (?=<|\(inferred| ?in \S+$)|(?<=^I\w{12,})(?=\.)/) : [label];
}

function laidOut({ nodes, edges }: Figure): graphlib.Graph {
  const graph = new graphlib.Graph({ compound: true });
  graph.setGraph({ rankdir: "TB", nodesep: 28, ranksep: 46, edgesep: 24, marginx: 6, marginy: 8 });
  for (const { id, label, note, process } of nodes) {
    graph.setNode(id, {
      width: Math.max(widthOf(label, note), process ? widthOf(process) * 0.8 : 0) + 24,
      height: NODE_HEIGHT,
    });
    if (process === null) continue;
    graph.setNode(`process ${process}`, {});
    graph.setParent(id, `process ${process}`);
  }
  for (const { from, to, label } of edges) {
    const lines = labelLines(label);
    graph.setEdge(from, to, {
      width: widthOf(...lines) + LABEL_PADDING,
      height: lines.length * LINE_HEIGHT + LABEL_PADDING / 2,
      labelpos: "c",
      weight: label ? 4 : 1,
    });
  }
  layout(graph);
  return graph;
}

function nodeShape(
  { id, label, note, role, link }: FigureNode,
  { x, y, width, height }: Box,
  isSelected: boolean,
): Markup {
  const frame = (grow: number, shift: number, className = ""): Markup =>
    html`<rect class="${className}" x="${x - width / 2 - grow + shift}" y="${y - height / 2 - grow + shift}" width="${width + 2 * grow}" height="${height + 2 * grow}" rx="${6 + grow}"/>`;
  const control =
    link !== null &&
    html` role="button" tabindex="0" aria-pressed="${String(isSelected)}" aria-label="${label}, ${note}" data-shows="${id}"`;
  return html`<g class="node ${role}"${control}><title>${label}</title>${role === "crowd" && frame(0, 4)}${frame(0, 0)}${frame(5, 0, "ring")}
<text class="name" x="${x}" y="${y + (note ? -3 : 4)}" text-anchor="middle">${clip(label, LONGEST_LABEL)}</text>
<text class="soft" x="${x}" y="${y + 13}" text-anchor="middle">${clip(note, LONGEST_LABEL)}</text></g>`;
}

/** Rounds the corners of the layout's polyline. */
function pathThrough(points: readonly Point[]): Markup {
  const steps = points.map(({ x, y }, index) => {
    const next = points[index + 1];
    if (index === 0 || !next) return html`${index === 0 ? "M" : "L"}${x},${y}`;
    return html`Q${x},${y} ${(x + next.x) / 2},${(y + next.y) / 2}`;
  });
  return html`${steps}`;
}

function arrowHead(points: readonly Point[], className: string): Markup {
  const [from = { x: 0, y: 0 }, tip = from] = points.slice(-2);
  const angle = (Math.atan2(tip.y - from.y, tip.x - from.x) * 180) / Math.PI;
  return html`<path class="arrow ${className}" d="M0,0L-11,-5L-11,5Z" transform="translate(${tip.x},${tip.y}) rotate(${angle})"/>`;
}

function edgeShape({ label, inferred, inCycle }: Figure["edges"][number], placed: Box & { points: Point[] }): Markup {
  const lines = label ? labelLines(label) : [];
  const className = inCycle ? "cycle" : "";
  const text = lines.map(
    (line, index) =>
      html`<text x="${placed.x}" y="${placed.y + 4 + (index - (lines.length - 1) / 2) * LINE_HEIGHT}" text-anchor="middle">${clip(line, LONGEST_LABEL)}</text>`,
  );
  const plate =
    label &&
    html`<rect class="label" x="${placed.x - placed.width / 2}" y="${placed.y - placed.height / 2}" width="${placed.width}" height="${placed.height}" rx="4"/>`;
  return html`<g><title>${label}</title><path class="edge ${className} ${inferred && "inferred"}" d="${pathThrough(placed.points)}"/>${arrowHead(placed.points, className)}${plate}${text}</g>`;
}

function drawing(figure: Figure, selected: string): Markup {
  const graph = laidOut(figure);
  const { width = 0, height = 0 } = graph.graph();
  const processes = [...new Set(figure.nodes.flatMap(({ process }) => process ?? []))].map((process) => {
    const box: Box = graph.node(`process ${process}`);
    const [left, top] = [box.x - box.width / 2, box.y - box.height / 2 - 4];
    return {
      frame: html`<rect class="process" x="${left}" y="${top}" width="${box.width}" height="${box.height}" rx="8"/>`,
      title: html`<text class="soft title" x="${left + 8}" y="${top + 14}"><title>${process}</title>${clipStart(process, Math.floor((box.width - 12) / 6.7))}</text>`,
    };
  });
  return html`<svg width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="group" aria-label="Wait graph: each arrow leads from a thread to the one that it waits for">
${processes.map(({ frame }) => frame)}${figure.edges.map((edge) => edgeShape(edge, graph.edge(edge.from, edge.to)))}${processes.map(({ title }) => title)}
${figure.nodes.map((node) => nodeShape(node, graph.node(node.id), node.id === selected))}</svg>`;
}

/** A process name differs from its neighbours' at its end. */
function clipStart(text: string, most: number): string {
  return text.length > most ? `…${text.slice(1 - most)}` : text;
}

export function waitGraphSection(incident: Incident): Markup | false {
  const figure = figureOf(incident);
  const selected = `t${shownLinks(incident).at(-1)}`;
  const panels = figure.nodes.map(({ id, label, note, role, link: index }) => {
    const link = index === null ? undefined : incident.chain[index];
    if (!link) return false;
    const names = id.endsWith("q") ? listOf(link.queued.threads, link.queued.threads.length, link.queued.count) : note;
    const content =
      role === "crowd"
        ? html`<h4>${label} <span class="soft">behind ${link.thread}</span></h4><p>${names}</p>`
        : threadPanel(link);
    return html`<div data-panel="${id}"${id !== selected && html` hidden`}>${content}</div>`;
  });
  const hint =
    figure.nodes.length > 1 &&
    html`<p class="soft hint">An arrow means “waits for”; a dashed one is inferred. Select a thread to see its stack.</p>`;
  return (
    figure.nodes.length > 0 &&
    html`<section class="card"><h3>Wait graph</h3><div class="waits"><div class="scroll">${drawing(figure, selected)}</div><div aria-live="polite">${panels}${hint}</div></div></section>`
  );
}

import { groupBy } from "../base/collections.js";
import { clip } from "../base/wording.js";
import type { Incident } from "../report/incident.js";
import type { Overview } from "../report/overview.js";
import type { Report } from "../report/report.js";
import { closingNotes, type Doubts, warningLine } from "./all-clear.js";
import { type FigureNode, figureOf } from "./figure.js";
import { type LayoutOptions, leftOutLine, shownIncidents } from "./overview-layout.js";
import { overviewSections, overviewTitle } from "./overview-phrases.js";
import { headline, positionNamer, printable, verdictLabel } from "./phrases.js";
import { paragraph } from "./terminal.js";

const NODE_STYLES: Record<FigureNode["role"], string> = {
  root: ", color=firebrick, penwidth=3",
  cycle: ", color=firebrick, penwidth=3",
  thread: "",
  crowd: ", shape=box3d",
  absent: ", style=dotted",
};

/** A drawing of more is too wide to read. */
const MOST_INCIDENTS = 10;
const MOST_ITEMS = { conditions: 6, bugs: 10, links: 10 };
const MOST_DOUBTS = 10;
const LONGEST_NOTE = 400;

function escapedLine(line: string): string {
  return printable(line).replace(/[\\"]/g, "\\$&").replaceAll("&", "&amp;");
}

function quoted(...lines: string[]): string {
  return `"${lines.filter(Boolean).map(escapedLine).join("\\n")}"`;
}

function incidentLines(incident: Incident, index: number, number: string): string[] {
  const { nodes, edges } = figureOf(incident);
  const idOf = (id: string): string => `i${index}_${id}`;
  const processes = [...groupBy(nodes, (node) => node.process)].flatMap(([process, own], number) => {
    const lines = own.map(
      ({ id, label, note, role }) => `${idOf(id)} [label=${quoted(label, note)}${NODE_STYLES[role]}];`,
    );
    return process === null
      ? lines
      : [
          `subgraph cluster_${index}_${number} {`,
          `  label=${quoted(process)};`,
          ...lines.map((line) => `  ${line}`),
          "}",
        ];
  });
  const arrows = edges.map(
    ({ from, to, label, inferred, inCycle }) =>
      `${idOf(from)} -> ${idOf(to)} [label=${quoted(label)}${inferred ? ", style=dashed" : ""}${inCycle ? ", color=firebrick" : ""}];`,
  );
  const empty = nodes.length === 0 ? [`${idOf("none")} [label="no stack", style=dotted];`] : [];
  const body = [
    `label=${quoted(`${number}${headline(incident)}`, verdictLabel(incident))};`,
    ...processes,
    ...empty,
    ...arrows,
  ];
  return [`subgraph cluster_${index} {`, ...body.map((line) => `  ${line}`), "}"];
}

function note(id: string, lines: readonly string[]): string[] {
  const text = lines.map((line) => `${escapedLine(line)}\\l`).join("");
  return lines.length > 0 ? [`${id} [shape=note, label="${text}"];`] : [];
}

function indented(text: string): string[] {
  return paragraph(clip(text, LONGEST_NOTE)).map((line) => `    ${line}`);
}

function overviewNote(report: Report, overview: Overview, { all }: LayoutOptions): string[] {
  const sections = overviewSections(report, overview, all ? null : MOST_ITEMS).flatMap(({ label, items, more }) => [
    "",
    label,
    ...items.flatMap(({ title, text }) => [`- ${title}`, ...indented(text)]),
    ...(more ? [more] : []),
  ]);
  return [overviewTitle(report, overview), ...sections];
}

function doubtsNote(report: Report, { heading, warnings }: Doubts, { all }: LayoutOptions): string[] {
  const nameOf = positionNamer(report);
  const shown = warnings.slice(0, all ? undefined : MOST_DOUBTS);
  const rest = warnings.length - shown.length;
  return [
    heading,
    ...shown.flatMap((each) => [
      ...indented(warningLine(each, nameOf)),
      ...(each.text ? indented(`> ${each.text.trim()}`) : []),
    ]),
    ...(rest > 0 ? [`and ${rest} more`] : []),
  ];
}

export function renderDot(report: Report, options: LayoutOptions = {}): string {
  const { incidents, overview } = report;
  const shown = shownIncidents(report, MOST_INCIDENTS, options);
  const isSeveral = incidents.length > 1;
  const summary = overview && isSeveral ? overviewNote(report, overview, options) : [];
  const body = [
    'node [shape=box, fontname="sans-serif"];',
    ...note("overview", [...summary, ...leftOutLine(report, shown.length)]),
    ...note(
      "doubts",
      closingNotes(report).flatMap((each) => doubtsNote(report, each, options)),
    ),
    ...shown.flatMap((index) => incidentLines(incidents[index] as Incident, index, isSeveral ? `${index + 1}. ` : "")),
  ];
  return `// hangdog\ndigraph waits {\n${body.map((line) => `  ${line}\n`).join("")}}\n`;
}

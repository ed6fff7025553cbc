import { groupBy } from "../base/collections.js";
import type { Incident } from "../report/incident.js";
import type { Report } from "../report/report.js";
import { type FigureNode, figureOf } from "./figure.js";
import type { LayoutOptions } from "./overview-layout.js";
import { headline, printable, verdictLabel } from "./phrases.js";

const NODE_STYLES: Record<FigureNode["role"], string> = {
  root: ", color=firebrick, penwidth=3",
  cycle: ", color=firebrick, penwidth=3",
  thread: "",
  crowd: ", shape=box3d",
  absent: ", style=dotted",
};

function quoted(...lines: string[]): string {
  const escapedLine = (line: string): string => printable(line).replace(/[\\"]/g, "\\$&").replaceAll("&", "&amp;");
  return `"${lines.filter(Boolean).map(escapedLine).join("\\n")}"`;
}

function incidentLines(incident: Incident, index: number): string[] {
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
  const body = [`label=${quoted(headline(incident), verdictLabel(incident))};`, ...processes, ...empty, ...arrows];
  return [`subgraph cluster_${index} {`, ...body.map((line) => `  ${line}`), "}"];
}

export function renderDot({ incidents }: Report, _options: LayoutOptions = {}): string {
  const body = ['node [shape=box, fontname="sans-serif"];', ...incidents.flatMap(incidentLines)];
  return `// hangdog\ndigraph waits {\n${body.map((line) => `  ${line}\n`).join("")}}\n`;
}

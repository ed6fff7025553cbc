import { count } from "../base/wording.js";
import type { Report } from "../report/report.js";
import { nothingHung } from "./all-clear.js";
import { incidentLines } from "./incident-text.js";
import type { LayoutOptions } from "./overview-layout.js";
import { headline, parsedLine, positionNamer, printable, readableTime } from "./phrases.js";
import { type Style, table, wrapped } from "./terminal.js";

function overview({ incidents }: Report): string[] {
  const rows = incidents.map((incident, index) => [
    `${index + 1}.`,
    readableTime(incident.time),
    headline(incident),
    incident.cause,
  ]);
  return [count(incidents.length, "incident"), ...table(rows)];
}

export function renderText(report: Report, style: Style, _options: LayoutOptions = {}): string {
  const { incidents } = report;
  const nameOf = positionNamer(report);
  const firstSeen = new Map<string, number>();
  const blocks = incidents.map((incident, index) => {
    const number = incidents.length > 1 ? `${index + 1}. ` : "";
    const key = `${incident.kind} ${incident.signature} ${incident.confidence}`;
    const first = firstSeen.get(key);
    if (first === undefined || incident.cause === "undetermined") firstSeen.set(key, index + 1);
    else
      return [
        `${number}${style.strong(printable(headline(incident)))}, ${readableTime(incident.time)}: the same bug as ${first}.`,
      ];
    const [title, ...rest] = incidentLines(incident, nameOf, style);
    return [`${number}${title}`, ...rest];
  });
  const opening =
    incidents.length === 0 ? [wrapped(nothingHung(report))] : incidents.length > 1 ? [overview(report)] : [];
  return `${[...opening, ...blocks, [style.faint(parsedLine(report))]].map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

import { incidentsByImportance, tellingIncidents } from "../report/importance.js";
import type { Incident } from "../report/incident.js";
import type { Report } from "../report/report.js";
import { closingNotes, nothingHung, openingNotes } from "./all-clear.js";
import { incidentLines } from "./incident-text.js";
import { type LayoutOptions, leftOutLine } from "./overview-layout.js";
import { doubtLines, overviewLines } from "./overview-text.js";
import { parsedLine, positionNamer } from "./phrases.js";
import { type Style, wrapped } from "./terminal.js";

/** What the overview, the incidents and the doubts share. The last lines come on top. */
const MOST_LINES = 145;

/** As many incidents as there is room for, and always the first. */
function incidentBlocks(report: Report, linesOf: (incident: Incident) => string[], room: number | null): string[][] {
  const blocks: string[][] = [];
  let left = room ?? Infinity;
  for (const index of room === null ? incidentsByImportance(report) : tellingIncidents(report)) {
    const [title, ...rest] = linesOf(report.incidents[index] as Incident);
    left -= rest.length + 2;
    if (left < 0 && blocks.length > 0) break;
    blocks.push([`${report.incidents.length > 1 ? `${index + 1}. ` : ""}${title}`, ...rest]);
  }
  return blocks;
}

export function renderText(report: Report, style: Style, { all = false }: LayoutOptions = {}): string {
  const { incidents, overview } = report;
  const nameOf = positionNamer(report);
  const deaths = openingNotes(report).map((note) => doubtLines(note, nameOf, style, all));
  const notes = closingNotes(report).map((note) => doubtLines(note, nameOf, style, all));
  const summary = overview && incidents.length > 1 ? overviewLines(report, overview, nameOf, style, all) : [];
  const allClear = incidents.length === 0 && notes.length === 0 ? wrapped(nothingHung(report)) : [];
  const room = all ? null : MOST_LINES - summary.length - [...deaths, ...notes].flat().length;
  const blocks = incidentBlocks(report, (incident) => incidentLines(incident, nameOf, style), room);
  const parts = [
    ...deaths,
    summary,
    allClear,
    ...blocks,
    leftOutLine(report, blocks.length),
    ...notes,
    [style.faint(parsedLine(report))],
  ];
  return `${parts
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n")}\n`;
}

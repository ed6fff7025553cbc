import { isPresent } from "../base/collections.js";
import { listOf } from "../base/wording.js";
import type { Incident } from "../report/incident.js";
import type { LogView, ViewLine } from "../report/log-view.js";
import type { Report } from "../report/report.js";
import { spanLine, UNPLACED, viewLineText } from "./log-phrases.js";
import { parsedLine, printable } from "./phrases.js";
import { labelled, paragraph, type Style, titleLine } from "./terminal.js";

const MARKS = { quoted: ">", chain: "*" };
const MOST_NAMED = 8;

function legendOf({ lines }: LogView): string[] {
  const names = [...new Set(lines.map(({ about }) => about).filter(isPresent))];
  return [
    ...(lines.some(({ mark }) => mark === "quoted")
      ? [`${MARKS.quoted} declares the hang, or is quoted in its report`]
      : []),
    ...(names.length > 0 ? paragraph(`${MARKS.chain} is by or about ${listOf(names, MOST_NAMED)}`) : []),
  ];
}

export function renderLog(view: LogView, report: Report, style: Style): string {
  const incident = report.incidents[view.incident] as Incident;
  const files = new Map([...new Set(view.lines.map(({ file }) => file))].map((file, index) => [file, index + 1]));
  const placeOf = ({ file, line }: ViewLine): string => `${files.size > 1 ? `${files.get(file)}:` : ""}${line}`;
  const width = view.lines.reduce((widest, line) => Math.max(widest, placeOf(line).length), 0);
  const row = (line: ViewLine): string => {
    const text = `${line.mark ? MARKS[line.mark] : " "} ${placeOf(line).padStart(width)} ${viewLineText(line)}${line.more ? style.faint(`  (and ${line.more} more like it)`) : ""}`;
    return line.mark === "quoted" ? style.alert(text) : line.mark ? style.strong(text) : text;
  };
  const placed = view.lines.filter(({ atMs }) => atMs !== null).map(row);
  const unplaced = view.lines.filter(({ atMs }) => atMs === null).map(row);
  const { length } = report.incidents;
  const choice = length > 1 ? [`Incident ${view.incident + 1} of ${length}; --incident chooses another.`] : [];
  const hidden = view.lines.reduce((sum, { more = 0 }) => sum + more, 0);
  const folding = hidden > 0 ? [`${hidden} more are folded into the first of their shape; --all prints them.`] : [];
  const head = [
    titleLine(incident, style),
    ...labelled("Log", [spanLine(view), ...folding, ...choice, ...view.notes.flatMap(paragraph)], style),
    ...labelled("Marks", legendOf(view), style),
    ...labelled(
      "From",
      [...files].map(([file, number]) => printable(files.size > 1 ? `${number}: ${file}` : file)),
      style,
    ),
  ];
  const parts = [head, placed, unplaced.length > 0 ? [UNPLACED, ...unplaced] : [], [style.faint(parsedLine(report))]];
  return `${parts.flatMap((part) => (part.length > 0 ? part.join("\n") : [])).join("\n\n")}\n`;
}

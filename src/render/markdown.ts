import { clip, clipMiddle } from "../base/wording.js";
import type { Evidence } from "../report/evidence.js";
import type { Incident } from "../report/incident.js";
import type { Overview } from "../report/overview.js";
import type { Report } from "../report/report.js";
import { closingNotes, type Doubts, nothingHung, openingNotes, warningLine } from "./all-clear.js";
import { chainLines, timelineLines } from "./incident-text.js";
import { type LayoutOptions, leftOutLine, shownIncidents } from "./overview-layout.js";
import { type OverviewItem, overviewSections, overviewTitle } from "./overview-phrases.js";
import {
  checkersLine,
  gist,
  headline,
  headlineTime,
  type Namer,
  parsedLine,
  positionNamer,
  printable,
  verdictLabel,
  weakNote,
} from "./phrases.js";
import { replayLine } from "./replay-phrases.js";

export const MARKDOWN_MARK = "<!-- hangdog -->";
const LONGEST_QUOTE = 300;
/** So that the report fits in a comment on a bug. */
const MOST_INCIDENTS = 10;
const MOST_ITEMS = { conditions: 6, bugs: 15, links: 10 };
const MOST_DOUBTS = 10;

/** Keeps text from a log from becoming markup, a link or a mention. */
export function escaped(text: string): string {
  return printable(text)
    .replace(/[\\`*[\]<>|#~$&!]|(?<![A-Za-z0-9])_|_(?![A-Za-z0-9])|:(?=\/\/)|(?<=www)\./g, "\\$&")
    .replace(/^(\d*)([-+.)=])/, "$1\\$2")
    .replace(/(?<!\w)@/g, "@\u2060");
}

function fenceFor(text: string, least: number): string {
  return "`".repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least));
}

export function code(text: string): string {
  const fence = fenceFor(text, 1);
  const padding = fence.length > 1 ? " " : "";
  return `${fence}${padding}${printable(text)}${padding}${fence}`;
}

function codeBlock(lines: readonly string[]): string[] {
  const text = lines.map(printable).join("\n");
  const fence = fenceFor(text, 3);
  return lines.length > 0 ? [`${fence}text`, text, fence] : [];
}

function section(title: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [`### ${title}\n\n${lines.join("\n")}`] : [];
}

function overviewBlocks(report: Report, overview: Overview, nameOf: Namer, { all }: LayoutOptions): string[] {
  const itemLines = ({ title, text, evidence }: OverviewItem): string[] => [
    `- **${escaped(title)}**  \n  ${escaped(text)}`,
    ...evidence.map((each) => `  - ${escaped(each.says)} (${code(nameOf(each))})`),
  ];
  return [
    `## ${escaped(overviewTitle(report, overview))}`,
    ...overviewSections(report, overview, all ? null : MOST_ITEMS).flatMap(({ label, items, more }) =>
      section(label, [...items.flatMap(itemLines), ...(more ? [`- ${more}`] : [])]),
    ),
  ];
}

function doubtBlocks({ heading, warnings }: Doubts, nameOf: Namer, { all }: LayoutOptions): string[] {
  const lines = warnings.slice(0, all ? undefined : MOST_DOUBTS).map((warning) => {
    const quote = warning.text?.trim() ? `  \n  ${code(clip(warning.text.trim(), LONGEST_QUOTE))}` : "";
    return `- ${escaped(warningLine(warning, nameOf))}${quote}`;
  });
  const rest = warnings.length - lines.length;
  return [`**${heading}**`, [...lines, ...(rest > 0 ? [`- and ${rest} more`] : [])].join("\n")];
}

function incidentBlocks(incident: Incident, number: string, nameOf: Namer): string[] {
  const { root, replay, subject, build } = incident;
  const checkers = checkersLine(incident);
  const quotes = (evidence: readonly Evidence[]): string[] =>
    evidence.map(
      (each) =>
        `- ${escaped(each.says)} (${code(nameOf(each))})  \n  ${code(clipMiddle(gist(each), LONGEST_QUOTE) || "-")}`,
    );
  const facts = [
    checkers ? `${checkers.state}: ${escaped(checkers.names)}` : subject && `Reason: ${code(subject)}`,
    replay && `Replay: ${escaped(replayLine(replay))}`,
    build && `Build: ${code(build)}`,
    `Signature: ${code(incident.signature)}${weakNote(incident)}`,
  ];
  return [
    `## ${number}${escaped(`${headline(incident)}, ${headlineTime(incident)}`)}`,
    `**${verdictLabel(incident)}.** ${escaped(incident.summary)}`,
    facts.flatMap((fact) => (fact ? `- ${fact}` : [])).join("\n"),
    ...section("Chain", codeBlock(chainLines(incident))),
    ...section(`Root: ${escaped(root?.thread ?? "")}`, codeBlock(root?.tellingLines.map(({ brief }) => brief) ?? [])),
    ...section("Evidence", quotes(incident.evidence)),
    ...section("Against", quotes(incident.against)),
    ...section("Timeline", codeBlock(timelineLines(incident))),
    ...section(
      "Next",
      incident.nextSteps.map((step) => `- ${escaped(step)}`),
    ),
    ...section(
      "Collect",
      incident.missing.map((item) => `- ${escaped(item)}`),
    ),
  ];
}

export function renderMarkdown(report: Report, options: LayoutOptions = {}): string {
  const { incidents, overview } = report;
  const nameOf = positionNamer(report);
  const notes = closingNotes(report);
  const shown = shownIncidents(report, MOST_INCIDENTS, options);
  const isSeveral = incidents.length > 1;
  const blocks = [
    ...openingNotes(report).flatMap((note) => doubtBlocks(note, nameOf, options)),
    ...(overview && isSeveral ? overviewBlocks(report, overview, nameOf, options) : []),
    ...(incidents.length === 0 && notes.length === 0 ? [nothingHung(report)] : []),
    ...shown.flatMap((index) =>
      incidentBlocks(incidents[index] as Incident, isSeveral ? `${index + 1}. ` : "", nameOf),
    ),
    ...leftOutLine(report, shown.length),
    ...notes.flatMap((note) => doubtBlocks(note, nameOf, options)),
  ];
  return `${[MARKDOWN_MARK, ...blocks, parsedLine(report)].join("\n\n")}\n`;
}

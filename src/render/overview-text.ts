import { isPresent } from "../base/collections.js";
import { clip, leadingSentences } from "../base/wording.js";
import type { Overview } from "../report/overview.js";
import type { Report } from "../report/report.js";
import { type Doubts, warningLine } from "./all-clear.js";
import { type OverviewItem, overviewSections, overviewTitle, relationsOf } from "./overview-phrases.js";
import { headline, type Namer, printable, readableTime } from "./phrases.js";
import { bullets, labelled, type Style, table, wrapped } from "./terminal.js";

const MOST_ITEMS = { conditions: 3, bugs: 6, links: 3 };
const MOST_ITEM_LINES = 3;
const MOST_LISTED_INCIDENTS = 12;
const MOST_DOUBTS = 4;
const LONGEST_QUOTE = 150;
const LONGEST_WARNING = 300;
const ITEM_WIDTH = 104;

function itemLines({ title, text, evidence }: OverviewItem, nameOf: Namer, style: Style, all: boolean): string[] {
  const body = wrapped(all ? text : leadingSentences(text, MOST_ITEM_LINES * (ITEM_WIDTH - 12)), ITEM_WIDTH);
  const proofs = evidence
    .slice(0, all ? undefined : 2)
    .map((each) => `${printable(clip(each.says, LONGEST_QUOTE))}  ${style.faint(printable(nameOf(each)))}`);
  return [style.alert(printable(title)), ...[...body, ...proofs].map((line) => `  ${line}`)];
}

function incidentTable({ incidents }: Report, overview: Overview): string[] {
  const relations = relationsOf(overview);
  return table(
    incidents.map((incident, index) => [
      `${index + 1}.`,
      readableTime(incident.time),
      headline(incident),
      [incident.cause, relations.get(index)].filter(isPresent).join(", "),
    ]),
  );
}

export function overviewLines(report: Report, overview: Overview, nameOf: Namer, style: Style, all: boolean): string[] {
  const sections = overviewSections(report, overview, all ? null : MOST_ITEMS).flatMap(({ label, items, more }) =>
    labelled(label, [...items.flatMap((item) => itemLines(item, nameOf, style, all)), ...(more ? [more] : [])], style),
  );
  const isListed = all || report.incidents.length <= MOST_LISTED_INCIDENTS;
  return [
    style.strong(printable(overviewTitle(report, overview))),
    ...sections,
    ...labelled("Incidents", isListed ? incidentTable(report, overview) : [], style),
  ];
}

export function doubtLines({ heading, warnings }: Doubts, nameOf: Namer, style: Style, all: boolean): string[] {
  const shown = all ? warnings : warnings.slice(0, MOST_DOUBTS);
  const lines = shown.flatMap((warning) => [
    ...bullets([
      clip(
        warningLine(warning, nameOf),
        all || warning.kind === "stalled-boot" || warning.kind === "server-crash" ? Infinity : LONGEST_WARNING,
      ),
    ]),
    ...(warning.text ? [style.faint(`  > ${printable(clip(warning.text.trim(), LONGEST_QUOTE))}`)] : []),
  ]);
  const rest = warnings.length - shown.length;
  return [style.alert(heading), ...lines, ...(rest > 0 ? [`and ${rest} more: --all prints every one.`] : [])];
}

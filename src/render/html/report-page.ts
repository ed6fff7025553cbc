import { baseName, count, listOf } from "../../base/wording.js";
import type { Analysis } from "../../diagnose/analysis.js";
import type { Diagnosis } from "../../diagnose/incident.js";
import { incidentsByImportance } from "../../report/importance.js";
import type { Incident } from "../../report/incident.js";
import type { Report } from "../../report/report.js";
import { closingNotes, crashesIn, nothingHung, openingNotes } from "../all-clear.js";
import { headline, headlineTime, parsedLine } from "../phrases.js";
import { warningText } from "../warning-text.js";
import { type ContextOf, incidentSections } from "./incident.js";
import { type Content, html, type Markup } from "./markup.js";
import { doubtsCard, overviewView } from "./overview.js";
import { page } from "./shell.js";
import { ThreadLists } from "./thread-list.js";

/** More would make a file too large to mail. The rest are listed in a line each. */
export const MOST_DETAILED_INCIDENTS = 200;

/** The incidents that get a view of their own, in time order. */
export function detailedIncidents(report: Report): number[] {
  return incidentsByImportance(report)
    .slice(0, MOST_DETAILED_INCIDENTS)
    .sort((a, b) => a - b);
}

function navigation({ incidents }: Report, detailed: readonly number[]): Markup | false {
  const links = detailed.map((index) => {
    const incident = incidents[index] as Incident;
    return html`<a href="#incident-${index + 1}"><b>${index + 1}. ${incident.cause}</b> <span>${headline(incident)}</span><span class="soft">${headlineTime(incident)}</span></a>`;
  });
  return links.length > 1 && html`<nav aria-label="Incidents">${links}</nav>`;
}

function footer(report: Report, detailed: ReadonlySet<number>): Markup {
  const list = (title: string, items: readonly string[]): Markup | false =>
    items.length > 0 &&
    html`<details><summary>${title}</summary><ul>${items.map((item) => html`<li>${item}</li>`)}</ul></details>`;
  const rest = report.incidents.flatMap((incident, index) =>
    detailed.has(index) ? [] : [`${index + 1}. ${headlineTime(incident)} ${headline(incident)}: ${incident.cause}`],
  );
  const warnings = report.warnings.map(warningText);
  const sources = report.sources.map(
    ({ file, kinds, lines }) => `${file}: ${kinds.join(", ")}; ${count(lines, "line")}`,
  );
  return html`<footer>${list(count(rest.length, "more incident"), rest)}${list(count(warnings.length, "warning"), warnings)}${list(parsedLine(report), sources)}</footer>`;
}

function hasCrashed(report: Report): boolean {
  return crashesIn(report).length > 0;
}

function allClearTitle(report: Report): string {
  return hasCrashed(report) ? "system_server crashed" : "Nothing hung";
}

/** With no incident the page has the routine dumps to search. It is green only if nothing speaks of a hang. */
function emptyView({ report, capture }: Analysis, doubts: Markup | null, threads: ThreadLists): Markup {
  const routine = capture.traceSets.flatMap((set) => set.dumps).filter(({ kind }) => kind !== "channels");
  const healthy = html`<section class="card verdict${hasCrashed(report) ? "" : " healthy"}"><h2>${allClearTitle(report)}</h2><p class="summary">${nothingHung(report).replace(/^Nothing hung: t/, "T")}</p><p class="soft">${parsedLine(report)}</p></section>`;
  return html`<article class="view">${doubts ?? healthy}${threads.section(routine)}</article>`;
}

function pageTitle(report: Report, hasDoubts: boolean): string {
  const first = report.incidents[report.overview?.bugs[0]?.example ?? 0];
  if (first) return `${first.cause}: ${headline(first)}`;
  return hasDoubts ? "May hold a hang that could not be read" : allClearTitle(report);
}

/** `logs` has the log section of each incident, by its index. */
export function renderHtml(analysis: Analysis, contextOf: ContextOf, logs?: ReadonlyMap<number, Content>): string {
  const { report, diagnoses } = analysis;
  const threads = new ThreadLists();
  const indexes = detailedIncidents(report);
  const detailed = new Set(indexes);
  const views = indexes.map((index) => {
    const { hang, episode } = diagnoses[index] as Diagnosis;
    const incident = report.incidents[index] as Incident;
    const dumps = hang?.graph.moment.dumps ?? episode.sets.at(-1)?.dumps ?? [];
    return html`<article class="view" id="incident-${index + 1}">${incidentSections(incident, contextOf)}${logs?.get(index)}${threads.section(dumps)}</article>`;
  });
  const notes = closingNotes(report);
  const doubted = notes.length > 0 ? html`${notes.map((note) => doubtsCard(report, note))}` : null;
  const overview = report.overview && views.length > 1 && overviewView(report, report.overview, detailed);
  const inputs = listOf([...new Set(report.sources.map(({ file }) => baseName(file.split("!", 1)[0] ?? file)))], 2);
  const main =
    views.length > 0 ? [overview, navigation(report, indexes), views, doubted] : emptyView(analysis, doubted, threads);
  const body = html`<header><h1><b>hangdog</b> ${count(report.incidents.length, "incident")} in ${inputs}${overview && html` <a href="#overview">Overview</a>`}</h1></header>
<main>${openingNotes(report).map((note) => doubtsCard(report, note))}${main}</main>${footer(report, detailed)}${threads.dataBlock()}`;
  return page(pageTitle(report, doubted !== null), body);
}

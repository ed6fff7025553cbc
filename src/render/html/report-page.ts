import { maxBy } from "../../base/collections.js";
import { baseName, count, listOf } from "../../base/wording.js";
import type { Analysis } from "../../diagnose/analysis.js";
import type { Incident } from "../../report/incident.js";
import type { Report } from "../../report/report.js";
import { nothingHung } from "../all-clear.js";
import { headline, parsedLine, readableTime } from "../phrases.js";
import { type ContextOf, incidentSections } from "./incident.js";
import { html, type Markup } from "./markup.js";
import { page } from "./shell.js";
import { ThreadLists } from "./thread-list.js";

/** More would make a file too large to mail. The rest are listed in a line each. */
export const MOST_DETAILED_INCIDENTS = 200;

function navigation(incidents: readonly Incident[]): Markup | false {
  const links = incidents.map(
    (incident, index) =>
      html`<a href="#incident-${index + 1}"><b>${index + 1}. ${incident.cause}</b> <span>${headline(incident)}</span><span class="soft">${readableTime(incident.time)}</span></a>`,
  );
  return links.length > 1 && html`<nav aria-label="Incidents">${links}</nav>`;
}

function footer(report: Report): Markup {
  const list = (title: string, items: readonly string[]): Markup | false =>
    items.length > 0 &&
    html`<details><summary>${title}</summary><ul>${items.map((item) => html`<li>${item}</li>`)}</ul></details>`;
  const rest = report.incidents
    .slice(MOST_DETAILED_INCIDENTS)
    .map((incident) => `${readableTime(incident.time)} ${headline(incident)}: ${incident.cause}`);
  const warnings = report.warnings.map(
    ({ file, line, message }) => `${[file, line].filter(Boolean).join(":")}: ${message}`,
  );
  const sources = report.sources.map(
    ({ file, kinds, lines }) => `${file}: ${kinds.join(", ")}; ${count(lines, "line")}`,
  );
  return html`<footer>${list(count(rest.length, "more incident"), rest)}${list(count(warnings.length, "warning"), warnings)}${list(parsedLine(report), sources)}</footer>`;
}

export function renderHtml({ report, diagnoses, capture }: Analysis, contextOf: ContextOf): string {
  const threads = new ThreadLists();
  const detailed = diagnoses.slice(0, MOST_DETAILED_INCIDENTS);
  // The page opens on what the reader most likely came for.
  const first = maxBy(
    detailed,
    ({ incident }) => 2 * Number(incident.kind === "watchdog") + Number(incident.cause !== "undetermined"),
  )?.incident;
  const views = detailed.map(({ incident, hang, episode }, index) => {
    const dumps = hang?.graph.moment.dumps ?? episode.sets.at(-1)?.dumps ?? [];
    return html`<article class="view" id="incident-${index + 1}"${incident === first && html` data-opens`}>${incidentSections(incident, contextOf)}${threads.section(dumps)}</article>`;
  });
  const routine =
    views.length === 0 ? capture.traceSets.flatMap((set) => set.dumps).filter(({ kind }) => kind !== "channels") : [];
  const healthy = html`<article class="view"><section class="card verdict healthy"><h2>Nothing hung</h2><p class="summary">${nothingHung(report).replace(/^Nothing hung: t/, "T")}</p><p class="soft">${parsedLine(report)}</p></section>${threads.section(routine)}</article>`;
  const inputs = listOf([...new Set(report.sources.map(({ file }) => baseName(file.split("!", 1)[0] ?? file)))], 2);
  const body = html`<header><h1><b>hangdog</b> ${count(report.incidents.length, "incident")} in ${inputs}</h1>${navigation(detailed.map(({ incident }) => incident))}</header>
<main>${views.length > 0 ? views : healthy}</main>${footer(report)}${threads.dataBlock()}`;
  return page(first ? `${first.cause}: ${headline(first)}` : "Nothing hung", body);
}

import { baseName, clip } from "../../base/wording.js";
import type { Evidence } from "../../report/evidence.js";
import type { Incident } from "../../report/incident.js";
import { checkersLine, gist, headline, headlineTime, weakNote } from "../phrases.js";
import { loadSection } from "./load.js";
import { type Content, html, type Markup } from "./markup.js";
import { samplesSection } from "./stacks.js";
import { timelineSection } from "./timeline.js";
import { waitGraphSection } from "./wait-graph.js";

/** The source lines around a piece of evidence, where the input is at hand. */
export type ContextOf = (evidence: Evidence) => { first: number; lines: string[] } | undefined;

function titledList(title: string, items: readonly string[]): Content {
  return items.length > 0 && html`<h3>${title}</h3><ul>${items.map((item) => html`<li>${item}</li>`)}</ul>`;
}

function verdictSection(incident: Incident): Markup {
  const { cause, confidence, subject, root, replay, build, signature } = incident;
  const checkers = checkersLine(incident);
  const isKnown = cause !== "undetermined";
  const facts: [string, Content][] = [
    checkers ? [checkers.state, checkers.names] : ["Reason", subject && clip(subject, 400)],
    ["Root", root?.thread],
    ["Replay", replay?.verdict],
    ["Build", build && html`<code>${build}</code>`],
    ["Signature", html`<code>${signature}</code>${weakNote(incident)}`],
  ];
  return html`<section class="card verdict ${!isKnown && "undetermined"}"><h2>${headline(incident)}</h2>
<p class="badges"><span class="badge ${isKnown ? "bad" : "warn"}">${cause}</span>${isKnown && html`<span class="badge">${confidence} confidence</span>`}<span class="soft">${headlineTime(incident)}</span></p>
<p class="summary">${incident.summary}</p>
<div class="columns"><div>${titledList("What to do", incident.nextSteps)}${titledList("What to collect", incident.missing)}</div>
<dl>${facts.map(([term, value]) => value && html`<dt>${term}</dt><dd>${value}</dd>`)}</dl></div></section>`;
}

function evidenceItem(evidence: Evidence, contextOf: ContextOf): Markup {
  const { file, line, text, says } = evidence;
  const { first, lines } = contextOf(evidence) ?? { first: line, lines: [text] };
  const source = lines.map(
    (each, index) => html`<span class="${first + index === line && "quoted"}"><i>${first + index}</i>${each}</span>`,
  );
  return html`<details><summary>${says} <span class="soft">${baseName(file)}:${line}</span><code>${clip(gist(evidence), 200)}</code></summary><p class="soft">${file}</p><pre tabindex="0">${source}</pre></details>`;
}

function evidenceSection({ evidence, against }: Incident, contextOf: ContextOf): Content {
  const list = (title: string, items: readonly Evidence[]): Content =>
    items.length > 0 && html`<h3>${title}</h3>${items.map((item) => evidenceItem(item, contextOf))}`;
  return (
    evidence.length + against.length > 0 &&
    html`<section class="card evidence">${list("Evidence", evidence)}${list("Against", against)}</section>`
  );
}

/** All that the report says of one incident, the answer first. */
export function incidentSections(incident: Incident, contextOf: ContextOf): Markup {
  return html`${verdictSection(incident)}${waitGraphSection(incident)}${loadSection(incident)}${timelineSection(incident)}${evidenceSection(incident, contextOf)}${samplesSection(incident)}`;
}

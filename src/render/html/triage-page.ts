import { count, listOf } from "../../base/wording.js";
import type { Triage, TriageGroup } from "../../report/triage.js";
import { captureLists, cautions, rootLabel, seenLabel, triageLine } from "../triage.js";
import { incidentSections } from "./incident.js";
import { html, type Markup } from "./markup.js";
import { page } from "./shell.js";

function groupRow(group: TriageGroup, index: number): Markup {
  const { status, cause, builds, signature, kinds } = group;
  return html`<tr><td class="tight"><b>${group.count}</b></td>
<td class="tight"><a href="#bug-${index + 1}">${cause}</a> ${status && html`<span class="badge ${status !== "known" && "bad"}">${status}</span>`}<br><span class="soft">${kinds.join(", ")}</span></td>
<td>${rootLabel(group)}<br><code class="soft">${signature}</code>${cautions(group).map((note) => html`<br><span class="soft">${note}</span>`)}</td><td><code>${listOf(builds, 2)}</code></td><td>${seenLabel(group)}</td></tr>`;
}

function exampleView({ example, captures, count: total, weakSignature }: TriageGroup, index: number): Markup {
  return html`<article class="view" id="bug-${index + 1}"><p class="card"><a href="#bugs">All groups</a> · ${weakSignature ? "Group" : "Bug"} ${index + 1}: ${count(total, "incident")} in ${count(captures.length, "capture")}. This example is from <code>${example.capture}</code>.</p>
${incidentSections(example.incident, () => undefined)}
<section class="card"><h3>Captures</h3><ul>${captures.map((capture) => html`<li><code>${capture}</code></li>`)}</ul></section></article>`;
}

export function renderTriageHtml(triage: Triage): string {
  const { groups } = triage;
  const table = html`<div class="scroll"><table><thead><tr><th>Count</th><th>Cause</th><th>Root</th><th>Builds</th><th>Seen</th></tr></thead><tbody>${groups.map(groupRow)}</tbody></table></div>`;
  const lists = captureLists(triage).map(
    ({ title, notes }) =>
      html`<section class="card"><h3>${title}</h3><ul>${notes.map(({ capture, message }) => html`<li><code>${capture}</code>: ${message}</li>`)}</ul></section>`,
  );
  const body = html`<header><h1><b>hangdog</b> triage</h1></header><main>
<article class="view" id="bugs"><section class="card"><p class="summary">${triageLine(triage)}</p>${triage.phase && html`<p>${triage.phase.summary}</p>`}${groups.length > 0 && table}</section>${lists}</article>
${groups.map(exampleView)}</main>`;
  return page(`Triage: ${count(triage.captures.total, "capture")}`, body);
}

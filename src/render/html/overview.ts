import { baseName, clip } from "../../base/wording.js";
import type { Overview } from "../../report/overview.js";
import type { Report } from "../../report/report.js";
import { type Doubts, warningLine } from "../all-clear.js";
import { type OverviewItem, overviewSections, overviewTitle } from "../overview-phrases.js";
import { gist, positionNamer } from "../phrases.js";
import { html, type Markup } from "./markup.js";
import { overviewTimeline } from "./overview-timeline.js";

const MOST_ITEMS = { conditions: 12, bugs: 30, links: 20 };
const MOST_DOUBTS = 50;
const LONGEST_QUOTE = 300;

function item({ title, text, evidence, example }: OverviewItem, detailed: ReadonlySet<number>): Markup {
  const heading =
    example !== undefined && detailed.has(example) ? html`<a href="#incident-${example + 1}">${title}</a>` : title;
  const proofs = evidence.map(
    (each) =>
      html`<details><summary>${each.says} <span class="soft">${baseName(each.file)}:${each.line}</span></summary><code>${clip(gist(each), LONGEST_QUOTE)}</code></details>`,
  );
  return html`<li><b>${heading}</b><p>${text}</p>${proofs}</li>`;
}

/** `detailed` are the incidents that the page has a view of. */
export function overviewView(report: Report, overview: Overview, detailed: ReadonlySet<number>): Markup {
  const sections = overviewSections(report, overview, MOST_ITEMS).map(
    ({ label, items, more }) =>
      html`<section class="card story"><h3>${label}</h3><ul>${items.map((each) => item(each, detailed))}</ul>${more && html`<p class="soft">${more}</p>`}</section>`,
  );
  return html`<article class="view" id="overview"><section class="card verdict"><h2>${overviewTitle(report, overview)}</h2>${overviewTimeline(report, overview, detailed)}</section>${sections}</article>`;
}

export function doubtsCard(report: Report, { heading, warnings }: Doubts): Markup {
  const nameOf = positionNamer(report);
  const items = warnings
    .slice(0, MOST_DOUBTS)
    .map(
      (each) =>
        html`<li>${warningLine(each, nameOf)}${each.text && html`<code>${clip(each.text.trim(), LONGEST_QUOTE)}</code>`}</li>`,
    );
  const rest = warnings.length - items.length;
  const title = report.incidents.length === 0 ? html`<h2>${heading}</h2>` : html`<h4>${heading}</h4>`;
  return html`<section class="card doubts">${title}<ul>${items}${rest > 0 && html`<li>and ${rest} more, under the warnings below</li>`}</ul></section>`;
}

import { CHECK_TOPICS, type Replay, type ReplayCheck } from "../../report/replay.js";
import { checkersLabel, RESULT_LABELS, replayLine, watchdogLine } from "../replay-phrases.js";
import { html, type Markup } from "./markup.js";

const BADGES: Record<ReplayCheck["result"], string> = { agrees: "good", disagrees: "bad", "not-checked": "" };

function checksTable({ checks }: Replay): Markup | false {
  const rows = checks.map((check) => {
    const { kind, threads, predicted, observed, result, why } = check;
    return html`<tr><td class="tight"><span class="badge ${BADGES[result]}">${RESULT_LABELS[result]}</span></td><td class="tight">${CHECK_TOPICS[kind]}</td>
<td class="tight" title="${threads.join(", ")}">${checkersLabel(check)}</td><td class="tight">${predicted}</td><td class="tight">${observed ?? "-"}</td><td class="soft">${why}</td></tr>`;
  });
  const titles = ["Result", "Check", "Of", "Predicted", "Observed", "Why"].map(
    (title) => html`<th scope="col">${title}</th>`,
  );
  return (
    rows.length > 0 &&
    html`<div class="scroll" tabindex="0"><table aria-label="The replay's checks"><thead><tr>${titles}</tr></thead><tbody>${rows}</tbody></table></div>`
  );
}

export function replaySection(replay: Replay): Markup {
  return html`<section class="card"><h3>Replay</h3><p>${replayLine(replay)}</p><p class="soft">${watchdogLine(replay)}</p>${checksTable(replay)}</section>`;
}

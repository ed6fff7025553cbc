import { isRuntime } from "../../android/reading/origin.js";
import { cpuGained, duration } from "../../base/wording.js";
import type { ChainLink, Incident } from "../../report/incident.js";
import type { StackLine } from "../../report/stack-line.js";
import { shownLinks } from "../figure.js";
import { processLabel, readableTime, waitLabel } from "../phrases.js";
import { html, type Markup } from "./markup.js";

/** `other` is a second sample; the lines that it lacks are marked. */
function stackBlock(stack: readonly StackLine[], other?: readonly StackLine[]): Markup {
  const inOther = new Set(other?.map(({ brief }) => brief));
  const classOf = (line: StackLine): string => {
    if (line.kind === "wanted" || line.kind === "held") return line.kind;
    if (other && !inOther.has(line.brief)) return "changed";
    return line.kind === "kernel" || (line.symbol !== "" && isRuntime(line)) ? "plumbing" : "";
  };
  const lines = stack.map((line) => html`<span class="${classOf(line)}">${line.brief}</span>`);
  return html`<pre tabindex="0">${lines.length > 0 ? lines : html`<span>no stack</span>`}</pre>`;
}

export function threadPanel(link: ChainLink): Markup {
  const facts = [
    processLabel({ pid: link.pid, name: link.process }),
    link.sysTid && `sysTid ${link.sysTid}`,
    waitLabel(link),
  ];
  return html`<h4>${link.thread} <span class="soft">${facts.filter(Boolean).join(" · ")}</span></h4>${stackBlock(link.lines)}`;
}

function gainOf({ earlier }: ChainLink): string {
  if (!earlier) return "";
  const sameness = earlier.isSameStack ? "same stack" : "different stack";
  const ran = earlier.cpuMs === null ? "no CPU counters" : cpuGained(earlier.cpuMs, earlier.runQueueMs);
  return [sameness, ran, earlier.runQueueMs ? `waited ${duration(earlier.runQueueMs)} for a CPU` : ""]
    .filter(Boolean)
    .join(", ");
}

export function samplesSection(incident: Incident): Markup | false {
  const links = shownLinks(incident).flatMap((index) => incident.chain[index] ?? []);
  const pairs = links.map(
    (link) =>
      link.earlier &&
      html`<details${link === links.at(-1) && html` open`}><summary><b>${link.thread}</b>: ${gainOf(link)}</summary>
<div class="columns"><div><h4>Earlier <span class="soft">${readableTime(link.earlier.time)}</span></h4>${stackBlock(link.earlier.lines, link.lines)}</div>
<div><h4>Later</h4>${stackBlock(link.lines, link.earlier.lines)}</div></div></details>`,
  );
  return pairs.some(Boolean) && html`<section class="card"><h3>Early and final stacks</h3>${pairs}</section>`;
}

import type { ChainLink, Incident } from "../../model/report.js";
import { duration } from "../../model/wording.js";
import { shownLinks } from "../figure.js";
import { gist, processLabel, readableTime, waitLabel } from "../phrases.js";
import { html, type Markup } from "./markup.js";

const PLUMBING =
  /^kernel: |\(lib(?:c|art)\.so\)$|^at (?:java\.lang\.(?:Thread\.run|reflect)|android\.os\.(?:Handler|Looper|Binder\.exec)|com\.android\.internal\.os\.(?:Zygote|RuntimeInit))/;

function addressIn(line: string): string | undefined {
  return /0x[0-9a-f]+/.exec(line)?.[0];
}

/** `other` is a second sample; the lines that it lacks are marked. */
function stackBlock(stack: readonly string[], other?: readonly string[]): Markup {
  const released = new Set(stack.filter((line) => /^- (?:waiting|sleeping) on/.test(line)).map(addressIn));
  const inOther = new Set(other?.map(gist));
  const classOf = (line: string, shown: string): string => {
    if (/^- waiting (?:to lock|for lock)/.test(line)) return "wanted";
    if (line.startsWith("- locked") && !released.has(addressIn(line))) return "held";
    if (other && !inOther.has(shown)) return "changed";
    return PLUMBING.test(shown) ? "plumbing" : "";
  };
  const lines = stack.map((line) => html`<span class="${classOf(line, gist(line))}">${gist(line)}</span>`);
  return html`<pre tabindex="0">${lines.length > 0 ? lines : html`<span>no stack</span>`}</pre>`;
}

export function threadPanel(link: ChainLink): Markup {
  const facts = [
    processLabel({ pid: link.pid, name: link.process }),
    link.sysTid && `sysTid ${link.sysTid}`,
    waitLabel(link),
  ];
  return html`<h4>${link.thread} <span class="soft">${facts.filter(Boolean).join(" · ")}</span></h4>${stackBlock(link.stack)}`;
}

function gainOf({ stack, earlier }: ChainLink): string {
  if (!earlier) return "";
  const sameness = earlier.stack.map(gist).join() === stack.map(gist).join() ? "same stack" : "different stack";
  const ran = earlier.cpuMs === null ? "no CPU counters" : `gained ${duration(earlier.cpuMs)} of CPU`;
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
<div class="columns"><div><h4>Earlier <span class="soft">${readableTime(link.earlier.time)}</span></h4>${stackBlock(link.earlier.stack, link.stack)}</div>
<div><h4>Later</h4>${stackBlock(link.stack, link.earlier.stack)}</div></div></details>`,
  );
  return pairs.some(Boolean) && html`<section class="card"><h3>Early and final stacks</h3>${pairs}</section>`;
}

import { count } from "../base/wording.js";
import type { ChainLink, Incident } from "../report/incident.js";
import { processLabel } from "./phrases.js";

/** An incident's waits as a drawing, for any renderer. */
export interface Figure {
  nodes: FigureNode[];
  edges: { from: string; to: string; label: string; inferred: boolean; inCycle: boolean }[];
}

export interface FigureNode {
  id: string;
  label: string;
  /** Says in words what colour also shows. */
  note: string;
  role: "root" | "cycle" | "thread" | "crowd" | "absent";
  process: string | null;
  /** Its place in the chain. */
  link: number | null;
}

const MOST_LINKS = 24;

/** The places in the chain that are drawn; a very long one is shown by its ends. */
export function shownLinks({ chain }: Incident): number[] {
  const all = [...chain.keys()];
  return chain.length > MOST_LINKS ? [...all.slice(0, MOST_LINKS / 2), ...all.slice(-MOST_LINKS / 2)] : all;
}

function noteOf(link: ChainLink, index: number, incident: Incident): string {
  const isLast = index === incident.chain.length - 1;
  const checker =
    link.pid === incident.chain[0]?.pid &&
    incident.checkers.find(({ thread, state }) => thread === link.thread && state === "OVERDUE");
  const role = link.inCycle
    ? "IN CYCLE"
    : isLast && incident.root
      ? "ROOT"
      : index === 0 && !checker && link.waitsOn
        ? "hung"
        : "";
  return [role, checker && "OVERDUE", link.state].filter(Boolean).join(" · ");
}

export function figureOf(incident: Incident): Figure {
  const { chain } = incident;
  const figure: Figure = { nodes: [], edges: [] };
  const shown = shownLinks(incident);
  const isOneProcess = chain.every(({ pid }) => pid === chain[0]?.pid);
  for (const [position, index] of shown.entries()) {
    const link = chain[index] as ChainLink;
    const id = `t${index}`;
    const process = processLabel({ pid: link.pid, name: link.process });
    const next = shown[position + 1];
    const role = link.inCycle ? "cycle" : next === undefined && incident.root ? "root" : "thread";
    const addAside = (suffix: string, label: string, note: string, kind: "crowd" | "absent"): string => {
      figure.nodes.push({
        id: `${id}${suffix}`,
        label,
        note,
        role: kind,
        process: kind === "crowd" && isOneProcess ? process : null,
        link: kind === "crowd" ? index : null,
      });
      return `${id}${suffix}`;
    };
    const addEdge = (from: string, to: string, label: string, inferred = false, inCycle = false): void =>
      void figure.edges.push({ from, to, label, inferred, inCycle });
    figure.nodes.push({ id, label: link.thread, note: noteOf(link, index, incident), role, process, link: index });
    if (link.queued.count > 0)
      addEdge(addAside("q", count(link.queued.count, "more thread"), "queued behind it", "crowd"), id, "");
    if (!link.waitsOn) continue;
    const { what, inferred, kind } = link.waitsOn;
    const cycleStart = shown.find((each) => chain[each]?.inCycle);
    let target = `t${next ?? cycleStart}`;
    if (next !== undefined && next > index + 1) {
      const gap = addAside("g", count(next - index - 1, "more thread"), "each waits for the next", "crowd");
      addEdge(gap, target, "", false, link.inCycle);
      target = gap;
    } else if (next === undefined && cycleStart === undefined)
      target = addAside("x", kind === "monitor" ? "the owner" : "the other end", "not in the input", "absent");
    addEdge(id, target, `${what}${inferred ? " (inferred)" : ""}`, inferred, link.inCycle);
  }
  return figure;
}

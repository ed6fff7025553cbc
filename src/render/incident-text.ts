import { timeOfDay } from "../base/time.js";
import { clip, clipMiddle, count } from "../base/wording.js";
import type { Evidence } from "../report/evidence.js";
import type { ChainLink, Incident } from "../report/incident.js";
import {
  checkersLine,
  gist,
  type Namer,
  printable,
  threadLabel,
  verdictLabel,
  waitLabel,
  weakNote,
} from "./phrases.js";
import { replayLine } from "./replay-phrases.js";
import { bullets, labelled, paragraph, type Style, table, titleLine } from "./terminal.js";

const LONGEST_QUOTE = 300;
const MOST_LINKS = 10;
const MOST_TIMELINE_EVENTS = 8;

function linkLine(link: ChainLink, incident: Incident, isLast: boolean): string {
  const closes =
    isLast && incident.cycle ? `, back to ${incident.chain.find((each) => each.inCycle)?.thread} (cycle)` : "";
  const lost = isLast && !incident.cycle && link.waitsOn?.kind === "monitor" ? ", whose owner is not in the input" : "";
  const role = link.waitsOn ? ` ${waitLabel(link)}${closes}${lost}` : incident.root ? " (root)" : "";
  return `${threadLabel(link, incident)}${role}${link.queued.count > 0 ? `  [${link.queued.count} more queued behind it]` : ""}`;
}

export function chainLines(incident: Incident): string[] {
  const { chain } = incident;
  if (chain.length === 1 && !chain[0]?.waitsOn) return [];
  const lineAt = (link: ChainLink, index: number): string =>
    printable(`${index === 0 ? "" : "-> "}${linkLine(link, incident, index === chain.length - 1)}`);
  if (chain.length <= MOST_LINKS) return chain.map(lineAt);
  const tail = chain.length - MOST_LINKS + 3;
  return [
    ...chain.slice(0, 2).map(lineAt),
    `-> ... ${count(tail - 2, "more thread")}`,
    ...chain.slice(tail).map((link, index) => lineAt(link, tail + index)),
  ];
}

function rootLines({ root }: Incident): string[] {
  return root
    ? [root.thread, ...root.tellingLines.map(({ brief }) => `  ${clip(brief, LONGEST_QUOTE)}`)].map(printable)
    : [];
}

function evidenceLines(evidence: readonly Evidence[], nameOf: Namer, style: Style): string[] {
  return evidence.flatMap((each) => [
    `${printable(each.says)}  ${style.faint(printable(nameOf(each)))}`,
    style.faint(`  > ${printable(clipMiddle(gist(each), LONGEST_QUOTE))}`),
  ]);
}

export function timelineLines({ timeline }: Incident): string[] {
  const shown = timeline.length > 1 ? timeline.slice(-MOST_TIMELINE_EVENTS) : [];
  return table(
    shown.map(({ time, says, count: times }) => [
      timeOfDay(time ?? "-"),
      `${says}${times > 1 ? ` (${times} times)` : ""}`,
    ]),
  );
}

export function incidentLines(incident: Incident, nameOf: Namer, style: Style): string[] {
  const checkers = checkersLine(incident);
  const reason = incident.subject && !checkers ? paragraph(clip(incident.subject, 300)) : [];
  return [
    titleLine(incident, style),
    ...labelled("Cause", [style.alert(verdictLabel(incident)), ...paragraph(incident.summary)], style),
    ...labelled("Reason", reason, style),
    ...(checkers ? labelled(checkers.state === "OVERDUE" ? "OVERDUE" : "Late", paragraph(checkers.names), style) : []),
    ...labelled("Replay", incident.replay ? paragraph(replayLine(incident.replay)) : [], style),
    ...labelled("Chain", chainLines(incident), style),
    ...labelled("Root", rootLines(incident), style),
    ...labelled("Evidence", evidenceLines(incident.evidence, nameOf, style), style),
    ...labelled("Against", evidenceLines(incident.against, nameOf, style), style),
    ...labelled("Timeline", timelineLines(incident), style),
    ...labelled("Next", bullets(incident.nextSteps), style),
    ...labelled("Collect", bullets(incident.missing), style),
    ...labelled("Signature", [`${incident.signature}${weakNote(incident)}`], style),
  ];
}

import { isPresent } from "../base/collections.js";
import { count, listOf } from "../base/wording.js";
import type { CaptureNote, Triage, TriageGroup } from "../report/triage.js";
import { code, escaped, MARKDOWN_MARK } from "./markdown.js";
import { printable, processLabel, readableTime } from "./phrases.js";
import { labelled, paragraph, type Style } from "./terminal.js";

export function triageLine({ captures, groups }: Triage): string {
  const incidentsIn = (some: readonly TriageGroup[]): number => some.reduce((sum, group) => sum + group.count, 0);
  const weak = groups.filter(({ weakSignature }) => weakSignature);
  const bugs = groups.length - weak.length;
  const parts = [
    bugs > 0 && `${count(incidentsIn(groups) - incidentsIn(weak), "incident")} from ${count(bugs, "bug")}`,
    weak.length > 0 && `${count(incidentsIn(weak), "incident")} with too little to tell the bug`,
  ];
  const found = parts.filter(isPresent).join(" and ") || "No incident";
  return `${found} in ${count(captures.total, "capture")}: ${captures.withIncidents} with incidents, ${captures.healthy} healthy, ${captures.failed} unreadable.`;
}

export function rootLabel({ root, example }: TriageGroup): string {
  return root
    ? `${root.thread}${root.frame ? ` in ${root.frame}` : ""}`
    : `none; in ${processLabel({ ...example.incident.process, pid: null })}`;
}

export function seenLabel({ firstSeen, lastSeen }: TriageGroup): string {
  return firstSeen === lastSeen ? readableTime(firstSeen) : `${readableTime(firstSeen)} to ${readableTime(lastSeen)}`;
}

/** What a reader must know before trusting the group's count and status. */
export function cautions({ weakSignature, count: total, status, signature, baselineEntries }: TriageGroup): string[] {
  const former = baselineEntries.filter((key) => key !== signature && key.startsWith("hd1-"));
  const alike = total > 1 ? "These incidents only look alike, and may be of several bugs" : "Other bugs may share it";
  const listed = status === "known" || status === "returned" ? ", so this may not be the bug in the baseline" : "";
  return [
    weakSignature && `Weak signature, made from too little. ${alike}${listed}.`,
    former.length > 0 &&
      `Matched by ${listOf(former)}, of the first release's coarser scheme; --update-baseline converts it.`,
  ].filter(isPresent);
}

function groupLines(group: TriageGroup, index: number, style: Style): string[] {
  const status =
    group.status === null ? "" : `  ${group.status === "known" ? "known" : style.alert(group.status.toUpperCase())}`;
  return [
    `${style.strong(`${index + 1}. ${group.count} x ${group.cause}`)} (${group.kinds.join(", ")})  ${printable(group.signature)}${status}`,
    ...labelled("Root", [printable(rootLabel(group))], style),
    ...labelled("Summary", paragraph(group.example.incident.summary), style),
    ...labelled("Note", cautions(group).flatMap(paragraph), style),
    ...labelled("Builds", group.builds.length > 0 ? paragraph(listOf(group.builds, 3)) : [], style),
    ...labelled("Seen", [printable(`${seenLabel(group)}, in ${count(group.captures.length, "capture")}`)], style),
    ...labelled("Open", [printable(group.example.capture)], style),
  ];
}

/** The lists of captures that follow the groups. */
export function captureLists({ failures, mentions }: Triage): { title: string; notes: CaptureNote[] }[] {
  const isMention = ({ capture, message }: CaptureNote): boolean =>
    mentions.some((mention) => mention.capture === capture && mention.message === message);
  return [
    { title: "Unreadable or damaged", notes: failures.filter((failure) => !isMention(failure)) },
    { title: "Hangs that are only mentioned", notes: mentions },
  ].filter(({ notes }) => notes.length > 0);
}

export function renderTriageText(triage: Triage, style: Style): string {
  const lists = captureLists(triage).map(({ title, notes }) => [
    style.strong(title),
    ...notes.map(({ capture, message }) => `  ${printable(`${capture}: ${message.replace(/\n */g, " ")}`)}`),
  ]);
  const blocks = [
    [triageLine(triage), ...(triage.phase ? labelled("Phase", paragraph(triage.phase.summary), style) : [])],
    ...triage.groups.map((group, index) => groupLines(group, index, style)),
    ...lists,
  ];
  return `${blocks.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

export function renderTriageMarkdown(triage: Triage): string {
  const rows = triage.groups.map((group) => [
    String(group.count),
    group.cause,
    escaped(rootLabel(group)),
    escaped(listOf(group.builds, 3)),
    escaped(seenLabel(group)),
    escaped(group.example.capture),
    `${escaped(group.signature)}${group.weakSignature ? " (weak)" : ""}`,
    group.status ?? "",
  ]);
  const header = ["Count", "Cause", "Root", "Builds", "Seen", "Example", "Signature", "Baseline"];
  const table =
    rows.length > 0
      ? [[header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n")]
      : [];
  const notes = triage.groups.flatMap((group) =>
    cautions(group).map((note) => `- ${code(group.signature)}: ${escaped(note)}`),
  );
  const lists = captureLists(triage).flatMap(({ title, notes: listed }) => [
    `${title}:`,
    listed.map(({ capture, message }) => `- ${code(capture)}: ${escaped(message)}`).join("\n"),
  ]);
  return `${[MARKDOWN_MARK, triageLine(triage), triage.phase?.summary, ...table, notes.join("\n"), ...lists].filter(isPresent).join("\n\n")}\n`;
}

/** A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first. */
function csvCell(value: string | number | null | undefined): string {
  if (typeof value === "number") return String(value);
  return `"${printable(value ?? "")
    .replace(/^\s*[=+\-@]|^\t/, "'$&")
    .replaceAll('"', '""')}"`;
}

export function renderTriageCsv({ groups, failures }: Triage): string {
  const header = [
    "signature",
    "status",
    "count",
    "cause",
    "kinds",
    "root_thread",
    "root_frame",
    "builds",
    "first_seen",
    "last_seen",
    "example",
    "summary",
  ];
  const rows = groups.map(
    ({ signature, weakSignature, status, count: total, cause, kinds, root, builds, firstSeen, lastSeen, example }) => [
      ...[signature, status, total, cause, kinds.join(" "), root?.thread, root?.frame, builds.join(" ")],
      ...[
        firstSeen,
        lastSeen,
        example.capture,
        `${weakSignature ? "Weak signature: " : ""}${example.incident.summary}`,
      ],
    ],
  );
  const failed = failures.map(({ capture, message }) => [
    null,
    "unreadable",
    0,
    ...Array<null>(7).fill(null),
    capture,
    message,
  ]);
  return [header, ...rows, ...failed].map((cells) => `${cells.map(csvCell).join(",")}\r\n`).join("");
}

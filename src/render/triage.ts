import { count, listOf } from "../base/wording.js";
import type { Triage, TriageGroup } from "../report/triage.js";
import { code, escaped, MARKDOWN_MARK } from "./markdown.js";
import { printable, processLabel, readableTime } from "./phrases.js";
import { labelled, paragraph, type Style } from "./terminal.js";

export function triageLine({ captures, groups }: Triage): string {
  const incidents = groups.reduce((sum, group) => sum + group.count, 0);
  const found =
    groups.length > 0 ? `${count(incidents, "incident")} from ${count(groups.length, "bug")}` : "No incident";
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

function groupLines(group: TriageGroup, index: number, style: Style): string[] {
  const status =
    group.status === null ? "" : `  ${group.status === "known" ? "known" : style.alert(group.status.toUpperCase())}`;
  return [
    `${style.strong(`${index + 1}. ${group.count} x ${group.cause}`)} (${group.kinds.join(", ")})  ${printable(group.signature)}${status}`,
    ...labelled("Root", [printable(rootLabel(group))], style),
    ...labelled("Summary", paragraph(group.example.incident.summary), style),
    ...labelled("Builds", group.builds.length > 0 ? paragraph(listOf(group.builds, 3)) : [], style),
    ...labelled("Seen", [printable(`${seenLabel(group)}, in ${count(group.captures.length, "capture")}`)], style),
    ...labelled("Open", [printable(group.example.capture)], style),
  ];
}

export function renderTriageText(triage: Triage, style: Style): string {
  const failures = triage.failures.map(
    ({ capture, message }) => `  ${printable(`${capture}: ${message.replace(/\n */g, " ")}`)}`,
  );
  const blocks = [[triageLine(triage)], ...triage.groups.map((group, index) => groupLines(group, index, style))];
  if (failures.length > 0) blocks.push([style.strong("Unreadable or damaged"), ...failures]);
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
    escaped(group.signature),
    group.status ?? "",
  ]);
  const header = ["Count", "Cause", "Root", "Builds", "Seen", "Example", "Signature", "Baseline"];
  const table =
    rows.length > 0
      ? [[header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n")]
      : [];
  const failures = triage.failures.map(({ capture, message }) => `- ${code(capture)}: ${escaped(message)}`);
  return `${[MARKDOWN_MARK, triageLine(triage), ...table, ...(failures.length > 0 ? ["Unreadable or damaged:", failures.join("\n")] : [])].join("\n\n")}\n`;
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
    ({ signature, status, count: total, cause, kinds, root, builds, firstSeen, lastSeen, example }) => [
      ...[signature, status, total, cause, kinds.join(" "), root?.thread, root?.frame, builds.join(" ")],
      ...[firstSeen, lastSeen, example.capture, example.incident.summary],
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

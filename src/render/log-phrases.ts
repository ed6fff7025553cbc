// The wording that the text and HTML views of a hang's log share.

import { SECOND, timeOfDay } from "../base/time.js";
import { count, duration } from "../base/wording.js";
import type { LogView, ViewLine } from "../report/log-view.js";
import { printable } from "./phrases.js";

export const UNPLACED = "No clock joins these lines to the hang:";

/** All but its place in the input. It never starts as a device's line does, so that it is not read back as one. */
export function viewLineText({ atMs, time, pid, tid, level, tag, message }: ViewLine): string {
  const offset = atMs === null ? "?" : `${atMs < 0 ? "-" : "+"}${(Math.abs(atMs) / SECOND).toFixed(3)}`;
  const ids = [pid, tid].map((id) => String(id ?? "").padStart(5)).join(" ");
  const columns = `${offset.padStart(8)} ${timeOfDay(time ?? "")
    .replace("uptime ", "")
    .padStart(12)} ${ids} ${level ?? " "}`;
  return printable(`${columns} ${tag ? `${tag}: ` : ""}${message}`);
}

export function spanLine({ fromMs, toMs, lines }: LogView): string {
  const marked = lines.filter(({ mark }) => mark).length;
  const reach = `from ${duration(-fromMs)} before it to ${duration(toMs)} after`;
  if (lines.length === 0) return `The input has no line to show ${reach}.`;
  const amount = `${count(lines.length, "line")}, ${marked} marked`;
  return lines[0]?.atMs === null ? `${amount}.` : `${amount}, ${reach}.`;
}

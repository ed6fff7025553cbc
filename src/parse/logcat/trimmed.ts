// Log lines whose prefix was cut down by hand, or by a viewer that hides columns.
//
//   W Watchdog: text          Watchdog: text          09:27:09.120  1214  1231 W Watchdog: text
//   03-14 09:27:09.120 text          Watchdog  system_server  W  text

import type { LogRecord } from "../../model/log.js";
import type { Line } from "../../model/source.js";
import { LEVEL, recordOf, WALL, wallTimeIn } from "./formats.js";

/** Dates, times, ids and the marks between them. */
const NUMBERS = String.raw`(?:[\d\s:.,/|()[\]+-]|[TZ](?=[\d\s\]])){0,100}?`;
const TAG = String.raw`(?<tag>[A-Za-z_][\w.@-]{1,60})`;
const PID = String.raw`(?: {0,8}\( {0,6}(?<pid>\d{1,9})\))?`;
const SHAPES = [
  String.raw`(?<head>${NUMBERS})\b${LEVEL}[\s/|\]](?<more>${NUMBERS})(?:system_(?:process|server)\s+)?${TAG}${PID}(?: {0,30}[:\]|] ?|\s+)`,
  String.raw`(?<head>${NUMBERS})${TAG} +(?:\S{1,80} +)?${LEVEL}  `,
  String.raw`(?<head>${NUMBERS})${TAG}${PID}(?: {0,30}:|\]:?)(?: |$)`,
  String.raw`(?<head>\[?(?:[\d-]{5,10}[ T])?\d\d:\d\d:\d\d[\d.,]{0,10}\]?:?(?: +\d+){0,2})\s`,
].map((shape) => new RegExp(`^${shape}`));
const IDS = /(?:^|\s)(\d{1,7})(?:[\s-]+(\d{1,7}))?\s*$/;
const TIME = new RegExp(WALL);

/** Prose fits these shapes too, so the caller must see whether the record means anything. */
export function parseTrimmedLine(line: Line): LogRecord | null {
  for (const shape of SHAPES) {
    const match = shape.exec(line.content);
    if (!match?.groups) continue;
    const head = `${match.groups.head}${match.groups.more ?? ""}`;
    const time = wallTimeIn(TIME.exec(head)?.[0] ?? "");
    const [, pid, tid] = IDS.exec(head) ?? [];
    // A number alone may be a line's.
    const ids = tid !== undefined || head.includes(":") ? { pid: match.groups.pid ?? pid, tid } : {};
    return recordOf(line, time, { ...match.groups, ...ids }, line.content.slice(match[0].length));
  }
  return null;
}

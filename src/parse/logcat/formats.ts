// Every shape of logcat line, read into one record.
//
//   03-19 06:13:54.884  1000  1214  1231 W Watchdog: text      threadtime, here with uid
//   03-19 06:13:54.884 W/Watchdog( 1214): text                 time; brief has no time, tag no pid either
//   [ 03-19 06:13:54.884  1214: 1231 W/Watchdog ]              long: the text follows
//   W( 1214) text  (Watchdog)                                  process; thread is W( 1214: 1231) text
//   03-19 06:13:54.884 1214-1231/system_process W/Watchdog: text             Android Studio
//   2024-03-19 06:13:54.884  1214-1231  Watchdog  system_server  W  text     Android Studio, 2022 on

import { fromSeconds, type Instant, parseWallTime } from "../../base/time.js";
import type { LogRecord } from "../../model/log.js";
import { type Line, quoteOf } from "../../model/source.js";

export const WALL = String.raw`(?:(?:\d{4}-)?\d\d-|\d{4}[/.]\d\d[/.])\d\d[ T]?\d\d:\d\d:\d\d(?:[.,]\d{1,9})?(?: ?[+-]\d{4})?`;
const SECONDS = String.raw`\d{1,11}\.\d{3,9}`;
export const LEVEL = "(?<level>[VDIWEFA])(?:ERBOSE|EBUG|NFO|ARN|RROR|SSERT)?";
const UID = String.raw`(?:[\w-]{1,16}: {0,6}| {1,6}:)?`;

/** Anything short may stand before a wall time: a vendor's sequence column, or grep's file name. */
const TIME = new RegExp(`^(?:.{0,120}?(${WALL})|(${SECONDS})):?(?: +|\t)`);
const MAY_HAVE_TIME = /^\d|\d:\d\d:\d/;
const AFTER_TIME: [LogFormat, RegExp][] = [
  [
    "threadtime",
    new RegExp(
      String.raw`^(?:[\w-]{1,16} +)?(?<pid>\d+) +(?<tid>\d+) +${LEVEL} (?<tag>.{0,200}?) ?[:\uff1a](?: |$|(?<=Watchdog:))`,
    ),
  ],
  ["brief", new RegExp(String.raw`^${LEVEL}/(?<tag>.{0,200}?)\( {0,6}${UID}(?<pid>\d+)\):(?: |$)`)],
  ["other", new RegExp(String.raw`^(?:(?<pid>\d+)-(?<tid>\d+)/\S* )?${LEVEL}/(?<tag>[^:]{0,100}?)[:\ufe55](?: |$)`)],
  ["studio", new RegExp(String.raw`^(?<pid>\d+)-(?<tid>\d+) +(?<tag>\S.{0,40}?)(?: +\S+)? +${LEVEL}(?:  |$)`)],
];
const LONG = new RegExp(
  String.raw`^\[ +(?<time>${WALL}|${SECONDS}) +${UID}(?<pid>\d+): *(?<tid>0x[0-9a-f]+|\d+) ${LEVEL}/(?<tag>.{0,200})\]$`,
);
const PROCESS_OR_THREAD = new RegExp(String.raw`^${LEVEL}\( {0,6}(?<ids>[\w: -]{1,32})\) `);
/** In a table, the first colon is the message's. */
const TAG_WITHOUT_COLON = /^\s*(?:[Ww]atchdog|ActivityManager|am_anr)\s+\S/;
const UNTIMED_START = /^[VDIWEFA][A-Z]{0,6}[/(]/;

export type LogFormat = "threadtime" | "brief" | "long" | "studio" | "other";

export interface ParsedLogLine {
  record: LogRecord;
  /** `long` and `studio` print a message's further lines without a prefix. */
  format: LogFormat;
}

/** A logger may write its dates with slashes or points, and a web editor may take the space before the time. */
export function wallTimeIn(text: string): Instant | null {
  return (
    parseWallTime(text) ??
    parseWallTime(text.replace(/^(\d{4})[/.](\d\d)[/.]/, "$1-$2-").replace(/(?<=-\d\d)(?=\d\d:)/, " "))
  );
}

function timeOf(text: string | undefined): Instant | null {
  if (text === undefined) return null;
  return text.includes(":") ? wallTimeIn(text) : fromSeconds(Number(text));
}

export function recordOf(
  line: Line,
  time: Instant | null,
  fields: Record<string, string | undefined>,
  message: string,
): LogRecord {
  return {
    file: line.file,
    line: line.line,
    text: line.text,
    time,
    pid: fields.pid === undefined ? null : Number(fields.pid),
    tid: fields.tid === undefined ? null : Number(fields.tid),
    level: fields.level ?? null,
    tag: fields.tag?.trim() ?? null,
    message,
  };
}

function afterTime(line: Line, time: string | undefined, rest: string): ParsedLogLine | null {
  for (const [format, pattern] of AFTER_TIME) {
    const match = pattern.exec(rest);
    if (match?.groups && !TAG_WITHOUT_COLON.test(match.groups.tag ?? ""))
      return { format, record: recordOf(line, timeOf(time), match.groups, rest.slice(match[0].length)) };
  }
  return null;
}

/** The level of a line that was put in lower case, and its tag if that is one of a hang's. */
const LOWER_CASE = /^([\d\s-]{0,24}(?:\/\S{0,80} )?)([vdiwef])([ /])(watchdog|activitymanager)?/;

function inLowerCase(line: Line, time: string | undefined, rest: string): ParsedLogLine | null {
  const [start, ids, level, gap, tag = ""] = LOWER_CASE.exec(rest) ?? [];
  if (!start || /[A-Z]/.test(rest)) return null;
  // The event log's tag is in lower case on the device too, and has a subject for its message.
  const isEvent = tag === "watchdog" && level === "i" && rest.includes(": blocked in");
  const spelled = isEvent ? tag : tag.replace(/^.|m(?=anager)/g, (letter) => letter.toUpperCase());
  return afterTime(line, time, `${ids}${level?.toUpperCase()}${gap}${spelled}${rest.slice(start.length)}`);
}

/** `process` ends in its tag; `thread` has a tid after its pid. Either may start with a uid. */
function processOrThread(line: Line): ParsedLogLine | null {
  const match = PROCESS_OR_THREAD.exec(line.content);
  if (!match?.groups) return null;
  const ids = (match.groups.ids ?? "").split(":").map((id) => id.trim());
  const text = line.content.slice(match[0].length);
  const tagAt = text.endsWith(")") ? text.lastIndexOf("  (") : -1;
  const isProcess = ids.length === 1 || (tagAt >= 0 && ids.length === 2);
  const [pid, tid] = ids.slice(isProcess ? -1 : -2);
  if (!/^\d+$/.test(pid ?? "") || Number.isNaN(Number(tid ?? 0))) return null;
  const hasTag = isProcess && tagAt >= 0;
  const fields = { level: match.groups.level, pid, tid, tag: hasTag ? text.slice(tagAt + 3, -1) : undefined };
  return { format: "other", record: recordOf(line, null, fields, hasTag ? text.slice(0, tagAt) : text) };
}

/** A terminal or a CI job may put its own time first. */
function timed(line: Line, text: string, mayBeOuter: boolean): ParsedLogLine | null {
  const time = TIME.exec(text);
  if (!time) return null;
  const rest = text.slice(time[0].length);
  const stamp = time[1] ?? time[2];
  return (
    afterTime(line, stamp, rest) ?? inLowerCase(line, stamp, rest) ?? (mayBeOuter ? timed(line, rest, false) : null)
  );
}

export function parseLogLine(line: Line): ParsedLogLine | null {
  const { content } = line;
  const untimed = UNTIMED_START.test(content) && (afterTime(line, undefined, content) ?? processOrThread(line));
  if (untimed) return untimed;
  const long = content.startsWith("[ ") ? LONG.exec(content)?.groups : undefined;
  if (long) return { format: "long", record: recordOf(line, timeOf(long.time), long, "") };
  return MAY_HAVE_TIME.test(content) ? timed(line, content, true) : null;
}

/** A line with no prefix of its own: a further line of `parent`, or a line of `-v raw`. */
export function bareRecord(line: Line, parent: LogRecord | null): LogRecord {
  const record = recordOf(line, null, {}, line.content);
  if (!parent) return record;
  return {
    ...record,
    time: parent.time,
    pid: parent.pid,
    tid: parent.tid,
    level: parent.level,
    tag: parent.tag,
    prefix: quoteOf(parent),
  };
}

// A table whose titles say which cell of a row is which field of a log record.
//
//   @timestamp,device,pid,level,tag,message

import { wallTextIn } from "./row-time.js";

/** A log server may put a field's group before its name, as in `log.level`. */
const titled = (names: string): RegExp => new RegExp(`^(?:\\w+\\.)*@?(?:${names})$`, "i");
const TIME = titled("time|timestamp|date|date[ _]?time");
const PID = titled("pid|process[ _]?id");
const TID = titled("tid|thread[ _]?id");
const LEVEL = titled("(?:log[ _]?)?level|priority|severity");
const TAG = titled("(?:log[ _]?)?tag");
const MESSAGE = titled("message|msg|text");

/** The lines of a row's message as logcat would print them, or null if the row is no record. */
export type RecordOfRow = (cells: readonly string[]) => string[] | null;

export function logColumns(titles: readonly string[]): RecordOfRow | null {
  const columns = [TIME, PID, TID, LEVEL, TAG, MESSAGE].map((name) =>
    titles.findIndex((title) => name.test(title.trim())),
  );
  if (columns.slice(-3).includes(-1)) return null;
  return (cells) => {
    const [when = "", pid, tid, level = "", tag, message] = columns.map((column) => cells[column]);
    const letter = /^[VDIWEFA]/.exec(level.trim().toUpperCase())?.[0];
    if (cells.length !== titles.length || !letter || !tag || message === undefined) return null;
    const time = wallTextIn(when);
    const [process, thread] = [pid, tid].map((id) => /^\d{1,9}$/.exec(id?.trim() ?? "")?.[0]);
    const writer =
      time && process && thread
        ? `${process} ${thread} ${letter} ${tag}`
        : `${letter}/${tag}${process ? `(${process})` : ""}`;
    return message.split("\n").map((text) => `${time ? `${time} ` : ""}${writer}: ${text}`);
  };
}

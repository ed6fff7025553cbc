// Whether a line is news, or of a shape that the device logs anyway.

import { maxBy } from "../base/collections.js";
import { elapsed, MINUTE } from "../base/time.js";
import type { HangEvidence } from "../episodes/hang-evidence.js";
import type { LogRecord } from "../model/log.js";
import type { LogStretch } from "../model/log-stretch.js";
import type { LoggedLine } from "../parse/stretches/records.js";
import { gravityOf } from "./gravity.js";
import { type Logs, spread } from "./logs.js";

/** A like line from longer ago than this is no part of the same trouble. */
const EARLIER_MS = 3 * MINUTE;
const EARLIER_LINES = 300;
const MOST_SEARCHED = 32;
/** Where hangs follow each other without a pause, the search would otherwise never end early. */
const MOST_IN_OTHER_HANGS = 50;
const SHAPE_CHARS = 80;
const NUMBER = /\b(?:0x)?[0-9a-f]*\d[0-9a-f]*\b|\d+/gi;

/** `unknown` if the logs do not go back far enough to tell. */
export type Novelty = "new" | "seen-once" | "chatter" | "unknown";

/** Equal for lines that differ only in their numbers. */
export function shapeOf({ tag, message }: Pick<LogRecord, "tag" | "message">): string {
  return `${tag} ${message.trim().replace(NUMBER, "#").replace(/\s+/g, " ").slice(0, SHAPE_CHARS)}`;
}

/** Words that every line of its shape has, and that no wrapper would have escaped. */
function fixedPartOf({ message }: LoggedLine): string {
  const parts = message
    .trim()
    .slice(0, SHAPE_CHARS)
    .replace(NUMBER, "#")
    .match(/[A-Za-z_.]+(?: [A-Za-z_.]+)*/g);
  return maxBy(parts ?? [], (part) => part.length) ?? "";
}

function isWellBefore(earlier: Pick<LoggedLine, "time" | "file" | "line">, line: LoggedLine): boolean {
  if (line.time) return (elapsed(earlier.time, line.time) ?? 0) > EARLIER_MS;
  return earlier.file === line.file && line.line - earlier.line > EARLIER_LINES;
}

function startsWellBefore({ file, first, marks }: LogStretch, line: LoggedLine): boolean {
  return [null, ...marks.map(({ aligned }) => aligned)].some((time) => isWellBefore({ file, line: first, time }, line));
}

/** What was logged during another of `hangs` is no chatter: a fault that comes with every hang is the best of leads. */
export function noveltyOf(line: LoggedLine, logs: Logs, hangs: readonly HangEvidence[]): Novelty {
  const earlier = logs.stretches.filter((stretch) => logs.has(stretch) && startsWellBefore(stretch, line));
  const own = earlier.filter(({ file }) => file === line.file);
  const searched = new Set([...spread(own, MOST_SEARCHED).reverse(), ...spread(earlier, MOST_SEARCHED)]);
  const [shape, fixedPart] = [shapeOf(line), fixedPartOf(line)];
  const isLongWait = (each: LoggedLine): boolean => (gravityOf(each)?.tookMs ?? null) !== null;
  const moments = new Set<number>();
  let inOtherHangs = 0;
  for (const stretch of searched) {
    for (const other of logs.linesOf(stretch, (view, from) => view.indexOf(fixedPart, from))) {
      if (other.tag !== line.tag || !isWellBefore(other, line) || shapeOf(other) !== shape) continue;
      if (isLongWait(other) !== isLongWait(line)) continue;
      if (hangs.some((hang) => hang.span.during.contains(hang.offsetOf(other)))) {
        if (++inOtherHangs > MOST_IN_OTHER_HANGS) return "unknown";
        continue;
      }
      // Copies of a log hold the same line again.
      if (moments.add(other.time?.ms ?? other.line).size > 1) return "chatter";
    }
  }
  if (moments.size > 0) return "seen-once";
  return searched.size > 0 ? "new" : "unknown";
}

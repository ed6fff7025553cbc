import type { ParsedLogLine } from "./formats.js";
import { WATCHED } from "./rules.js";

const SPACE = 32;
const COLON = 58;
const SLASH = 47;
const TAG_CHARS = 4;
const MESSAGE_CHARS = 6;

export const NEEDS_PARSING = -1;

function hashAt(bytes: Uint8Array, start: number, length: number): number {
  let hash = 0;
  for (let at = start; at < start + length; at++) hash = (Math.imul(hash, 131) + (bytes[at] as number)) | 0;
  return hash & 0xffff;
}

function hashSet(words: string[], length: number): Uint8Array {
  const set = new Uint8Array(0x10000);
  for (const word of words) set[hashAt(Buffer.from(word), 0, length)] = 1;
  return set;
}

const TAGS = hashSet(WATCHED.tags, TAG_CHARS);
const MESSAGES = hashSet(WATCHED.starts, MESSAGE_CHARS);

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

function isLevel(code: number): boolean {
  return code === 73 || code === 68 || code === 87 || code === 69 || code === 86;
}

/** The digits that end just before `end`; -1 if there are none. */
function numberBefore(bytes: Uint8Array, end: number): number {
  let value = 0;
  let at = end - 1;
  for (let scale = 1; isDigit(bytes[at] as number); scale *= 10) value += ((bytes[at--] as number) - 48) * scale;
  return at === end - 1 ? -1 : value;
}

/**
 * Nearly all log lines have their columns where the line before had them, and match no rule. This tells so from a
 * few characters, without making a string. It errs only towards sending a line to the full parser.
 */
export class Skimmer {
  private levelAt = -1;
  /** Where the pid ends in `threadtime`; -1 where it follows the tag. */
  private pidEnd = -1;
  /** Where the time's decimal point is; -1 with no time. */
  private pointAt = -1;

  learn({ format, record }: ParsedLogLine): void {
    const head = record.text.slice(0, 80);
    const columns = format === "threadtime" ? /(?<= \d+)( +\d+ )[A-Z] /.exec(head) : null;
    if (columns) {
      this.pidEnd = columns.index;
      this.levelAt = columns.index + (columns[1]?.length ?? 0);
    } else {
      this.pidEnd = -1;
      this.levelAt = format === "brief" ? head.search(/(?<=^| )[A-Z]\//) : -1;
    }
    this.pointAt = record.time ? head.lastIndexOf(".", this.levelAt) : -1;
  }

  /** The pid of a log line that no rule can match; else NEEDS_PARSING. */
  skim(bytes: Uint8Array, start: number, end: number): number {
    const level = start + this.levelAt;
    if (this.levelAt < 0 || level + 2 >= end || !isLevel(bytes[level] as number)) return NEEDS_PARSING;
    if (bytes[level + 1] !== (this.pidEnd < 0 ? SLASH : SPACE)) return NEEDS_PARSING;
    if (this.pointAt >= 0 && bytes[start + this.pointAt] !== 46) return NEEDS_PARSING;
    let colon = level + 2;
    while (colon < end && !(bytes[colon] === COLON && (bytes[colon + 1] as number) <= SPACE)) colon++;
    if (colon >= end || (this.pidEnd >= 0 && bytes[start + this.pidEnd] !== SPACE)) return NEEDS_PARSING;
    const pid = numberBefore(bytes, this.pidEnd < 0 ? colon - 1 : start + this.pidEnd);
    // The kernel logs as pid 0, and its lines have a reader of their own.
    if (pid <= 0) return NEEDS_PARSING;
    let message = colon + 2;
    while (message < end && bytes[message] === SPACE) message++;
    if (TAGS[hashAt(bytes, level + 2, TAG_CHARS)] === 1) return NEEDS_PARSING;
    return message + MESSAGE_CHARS <= end && MESSAGES[hashAt(bytes, message, MESSAGE_CHARS)] === 1
      ? NEEDS_PARSING
      : pid;
  }
}

import { WATCHED } from "./classify.js";
import type { ParsedLogLine } from "./formats.js";

const SPACE = 32;
const COLON = 58;
const SLASH = 47;
const CLOSING = 41;
const MESSAGE_CHARS = 6;

export const NEEDS_PARSING = -1;

function wordAt(bytes: Uint8Array, at: number): number {
  return (
    (bytes[at] as number) |
    ((bytes[at + 1] as number) << 8) |
    ((bytes[at + 2] as number) << 16) |
    ((bytes[at + 3] as number) << 24)
  );
}

/** Of the first four characters. */
function tagHash(bytes: Uint8Array, at: number): number {
  return Math.imul(wordAt(bytes, at), 0x9e3779b1) >>> 16;
}

/** Of the first six. */
function messageHash(bytes: Uint8Array, at: number): number {
  return Math.imul(Math.imul(wordAt(bytes, at), 31) ^ wordAt(bytes, at + 2), 0x9e3779b1) >>> 16;
}

function hashSet(words: string[], hash: typeof tagHash): Uint8Array {
  const set = new Uint8Array(0x10000);
  for (const word of words) set[hash(Buffer.from(word), 0)] = 1;
  return set;
}

const TAGS = hashSet(WATCHED.tags, tagHash);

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
  private readonly messages: Uint8Array;

  constructor(otherStarts: readonly string[]) {
    this.messages = hashSet([...WATCHED.starts, ...otherStarts], messageHash);
  }

  get hasLayout(): boolean {
    return this.levelAt >= 0;
  }

  learn({ format, record }: ParsedLogLine): void {
    if (
      format === "threadtime" &&
      this.pidEnd >= 0 &&
      record.text.startsWith(` ${record.level} ${record.tag}`, this.levelAt - 1)
    )
      return;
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
    if (level + 6 >= end || !isLevel(bytes[level] as number)) return NEEDS_PARSING;
    if (bytes[level + 1] !== (this.pidEnd < 0 ? SLASH : SPACE)) return NEEDS_PARSING;
    if (this.pointAt >= 0 && bytes[start + this.pointAt] !== 46) return NEEDS_PARSING;
    let colon = level + 2;
    while (colon < end && !(bytes[colon] === COLON && (bytes[colon + 1] as number) <= SPACE)) colon++;
    if (colon >= end || (this.pidEnd >= 0 && bytes[start + this.pidEnd] !== SPACE)) return NEEDS_PARSING;
    // With a uid, the first colon is inside the parentheses.
    if (this.pidEnd < 0 && bytes[colon - 1] !== CLOSING) return NEEDS_PARSING;
    const pid = numberBefore(bytes, this.pidEnd < 0 ? colon - 1 : start + this.pidEnd);
    // The kernel logs as pid 0, and its lines have a reader of their own.
    if (pid <= 0) return NEEDS_PARSING;
    let message = colon + 2;
    while (message < end && bytes[message] === SPACE) message++;
    if (TAGS[tagHash(bytes, level + 2)] === 1) return NEEDS_PARSING;
    return message + MESSAGE_CHARS <= end && this.messages[messageHash(bytes, message)] === 1 ? NEEDS_PARSING : pid;
  }
}

import { platform } from "#platform";
import { groupBy } from "../../base/collections.js";
import { numbersIn } from "../../input/bytes.js";
import type { ParsedLogLine } from "./formats.js";

const TAB = 9;
const SPACE = 32;
const POINT = 46;
const SLASH = 47;
const COLON = 58;
const CLOSING = 41;
const MESSAGE_CHARS = 6;
/** The top three bits of a capital letter. */
const CAPITALS = 2;
/** A bit for each level's letter. Levels follow each other at random, so a chain of comparisons is often mispredicted. */
const LEVELS = [..."VDIWE"].reduce((bits, level) => bits | (1 << level.charCodeAt(0)), 0);

/** The tags, and the starts of messages, at which skimming must stop. */
interface Watched {
  tags: readonly string[];
  starts: readonly string[];
  /** Only their first characters count, as a copy may spell the rest in its own way. */
  looseStarts?: readonly string[];
}

export const NEEDS_PARSING = -1;

/** Of a tag's first four characters, or of a message's first six as two words that overlap. */
function hashOf(first: number, second: number): number {
  return Math.imul(Math.imul(first, 31) ^ second, 0x9e3779b1) >>> 16;
}

function hashSet(words: readonly string[], hash: (bytes: DataView) => number): Uint8Array {
  const set = new Uint8Array(0x10000);
  // A word that is too short for its hash is padded, and then never found; a test forbids those.
  for (const word of words) set[hash(numbersIn(platform.fromUtf8(word.padEnd(MESSAGE_CHARS))))] = 1;
  return set;
}

/**
 * Whether any of four bytes is one that parsing may drop or change: controls, all that is not ASCII, and the `!`, `&`,
 * `<` and `\` of Samsung's `!@`, markup and escapes. A byte that falls below 0 or rises past 127 gets its top bit set.
 */
function hasUnsettled(four: number): boolean {
  const outOfRange = four | (four + 0x01010101) | (four - 0x20202020);
  const marks =
    ((four ^ 0x21212121) - 0x01010101) |
    ((four ^ 0x26262626) - 0x01010101) |
    ((four ^ 0x3c3c3c3c) - 0x01010101) |
    ((four ^ 0x5c5c5c5c) - 0x01010101);
  return ((outOfRange | marks) & 0x80808080) !== 0;
}

/** Whether the text at `from` is these words, or may turn out to be once it is parsed. */
function mayStartWith(words: string, view: string, from: number): boolean {
  let length = 0;
  while (length < words.length && view.charCodeAt(from + length) === words.charCodeAt(length)) length++;
  return length === words.length || hasUnsettled(Math.imul(view.charCodeAt(from + length), 0x01010101));
}

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

function isBlank(code: number): boolean {
  return code === SPACE || code === TAB;
}

function isLevel(code: number): boolean {
  return code >> 5 === CAPITALS && ((LEVELS >> code) & 1) === 1;
}

/** The next colon, or else `end`. A tag is too short to be worth a call of indexOf, so this tests four bytes at a time. */
function nextColon(bytes: DataView, from: number, end: number): number {
  let at = from;
  for (; at + 4 <= end; at += 4) {
    const four = bytes.getInt32(at, true) ^ 0x3a3a3a3a;
    const zeros = (four - 0x01010101) & ~four & 0x80808080;
    if (zeros !== 0) return at + ((31 - Math.clz32(zeros & -zeros)) >> 3);
  }
  while (at < end && bytes.getUint8(at) !== COLON) at++;
  return at;
}

/** The digits that end just before `end`; -1 if there are none. */
function numberBefore(bytes: DataView, start: number, end: number): number {
  let value = 0;
  let at = end - 1;
  for (let scale = 1; at >= start && isDigit(bytes.getUint8(at)); scale *= 10)
    value += (bytes.getUint8(at--) - 48) * scale;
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
  private readonly tags: Uint8Array;
  /** By their first characters. Many messages share those with a watched one, such as all that start with "Failed". */
  private readonly starts: Map<string, string[]>;

  constructor({ tags, starts: whole, looseStarts = [] }: Watched) {
    const starts = [...whole, ...looseStarts.map((start) => start.slice(0, MESSAGE_CHARS))];
    this.starts = groupBy(starts, (start) => start.slice(0, MESSAGE_CHARS));
    // A tag of three letters is hashed with whatever ends it.
    this.tags = hashSet(
      tags.flatMap((tag) => [`${tag} `, `${tag}:`, `${tag}(`]),
      (bytes) => hashOf(bytes.getInt32(0, true), 0),
    );
    this.messages = hashSet(starts, (bytes) => hashOf(bytes.getInt32(0, true), bytes.getInt32(2, true)));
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

  /** The pid of a log line that no rule can match; else NEEDS_PARSING. `view` is the Latin-1 text of `bytes`. */
  skim(bytes: DataView, view: string, start: number, end: number): number {
    const level = start + this.levelAt;
    const isBrief = this.pidEnd < 0;
    if (level + 6 >= end || !isLevel(bytes.getUint8(level))) return NEEDS_PARSING;
    if (bytes.getUint8(level + 1) !== (isBrief ? SLASH : SPACE)) return NEEDS_PARSING;
    if (this.pointAt >= 0 && bytes.getUint8(start + this.pointAt) !== POINT) return NEEDS_PARSING;
    let colon = nextColon(bytes, level + 2, end);
    while (colon + 1 < end && bytes.getUint8(colon + 1) > SPACE) colon = nextColon(bytes, colon + 1, end);
    if (colon >= end) return NEEDS_PARSING;
    // With a uid, the first colon is inside the parentheses.
    const pidEnd = isBrief ? colon - 1 : start + this.pidEnd;
    if (bytes.getUint8(pidEnd) !== (isBrief ? CLOSING : SPACE)) return NEEDS_PARSING;
    const pid = numberBefore(bytes, start, pidEnd);
    // The kernel logs as pid 0, and its lines have a reader of their own.
    if (pid <= 0) return NEEDS_PARSING;
    let message = colon + 2;
    while (message < end && isBlank(bytes.getUint8(message))) message++;
    const tag = bytes.getInt32(level + 2, true);
    if (this.tags[hashOf(tag, 0)] === 1 || (tag & 255) === SPACE || hasUnsettled(tag)) return NEEDS_PARSING;
    if (message + MESSAGE_CHARS > end) return pid;
    const first = bytes.getInt32(message, true);
    const second = bytes.getInt32(message + 2, true);
    if (hasUnsettled(first) || hasUnsettled(second)) return NEEDS_PARSING;
    return this.messages[hashOf(first, second)] === 1 && this.isWatched(view, message) ? NEEDS_PARSING : pid;
  }

  private isWatched(view: string, message: number): boolean {
    const alike = this.starts.get(view.slice(message, message + MESSAGE_CHARS)) ?? [];
    return alike.some((start) => mayStartWith(start, view, message));
  }
}

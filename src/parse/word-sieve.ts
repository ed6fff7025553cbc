import { platform } from "#platform";
import { append } from "../base/collections.js";
import { numbersIn } from "../input/bytes.js";

/** Wherever a text is cut into fours, one of them lies within a word's first seven bytes. */
const HEAD_BYTES = 7;
const GROUP_BYTES = 32;
const OFFSETS = 4;
/** The flag of a word's whole head. Each lower bit is that of four of its bytes, by their offset in it. */
const IS_HEAD = 1 << OFFSETS;

/** Setting bit 5 of a letter puts it in lower case. */
function hashOf(four: number): number {
  return Math.imul(four | 0x20202020, 0x85ebca6b) >>> 16;
}

function hashOfHead(bytes: DataView, start: number): number {
  return hashOf(bytes.getInt32(start, true)) ^ (hashOf(bytes.getInt32(start + 3, true)) >>> 1);
}

/** The start of the next 32 bytes of which four are flagged, or of the last few. It is quickest with nothing else in it, and with sums that cannot overflow. */
function nextFlagged(flags: Uint8Array, bytes: DataView, from: number): number {
  let at = from;
  for (const last = bytes.byteLength - GROUP_BYTES; at <= last; at = (at + GROUP_BYTES) | 0) {
    const any =
      (flags[hashOf(bytes.getInt32(at, true))] as number) |
      (flags[hashOf(bytes.getInt32((at + 4) | 0, true))] as number) |
      (flags[hashOf(bytes.getInt32((at + 8) | 0, true))] as number) |
      (flags[hashOf(bytes.getInt32((at + 12) | 0, true))] as number) |
      (flags[hashOf(bytes.getInt32((at + 16) | 0, true))] as number) |
      (flags[hashOf(bytes.getInt32((at + 20) | 0, true))] as number) |
      (flags[hashOf(bytes.getInt32((at + 24) | 0, true))] as number) |
      (flags[hashOf(bytes.getInt32((at + 28) | 0, true))] as number);
    if (any !== 0) break;
  }
  return at;
}

/** The next place whose bytes may be a word's head; else -1. */
function nextHead(flags: Uint8Array, bytes: DataView, from: number): number {
  const size = bytes.byteLength;
  for (let at = from; at + 4 <= size; ) {
    at = nextFlagged(flags, bytes, at);
    for (const end = Math.min(at + GROUP_BYTES, size - 3); at < end; at += 4) {
      const offsets = (flags[hashOf(bytes.getInt32(at, true))] as number) & ~IS_HEAD;
      for (let offset = OFFSETS - 1; offsets !== 0 && offset >= 0; offset--) {
        const start = at - offset;
        const fits = (offsets >> offset) & 1 && start >= from && start + HEAD_BYTES <= size;
        if (fits && (flags[hashOfHead(bytes, start)] as number) & IS_HEAD) return start;
      }
    }
  }
  return -1;
}

function standsAt(word: Uint8Array, bytes: DataView, start: number): boolean {
  const most = Math.min(word.length, bytes.byteLength - start);
  let length = 0;
  while (length < most && (bytes.getUint8(start + length) | 0x20) === ((word[length] as number) | 0x20)) length++;
  return length === word.length;
}

/**
 * Searches for many ASCII words of seven characters or more at once, in any letter case, with one look-up for every
 * four bytes. It is quickest where the first seven hold nothing common, such as `ing `.
 * A few marks pass for each other as the cases of a letter do, so what it finds must still be read.
 */
export class WordSieve {
  private readonly flags = new Uint8Array(0x10000);
  private readonly wordsByHead = new Map<number, Uint8Array[]>();

  constructor(words: readonly string[]) {
    const flag = (hash: number, bit: number): void => {
      this.flags[hash] = (this.flags[hash] as number) | bit;
    };
    for (const word of [...new Set(words)].map(platform.fromLatin1)) {
      const bytes = numbersIn(word);
      for (let offset = 0; offset < OFFSETS; offset++) flag(hashOf(bytes.getInt32(offset, true)), 1 << offset);
      flag(hashOfHead(bytes, 0), IS_HEAD);
      append(this.wordsByHead, hashOfHead(bytes, 0), word);
    }
  }

  /** For one block, the start of the next line that has a word, or else the block's end. It searches nothing twice. */
  linesIn(bytes: DataView, view: string): (from: number) => number {
    let line = -1;
    return (from) => {
      if (line >= from) return line;
      const at = this.indexIn(bytes, from);
      line = at < 0 ? view.length : view.lastIndexOf("\n", at) + 1;
      return line;
    };
  }

  /** Where the next word starts; else -1. */
  indexIn(bytes: DataView, from: number): number {
    const { flags, wordsByHead } = this;
    for (let start = nextHead(flags, bytes, from); start >= 0; start = nextHead(flags, bytes, start + 1))
      for (const word of wordsByHead.get(hashOfHead(bytes, start)) ?? [])
        if (standsAt(word, bytes, start)) return start;
    return -1;
  }
}

import { platform } from "#platform";
import { numbersIn } from "../input/bytes.js";

/** A word of this length covers four bytes in a row wherever the text is cut into fours. */
const SHORTEST_WORD = 7;
/** Setting this bit puts a letter in lower case. */
const LOWER = 0x20;
const FOUR_LOWER = 0x20202020;

interface WordPart {
  word: string;
  /** Where the four bytes stand in the word. */
  offset: number;
}

function hashAt(bytes: DataView, at: number): number {
  return Math.imul(bytes.getInt32(at, true) | FOUR_LOWER, 0x9e3779b1) >>> 16;
}

function standsAt(word: string, bytes: DataView, start: number): boolean {
  if (start + word.length > bytes.byteLength) return false;
  let length = 0;
  while (length < word.length && (bytes.getUint8(start + length) | LOWER) === (word.charCodeAt(length) | LOWER))
    length++;
  return length === word.length;
}

/** The next multiple of four bytes from `from` whose hash is in `slots`; else a place with fewer than four left. */
function nextSlot(slots: Uint8Array, bytes: DataView, from: number): number {
  const size = bytes.byteLength;
  let at = from;
  // Four at once is twice as quick.
  while (
    at + 16 <= size &&
    ((slots[hashAt(bytes, at)] as number) |
      (slots[hashAt(bytes, at + 4)] as number) |
      (slots[hashAt(bytes, at + 8)] as number) |
      (slots[hashAt(bytes, at + 12)] as number)) ===
      0
  )
    at += 16;
  while (at + 4 <= size && slots[hashAt(bytes, at)] === 0) at += 4;
  return at;
}

/**
 * Searches for many ASCII words at once, in any letter case, with one look-up for every four bytes. A few marks pass
 * for each other as the cases of a letter do, so what it finds must still be read.
 */
export class WordSieve {
  /** By the hash of four bytes, their place in `parts`. */
  private readonly slots = new Uint8Array(0x10000);
  private readonly parts: WordPart[][] = [[]];

  constructor(words: readonly string[]) {
    for (const word of new Set(words)) {
      const bytes = numbersIn(platform.fromLatin1(word));
      for (let offset = 0; offset + 4 <= SHORTEST_WORD; offset++) {
        const hash = hashAt(bytes, offset);
        // Once all places are taken, the last is shared.
        if (this.slots[hash] === 0) this.slots[hash] = this.parts.length > 255 ? 255 : this.parts.push([]) - 1;
        this.parts[this.slots[hash] as number]?.push({ word, offset });
      }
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

  /** Where a word starts, in the first line from `from` that has one; else -1. */
  indexIn(bytes: DataView, from: number): number {
    const { slots, parts } = this;
    for (let at = nextSlot(slots, bytes, from); at + 4 <= bytes.byteLength; at = nextSlot(slots, bytes, at + 4))
      for (const { word, offset } of parts[slots[hashAt(bytes, at)] as number] as WordPart[])
        if (at - offset >= from && standsAt(word, bytes, at - offset)) return at - offset;
    return -1;
  }
}

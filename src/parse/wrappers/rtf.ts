// What TextEdit and WordPad save unless told to save plain text.

import { decodeHTMLStrict } from "entities/decode";
import type { Wrapper } from "./wrapper.js";

const TOKEN = /\\([\\{}])|\\'([0-9a-f]{2})|\\u(-?\d{1,5}) ?\??|\\([a-z]{1,32})-?\d{0,10} ?|\\$|[{}]/g;
const LINE_END = /(?<=(?<!\\)\\(?:par|line)\b ?)/;
const CHARACTERS: Record<string, string> = { tab: "\t", ldblquote: '"', rdblquote: '"', endash: "-", bullet: "-" };

function plainText(raw: string): string {
  return raw.replace(TOKEN, (_, escaped?: string, byte?: string, unit?: string, word?: string) => {
    // HTML reads such a number as windows-1252, which the TextDecoder of some releases of Node takes for Latin-1.
    if (byte) return decodeHTMLStrict(`&#x${byte};`);
    if (unit) return String.fromCharCode(Number(unit));
    return escaped ?? (word && Object.hasOwn(CHARACTERS, word) ? (CHARACTERS[word] as string) : "");
  });
}

export const rtf: Wrapper = {
  claims: (head) => head.startsWith("{\\rtf"),
  open: (emit) => ({
    add(line, raw) {
      for (const part of raw.split(LINE_END)) emit(line, part, plainText(part));
    },
  }),
};

// What TextEdit and WordPad save unless told to save plain text.

import { lazy } from "../../base/collections.js";
import type { Wrapper } from "./wrapper.js";

const TOKEN = /\\([\\{}])|\\'([0-9a-f]{2})|\\u(-?\d{1,5}) ?\??|\\([a-z]{1,32})-?\d{0,10} ?|\\$|[{}]/g;
const LINE_END = /(?<=(?<!\\)\\(?:par|line)\b ?)/;
const CHARACTERS: Record<string, string> = { tab: "\t", ldblquote: '"', rdblquote: '"', endash: "-", bullet: "-" };
const windows1252 = lazy(() => new TextDecoder("windows-1252"));

function plainText(raw: string): string {
  return raw.replace(TOKEN, (_, escaped?: string, byte?: string, unit?: string, word?: string) => {
    if (byte) return windows1252().decode(Buffer.from(byte, "hex"));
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

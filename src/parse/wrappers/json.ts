// Text in JSON strings, or with its newlines escaped as in one. A string never spans lines, so each line is scanned
// alone, and JSON Lines or a file that was cut short are read as well as a whole document.
//
//   {"id": 7, "trace": "\"main\" prio=5 tid=1 Blocked\n  at a.b.C.d(C.java:1)\n"}

import { hasHangWord } from "../../log-lines/hang-marks.js";
import type { Wrapper } from "./wrapper.js";

const STARTS_JSON = /^\s*(?:\{\s*"|\[\s*["{[]|"(?:[^"\\\n]|\\[^n]){0,2000}\\n)/;
const JSON_LINE = /^\s*(?:[{}[\]]|"(?:[^"\\]|\\.){0,200}"\s*:|".*",?\s*$)/;
/** A longer line with no sign of a trace or a hang is data, and not worth taking apart. */
const LONGEST_WITHOUT_TEXT = 2 ** 20;
const FEWEST_ESCAPED_LINES = 4;
const BEFORE_STRING = /^(?:[\w .]{0,60}[=:([] ?["']|b?')/;
const ESCAPE = /\\(?:(r\\n|n|u000[aA])|.)/g;
const KEY_END = /\s{0,8}:/y;

/** The index of the quote that closes a string whose text starts at `start`. */
export function stringEnd(text: string, start: number): number {
  let at = start;
  while (at < text.length && text[at] !== '"') at += text[at] === "\\" ? 2 : 1;
  return Math.min(at, text.length);
}

export function unescaped(raw: string): string {
  try {
    return raw.includes("\\") ? JSON.parse(`"${raw}"`) : raw;
  } catch {
    // Another language's string, or one that was cut inside an escape.
    return raw.replaceAll("\\t", "\t").replace(/\\(["'\\/])/g, "$1");
  }
}

/** The lines of a string, still escaped. */
export function* escapedLines(body: string): Generator<string> {
  let start = 0;
  for (const match of body.matchAll(ESCAPE)) {
    if (!match[1]) continue;
    yield body.slice(start, match.index);
    start = match.index + match[0].length;
  }
  if (start < body.length || start === 0) yield body.slice(start);
}

/** The values that may be text. Ids and other single words are left out: a large file has millions. */
function* stringsIn(line: string): Generator<string> {
  for (let open = line.indexOf('"'), end = 0; open >= 0; open = line.indexOf('"', end + 1)) {
    end = stringEnd(line, open + 1);
    KEY_END.lastIndex = end + 1;
    const body = line.slice(open + 1, end);
    const isWord = body === "" ? line[open - 1] === ":" || line[open - 2] === ":" : !/[ \\(]/.test(body);
    if (!isWord && !KEY_END.test(line)) yield body;
  }
}

/** An exception's trace is logged so too, and is best left whole. */
function hasEscapedHang(line: string): boolean {
  return line.split("\\n", FEWEST_ESCAPED_LINES).length === FEWEST_ESCAPED_LINES && hasHangWord(line);
}

/** Someone's words may stand above it. */
function isJsonWithStack(line: string): boolean {
  return line.startsWith('{"') && line.includes("\\n\\tat ");
}

export const json: Wrapper = {
  claims: (head) =>
    STARTS_JSON.test(head) || head.split("\n").some((line) => hasEscapedHang(line) || isJsonWithStack(line)),
  open: (emit) => ({
    add(line, raw) {
      if (raw.length > LONGEST_WITHOUT_TEXT && !raw.includes("\\n") && !hasHangWord(raw)) return;
      const isJson = raw.includes('"') && JSON_LINE.test(raw);
      if (!isJson && !hasEscapedHang(raw)) return emit(line, raw, raw);
      for (const body of isJson ? stringsIn(raw) : [raw.replace(BEFORE_STRING, "")])
        for (const part of escapedLines(body)) emit(line, part, unescaped(part));
    },
  }),
};

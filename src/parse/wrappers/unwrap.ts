import { BINDER_LINE } from "../../../grammars/binder.js";
import { TRACE_LINE } from "../../../grammars/stack/tokens.js";
import { splitKernelLine } from "../kernel/prefix.js";
import { parseLogLine } from "../logcat/formats.js";
import { undecorated } from "./clean.js";
import { LineJoiner } from "./line-joiner.js";
import { NARROWEST, screenWidthOf } from "./losses.js";
import type { Wrapper } from "./wrapper.js";

/** Section titles, dividers and the fields around a dump. */
const HEADING = /^(?:-{5,9} |={10}|== dumpstate|(?:ABI|Build|Build type|Process|DumpLatencyMs): )/;
/** `-v long` ends each prefix so, and the message follows by design. */
const LONG_PREFIX = /^\[ .* \]$/;

function startsRecord(text: string): boolean {
  const content = undecorated(text);
  if (HEADING.test(content) || TRACE_LINE.test(content) || BINDER_LINE.test(content) || splitKernelLine(content))
    return true;
  return parseLogLine({ file: "", line: 0, text, content }) !== null;
}

/** PowerShell pads short lines to the same width. */
function isFull(line: string, width: number | null): boolean {
  return line.length === width && !line.endsWith("   ");
}

/** The width at which a terminal broke the lines: none is longer, and several of that length run on in the next. */
function wrapWidth(head: string): number | null {
  const lines = head.split(/\r*\n/).slice(0, -1);
  const width = screenWidthOf(lines);
  if (width === null) return null;
  const broken = lines.filter((line, index) => {
    const next = lines[index + 1];
    // A break seldom falls in a run of spaces, so an indented line is a sign of none.
    return (
      isFull(line, width) &&
      next &&
      !/^\s\s/.test(next) &&
      !LONG_PREFIX.test(line) &&
      startsRecord(line) &&
      !startsRecord(next)
    );
  });
  return new Set(broken).size >= 2 ? width : null;
}

export const terminalWrap: Wrapper = {
  claims: (head) => wrapWidth(head) !== null,
  open(emit, head) {
    const width = wrapWidth(head);
    return new LineJoiner(emit, (whole, last, next) =>
      isFull(last, width) && next !== "" && !startsRecord(next) ? whole + next : null,
    );
  },
  warning: (head) =>
    `lines were wrapped at ${wrapWidth(head)} columns and have been rejoined; prefer the original file`,
};

/** A break where no writer of dumps makes one. */
const BROKEN_AT_SPACE =
  /\sat\r?\n[\w$]+\.[\w$.<>]+\(|(?:\bheld(?: by)?|\(a|\bpc \w+ ?)\r?\n[\w/]|\.(?:so|oat|odex)\r?\n\(/g;

/** A mail program moves the word that does not fit to the start of the next line. */
function joinWords(whole: string, last: string, next: string): string | null {
  const word = /^\S*/.exec(next)?.[0] ?? "";
  const didNotFit = word !== "" && last.length + 1 + word.length > NARROWEST;
  return didNotFit && startsRecord(`${whole} ${next}`) && !startsRecord(next) ? `${whole} ${next}` : null;
}

export const wordWrap: Wrapper = {
  claims: (head) => (head.match(BROKEN_AT_SPACE)?.length ?? 0) >= 2,
  open: (emit) => new LineJoiner(emit, joinWords),
  warning: () => "lines were broken between words and have been rejoined; prefer the original file",
};

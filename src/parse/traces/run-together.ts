// A paste into a form field or a chat loses its line breaks. The lines of a thread start distinctly enough to be found.

import { TRACE_LINE } from "../../../grammars/stack/tokens.js";
import { ANR_REASON } from "../../log-lines/anr-reasons.js";
import type { Line } from "../../model/source.js";

const LINE_START =
  /\s+(?=\| (?:group|sysTid|state|stack|held mutexes)=|at [\w$.<>!-]{1,300} ?\(|native: +(?:#\d+|pc) |(?<!native: *)#\d+ +pc |kernel: [\w(]|- (?:locked|waiting|sleeping) |"[^"]{1,120}" +(?:daemon +)?(?:prio|tid|sysTid)=|----- (?:pid|end) \d|Cmd line: |DALVIK THREADS)/;
/** As Java prints an array of frames. */
const BETWEEN_LISTED_FRAMES = /(?<=(?::\d+|[Mm]ethod|Source)\)), (?=[\w$]+\.[\w$.<>-]+\()/;
const HOLDS_A_STACK = /\| (?:group|sysTid)=|\) (?:at|-|native:|#\d+) |tid=\d+ [\w =]{1,40} (?:at|native:|#\d+) /;

/** A console's header has no quotes, so only that of the main thread shows where its name starts. */
const BEFORE_BARE_MAIN = /\s+(?=main \([\w ]{3,40}\): ?tid=1\b)/;

/** Someone's words may come first, and then the ANR's reason. */
function partedAtReason(first: string): string[] {
  const at = TRACE_LINE.test(first) ? -1 : first.search(ANR_REASON);
  return at > 0 ? [first.slice(0, at).trim(), first.slice(at)] : [first];
}

/** The lines that were run together in this one; none if it is a single line. */
export function linesWithin(line: Line): Line[] {
  const listed = line.content.includes("), ") ? line.content.replace(/^\[|\]$/g, "").split(BETWEEN_LISTED_FRAMES) : [];
  if (listed.length > 2) return listed.map((content) => ({ ...line, content }));
  if (line.content.startsWith("| ") || !HOLDS_A_STACK.test(line.content)) return [];
  const parts = line.content.split(LINE_START);
  if (parts.filter((part) => TRACE_LINE.test(part)).length <= 1) return [];
  return [...(parts[0] ?? "").split(BEFORE_BARE_MAIN).flatMap(partedAtReason), ...parts.slice(1)].map((content) => ({
    ...line,
    content,
  }));
}

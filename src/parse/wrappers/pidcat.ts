// pidcat sets a tag flush right, prints it only when it changes, and breaks a message at the window's edge.
//
//          Watchdog  W  *** WATCHDOG KILLING SYSTEM PROCESS: Blocked in handler on main thr
//                       ead (main)
//                    W  main annotated stack trace:

import { withoutColour } from "../../base/colour.js";
import { LineJoiner } from "./line-joiner.js";
import { NARROWEST } from "./losses.js";
import type { Emit, Peeler, Wrapper } from "./wrapper.js";

const RECORD = /^ {0,60}(?<tag>[A-Za-z_][^\s:]{0,60}(?: [^\s:]{1,30})?)? {2}(?<level>[VDIWEF])(?: {2}|$)/;
/** Android Studio's messages start in one column too, but its tags are flush left. */
const FLUSH_RIGHT = /^ +\S+ {2}[VDIWEF] {2}/;
const LINES_JUDGED = 200;
/** An editor takes the spaces off the end of a full line. */
const MOST_LOST_AT_EDGE = 4;

interface Layout {
  /** Where messages start. */
  column: number;
  width: number;
}

function layoutOf(head: string): Layout | null {
  const lines = head.split(/\r*\n/, LINES_JUDGED).map(withoutColour);
  const column = FLUSH_RIGHT.exec(lines.find((line) => FLUSH_RIGHT.test(line)) ?? "")?.[0].length;
  if (column === undefined) return null;
  const own = lines.filter((line) => RECORD.exec(line)?.[0].length === column || isRest(line, column));
  return own.length < 2 ? null : { column, width: Math.max(NARROWEST, ...own.map(({ length }) => length)) };
}

function isRest(line: string, column: number): boolean {
  return line.search(/\S/) >= column;
}

function open(emit: Emit, head: string): Peeler {
  const { column, width } = layoutOf(head) as Layout;
  let tag: string | undefined;
  return new LineJoiner(
    (line, raw, whole) => {
      const text = withoutColour(whole);
      const match = RECORD.exec(text);
      tag = match?.groups?.tag ?? tag;
      emit(line, raw, match && tag ? `${match.groups?.level}/${tag}: ${text.slice(match[0].length)}` : text);
    },
    (whole, last, coloured) => {
      const next = withoutColour(coloured);
      const lost = width - withoutColour(last).length;
      if (lost > MOST_LOST_AT_EDGE || !isRest(next, column) || !RECORD.test(withoutColour(whole))) return null;
      return whole + (lost === 1 ? " " : "") + next.slice(column);
    },
  );
}

export const pidcat: Wrapper = { claims: (head) => layoutOf(head) !== null, open };

// What people, their own code and web pages make of a thread's header and of gaps in its stack, whichever tool printed it.
//
//   main (BLOCKED)                                  Thread[3]: Id=1 Name="main" State=BLOCKED
//   ... 12 more

import { type ExportImporter, NOTE, numberIn, type Piece } from "./importer.js";
import { artState } from "./states.js";

const STATE =
  "(BLOCKED|RUNNABLE|(?:TIMED_)?WAITING|[Bb]locked|[Rr]unnable|[Nn]ative|(?:[Tt]imed ?)?[Ww]aiting|[Ss]leeping)";

function homeMadeThread(_: string, name: string, ...states: string[]): Piece {
  return { kind: "thread", name, state: artState(states.join("")) };
}

export const plainPaste: ExportImporter = {
  tool: null,
  reportsAnr: false,
  rules: [
    {
      // ART's header, with its quotes lost or with words before it.
      pattern: /^(?:[^"]{0,200}"([^"]{1,120})|([^"]{1,120}?))"? +(?:daemon +)?prio=-?\d+ +tid=(\d+) +((?:Timed )?\w+)/,
      read: (_, quoted, bare, tid, state) => ({
        kind: "thread",
        name: quoted || bare,
        tid: numberIn(tid),
        state: state.replace(" ", ""),
      }),
    },
    {
      pattern: new RegExp(String.raw`^Thread\b.{0,40}?Name="(.{1,120})" +State=${STATE}`),
      read: homeMadeThread,
    },
    {
      pattern: new RegExp(
        String.raw`^(?:Thread:? +)?"?([^"(]{1,80}?)(?:"? \(${STATE}\):?$|" (?:Id=\d+ )?${STATE}(?:$| on \S+@))`,
      ),
      read: homeMadeThread,
    },
    {
      pattern:
        /^[[(<]?(?:\.\.|…)[. …]{0,80}(?:(?:\d+ more|(?:\w+ ){0,2}frames?(?: \w+)?)[. …]{0,20})?[\])>]?$|^\*{5} printed \d+ frames/,
      only: "in-stack",
      read: () => ({ kind: "gap" }),
    },
    // A frame's number in a cell of its own, or a fence around each half of a stack.
    { pattern: /^(?:#?\d{1,4}|`{3}\w{0,12})$/, only: "in-dump", read: () => NOTE },
    {
      pattern: /^(?:"[^"]{1,120}".{0,40}|.{0,160}\bprio=.{0,20})\b(?:sys)?[tT]id\b/,
      only: "in-dump",
      read: () => ({ kind: "lost-thread" }),
    },
  ],
};

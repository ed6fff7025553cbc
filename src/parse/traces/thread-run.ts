// Most of a bugreport's lines that matter are the threads of routine dumps, and few of those are ever parsed. So they
// are kept in runs of many lines, which are split only then.

import { platform } from "#platform";
import { TRACE_LINE } from "../../../grammars/stack/tokens.js";
import { Budget } from "../../base/limits.js";
import { decodeLine } from "../../input/lines.js";
import type { Line } from "../../model/source.js";
import { undecorated } from "../wrappers/clean.js";
import { DumpLines } from "./dump-lines.js";

/** Stands for its first line, a thread's header. */
export interface ThreadRun extends Line {
  /** Whole lines, as Latin-1. */
  run: string;
  lines: number;
  threads: number;
}

/** Headers, indented lines and blank ones. The bounds leave every long line to the checks that such lines get. */
const RUN = /"[^\n]{1,1000}\n(?:(?:[" ][^\n]{0,4000}|DumpLatencyMs: [^\n]{0,40}|\r?)\n){1,5000}/y;
const QUOTE = 34;

/** The run that starts at `start` in the Latin-1 view of a block, if a thread does. */
export function threadRunAt(view: string, start: number, file: string, line: number): ThreadRun | null {
  RUN.lastIndex = start;
  const run = RUN.exec(view)?.[0];
  if (!run) return null;
  let lines = 0;
  let threads = 0;
  for (let at = 0; at < run.length; at = run.indexOf("\n", at) + 1, lines++)
    if (run.charCodeAt(at) === QUOTE) threads++;
  const text = run.slice(0, run.indexOf("\n"));
  return { file, line, text, content: text, run, lines, threads };
}

export function isThreadRun(line: Line): line is ThreadRun {
  return "run" in line;
}

function linesIn({ file, line: first, run }: ThreadRun): Line[] {
  const bytes = platform.fromLatin1(run);
  const kept = new DumpLines(new Budget());
  for (let start = 0, number = first; start < run.length; number++) {
    const end = run.indexOf("\n", start);
    const text = decodeLine(bytes, start, end);
    const line = { file, line: number, text, content: undecorated(text) };
    if (TRACE_LINE.test(line.content)) kept.keep(line, "stack");
    else kept.fill(line);
    start = end + 1;
  }
  return kept.take();
}

export function withRunsSplit<Kept extends Line>(lines: Kept[]): (Kept | Line)[] {
  return lines.some(isThreadRun) ? lines.flatMap((line) => (isThreadRun(line) ? linesIn(line) : line)) : lines;
}

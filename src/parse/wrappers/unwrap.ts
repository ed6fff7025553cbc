import { BINDER_LINE } from "../../../grammars/binder.js";
import { TRACE_LINE } from "../../../grammars/thread-dump.js";
import type { Line } from "../../model/source.js";
import { splitKernelLine } from "../kernel/prefix.js";
import { parseLogLine } from "../logcat/formats.js";
import { undecorated } from "./clean.js";

const NARROWEST = 60;
const WIDEST = 300;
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

/** The width at which a terminal broke the lines: none is longer, and several of that length run on in the next. */
export function wrapWidth(head: string): number | null {
  const lines = head.split(/\r*\n/).slice(0, -1);
  const width = lines.reduce((widest, line) => Math.max(widest, line.length), 0);
  if (width < NARROWEST || width > WIDEST) return null;
  const broken = lines.filter((line, index) => {
    const next = lines[index + 1];
    return line.length === width && next && !LONG_PREFIX.test(line) && startsRecord(line) && !startsRecord(next);
  });
  return new Set(broken).size >= 2 ? width : null;
}

/** Rejoins broken lines. A joined line keeps the number and the quoted text of its first part. */
export class Unwrapper {
  private held: { line: Line; whole: string; isFull: boolean } | null = null;

  constructor(
    private readonly width: number,
    private readonly onLine: (line: Line) => void,
  ) {}

  add(line: Line): void {
    const isFull = line.text.length === this.width;
    if (this.held?.isFull && this.held.whole.length < 20 * WIDEST && line.text !== "" && !startsRecord(line.text)) {
      this.held = { line: this.held.line, whole: this.held.whole + line.text, isFull };
      return;
    }
    this.flush();
    this.held = { line, whole: line.text, isFull };
  }

  flush(): void {
    if (this.held) this.onLine({ ...this.held.line, content: undecorated(this.held.whole) });
    this.held = null;
  }
}

// Log servers list the newest row first. Readers need a block's lines in the order in which they were logged.

import { elapsed } from "../../base/time.js";
import { wallTimeIn } from "../logcat/formats.js";
import { wallTextIn } from "./row-time.js";

interface Row {
  line: number;
  /** Its own line, and any further lines of its message. */
  texts: [string, ...string[]];
}

/** A level or a known tag tells a log from the lists of dumpsys, which are newest first by design. */
const LOG_ROW =
  /^(?=.{0,160}?\d:\d\d:\d\d).{0,200}?(?:[\s,;|"](?:[VDIWEF]|DEBUG|INFO|WARN|ERROR)[\s,;|"/]|Watchdog|ActivityManager)/;
/** The first line of a block, and what is logged right after it. */
const BLOCK_STARTS = [
  [/WATCHDOG KILLING/, /stack trace:/],
  [/ANR in /, /PID: \d/],
] as const;
const FEWEST_FALLS = 3;
const FALLS_PER_RISE = 4;
/** A longer run is turned round in parts, which bounds memory. */
const MOST_ROWS_HELD = 200_000;

/** Where times are equal or of an unknown form, a block still shows which way the log runs. */
function isNewestFirst(rows: readonly Row[]): boolean {
  const texts = rows.map(({ texts }) => texts[0]);
  const follows = (step: number): boolean =>
    BLOCK_STARTS.some(([first, next]) =>
      texts.some((text, at) => first.test(text) && next.test(texts[at + step] ?? "")),
    );
  if (follows(1)) return false;
  if (follows(-1)) return true;
  const times = texts.map((text) => wallTimeIn(wallTextIn(text) ?? ""));
  const steps = times.map((time, at) => elapsed(times[at - 1], time) ?? 0);
  const falls = steps.filter((step) => step < 0).length;
  return falls >= FEWEST_FALLS && falls >= FALLS_PER_RISE * steps.filter((step) => step > 0).length;
}

/** Turns round each run of rows that is newest first. All other lines keep their places. */
export class RowOrder {
  hasTurned = false;
  private rows: Row[] = [];
  private isInQuotes = false;

  constructor(private readonly emit: (line: number, raw: string) => void) {}

  add(line: number, raw: string): void {
    const last = this.rows.at(-1);
    const isRow = LOG_ROW.test(raw);
    const isCell = this.isInQuotes && last !== undefined;
    if (isCell || (last && !isRow && /^(?:\s|$)/.test(raw))) last?.texts.push(raw);
    else {
      if (!isRow || this.rows.length >= MOST_ROWS_HELD) this.flush();
      if (isRow) this.rows.push({ line, texts: [raw] });
      else this.emit(line, raw);
    }
    const isOdd = raw.split('"').length % 2 === 0;
    this.isInQuotes = isCell ? !isOdd : isRow && isOdd && /[,;\t]"/.test(raw);
  }

  flush(): void {
    const rows = this.rows.splice(0);
    if (isNewestFirst(rows)) {
      rows.reverse();
      this.hasTurned = true;
    }
    for (const { line, texts } of rows) for (const [offset, text] of texts.entries()) this.emit(line + offset, text);
  }
}

export function startsNewestFirst(head: string): boolean {
  const order = new RowOrder(() => {});
  for (const raw of head.split(/\r*\n/)) order.add(0, raw);
  order.flush();
  return order.hasTurned;
}

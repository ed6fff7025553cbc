// Cuts the log lines of a file into stretches as they go by. Where a stretch ends depends on its lines alone, never on
// the blocks that the file came in, so every reading of a file finds the same stretches.

import { platform } from "#platform";
import { type Clock, elapsed, type Instant, parseWallTime, SECOND } from "../../base/time.js";
import { decodeLine, PARSED_LINE_BYTES } from "../../input/lines.js";
import type { Capture } from "../../model/capture.js";
import type { LogStretch } from "../../model/log-stretch.js";
import type { Line } from "../../model/source.js";
import { parseLogLine } from "../logcat/formats.js";
import { STRETCH_BYTES, type StretchStore } from "./store.js";

const LF = 10;
/** More lines than this that are no log's end a stretch. */
const LONGEST_GAP = 256;
/** Lines of several writers are a little out of order. */
const DISORDER_MS = 10 * SECOND;

/** Of the bugreport section that a line is in. Another object means another log. */
interface LogSection {
  holds: string;
  previousBoot: boolean;
  isUnreadLog: boolean;
}

type Extremes = Record<"first" | "last" | "earliest" | "latest", Instant>;

function copyOf({ ms, clock, precise, zoneMs }: Instant): Instant {
  return { ms, clock, precise, zoneMs };
}

function linesIn(view: string, start: number, end: number): number {
  let lines = 0;
  for (let at = start; at < end; at = view.indexOf("\n", at) + 1 || end) lines++;
  return lines;
}

export class StretchKeeper {
  private open: { stretch: LogStretch; slab: Uint8Array; times: Map<Clock, Extremes> } | null = null;
  /** Lines that follow each other in one block are copied at once, when their run ends. */
  private readonly run = { block: null as Uint8Array | null, start: 0, end: 0 };
  /** Undefined unless a reader has taken the current line for a log's. */
  private notedTime: Instant | null | undefined;
  private section: LogSection | null = null;
  private log = 0;
  private lap = 0;
  private lastTime: Instant | null = null;

  constructor(
    private readonly file: string,
    private readonly capture: Capture,
    private readonly store: StretchStore,
  ) {}

  /** The readers say with this that the line in their hands is a log's. */
  note(time: Instant | null): void {
    this.notedTime = time;
  }

  /** Takes whole log lines that nobody has parsed. `view` is the Latin-1 text of `block`. */
  addLines(
    block: Uint8Array,
    view: string,
    from: number,
    end: number,
    first: number,
    last: number,
    section: LogSection,
  ): void {
    for (let start = from, line = first; start < end; ) {
      const stretch = this.stretchFor(line, section, false);
      const room = Math.max(1, STRETCH_BYTES - stretch.bytes);
      const stop = end - start <= room ? end : view.indexOf("\n", start + room - 1) + 1 || end;
      // Whichever side of the cut is shorter is counted.
      line = end - stop < stop - start ? last + 1 - linesIn(view, stop, end) : line + linesIn(view, start, stop);
      if (stop - start <= room + PARSED_LINE_BYTES) this.append(stretch, block, start, stop, line - 1);
      else this.appendWithLongEnd(stretch, block, start, stop, line - 1);
      start = stop;
    }
  }

  /** Takes the line that the readers have just had, if it is a log's. `end` is past its line end. */
  addParsed(parsed: Line, block: Uint8Array, start: number, end: number, section: LogSection): void {
    if (!this.isLogLine(parsed, section)) return;
    const { line, text } = parsed;
    const stretch = this.stretchFor(line, section, false);
    this.markNoted();
    if (end - start <= PARSED_LINE_BYTES && block[end - 1] === LF) this.append(stretch, block, start, end, line);
    else this.appendText(stretch, text, line);
  }

  /** The same for a line from inside a wrapper. */
  addPeeled(peeled: Line, section: LogSection): void {
    if (!this.isLogLine(peeled, section)) return;
    const { line, text, content } = peeled;
    const stretch = this.stretchFor(line, section, true);
    this.markNoted();
    this.appendText(stretch, JSON.stringify({ line, text, content }), line);
  }

  close(): void {
    if (!this.open) return;
    this.copyRun();
    const { stretch, slab, times } = this.open;
    if (!stretch.isPeeled) this.markEnds(slab, stretch.bytes);
    this.open = null;
    for (const { first, last, earliest, latest } of times.values())
      for (const printed of new Set([first, last, earliest, latest]))
        stretch.marks.push({ printed, aligned: copyOf(printed) });
    const [main] = times.values();
    if ((elapsed(this.lastTime, main?.first) ?? 0) < -DISORDER_MS) this.lap++;
    stretch.lap = this.lap;
    if ((elapsed(main?.first, main?.last) ?? 0) < -DISORDER_MS) this.lap++;
    this.lastTime = main?.last ?? null;
    this.capture.logStretches.push(stretch);
    this.store.add(stretch, slab, this.capture);
  }

  private isLogLine(line: Line, { isUnreadLog }: LogSection): boolean {
    if (isUnreadLog) this.notedTime = parseLogLine(line)?.record.time;
    return this.notedTime !== undefined;
  }

  /** The stretch that a line goes into, with an empty line for each that was left out before it. */
  private stretchFor(line: number, section: LogSection, isPeeled: boolean): LogStretch {
    if (section !== this.section || line - (this.open?.stretch.last ?? line) > LONGEST_GAP) this.close();
    if (section !== this.section) Object.assign(this, { section, log: this.log + 1, lap: 0, lastTime: null });
    this.open ??= { stretch: this.newStretch(line, section, isPeeled), slab: this.store.slab(), times: new Map() };
    const { stretch, slab } = this.open;
    const gap = isPeeled ? 0 : line - stretch.last - 1;
    if (gap > 0) {
      this.copyRun();
      slab.fill(LF, stretch.bytes, stretch.bytes + gap);
      stretch.bytes += gap;
    }
    return stretch;
  }

  private newStretch(first: number, { previousBoot, holds }: LogSection, isPeeled: boolean): LogStretch {
    const { file, log } = this;
    const isKernel = holds === "kernel";
    return { file, first, last: first, log, lap: 0, previousBoot, isKernel, isPeeled, marks: [], bytes: 0, text: null };
  }

  private append(stretch: LogStretch, block: Uint8Array, start: number, end: number, last: number): void {
    const { run, open } = this;
    const size = stretch.bytes + end - start;
    if (open && size > open.slab.length) open.slab = platform.concat([open.slab], size);
    if (run.block !== block || run.end !== start) {
      this.copyRun();
      run.block = block;
      run.start = start;
    }
    run.end = end;
    stretch.bytes += end - start;
    stretch.last = last;
    if (stretch.bytes >= STRETCH_BYTES) this.close();
  }

  /** The last of these lines is too long for the slab, and is clipped. */
  private appendWithLongEnd(stretch: LogStretch, block: Uint8Array, start: number, end: number, last: number): void {
    const cut = Math.max(start, block.lastIndexOf(LF, end - 2) + 1);
    this.append(stretch, block, start, cut, last - 1);
    this.appendText(stretch, decodeLine(block, cut, end - 1), last);
  }

  private appendText(stretch: LogStretch, text: string, line: number): void {
    const bytes = platform.fromUtf8(`${text}\n`);
    this.append(stretch, bytes, 0, bytes.length, line);
  }

  private copyRun(): void {
    const { block, start, end } = this.run;
    if (block) this.open?.slab.set(block.subarray(start, end), this.open.stretch.bytes - (end - start));
    this.run.block = null;
  }

  private markNoted(): void {
    this.mark(this.notedTime, "last");
    this.notedTime = undefined;
  }

  /** Most lines are skimmed, so nobody may have read the time of the first or the last. */
  private markEnds(slab: Uint8Array, bytes: number): void {
    const timeAt = (start: number): Instant | null | undefined => {
      const text = decodeLine(slab, start, slab.indexOf(LF, start));
      return parseWallTime(text) ?? parseLogLine({ file: this.file, line: 0, text, content: text.trim() })?.record.time;
    };
    this.mark(timeAt(0), "first");
    this.mark(timeAt(bytes < 2 ? 0 : slab.lastIndexOf(LF, bytes - 2) + 1), "last");
  }

  private mark(time: Instant | null | undefined, end: "first" | "last"): void {
    if (!time) return;
    const known = this.open?.times.get(time.clock);
    // A copy, since the passes change the times of events.
    const own = copyOf(time);
    if (!known) {
      this.open?.times.set(time.clock, { first: own, last: own, earliest: own, latest: own });
      return;
    }
    known[end] = own;
    if (own.ms < known.earliest.ms) known.earliest = own;
    if (own.ms > known.latest.ms) known.latest = own;
  }
}

// Reads the text of a stretch as log records.

import { maxBy } from "../../base/collections.js";
import type { Instant } from "../../base/time.js";
import { decodeLine } from "../../input/lines.js";
import type { LogRecord } from "../../model/log.js";
import type { LogStretch } from "../../model/log-stretch.js";
import type { Line } from "../../model/source.js";
import { asKernelRecord, isKernelRecord } from "../kernel/importer.js";
import { kernelLevelOf, splitKernelLine } from "../kernel/prefix.js";
import { bareRecord, type ParsedLogLine, parseLogLine } from "../logcat/formats.js";
import { parseTrimmedLine } from "../logcat/trimmed.js";
import { undecorated } from "../wrappers/clean.js";

/** A line of a log, with its time on the capture's clock. A kernel's has no tag and no ids. */
export interface LoggedLine extends LogRecord {
  isKernel: boolean;
}

/** Gives the first place from an offset on where a stretch's Latin-1 view may have a wanted line; -1 if there is none. */
export type LineSieve = (view: string, from: number) => number;

/** The pattern must be global. */
export function sieveOf(pattern: RegExp): LineSieve {
  return (view, from) => {
    pattern.lastIndex = from;
    return pattern.exec(view)?.index ?? -1;
  };
}

function isLongHeader(view: string, start: number, end: number): boolean {
  return view[start] === "[" && view[start + 1] === " " && view.slice(start, end).trimEnd().endsWith("]");
}

function lineOf({ file, isPeeled }: LogStretch, line: number, text: string): Line {
  return isPeeled ? { file, ...JSON.parse(text) } : { file, line, text, content: undecorated(text) };
}

/** Moves a time as far as the passes moved the nearest mark. */
function aligned(time: Instant | null, { marks }: LogStretch): Instant | null {
  const own = marks.filter(({ printed }) => printed.clock === time?.clock);
  const mark = time && maxBy(own, ({ printed }) => -Math.abs(printed.ms - time.ms));
  return mark ? { ...time, ms: time.ms + mark.aligned.ms - mark.printed.ms, clock: mark.aligned.clock } : time;
}

function unprefixed(line: Line, continued: ParsedLogLine | null): [record: LogRecord, isKernel: boolean] {
  if (continued) return [bareRecord(line, continued.record), false];
  const kernel = splitKernelLine(line.content);
  if (!kernel) return [parseTrimmedLine(line) ?? bareRecord(line, null), false];
  return [
    { ...bareRecord(line, null), time: kernel.time, level: kernelLevelOf(line.content), message: kernel.text },
    true,
  ];
}

export interface StretchText {
  bytes: Uint8Array;
  /** As Latin-1, so that an offset in it is one in the bytes. */
  view: string;
}

/** It parses a line only when the next is asked for, so a search can stop early. */
export function* loggedLinesOf(
  stretch: LogStretch,
  { bytes, view }: StretchText,
  sieve?: LineSieve,
): Generator<LoggedLine> {
  let continued: ParsedLogLine | null = null;
  let wantedAt = sieve?.(view, 0) ?? 0;
  for (
    let start = 0, end = 0, number = stretch.first;
    start < view.length && (wantedAt >= 0 || continued);
    start = end + 1, number++
  ) {
    end = view.indexOf("\n", start);
    if (sieve && wantedAt >= 0 && wantedAt < start) wantedAt = sieve(view, start);
    // The lines of `-v long` need the header above them.
    const mayBeWanted = !sieve || continued || (wantedAt >= 0 && wantedAt < end) || isLongHeader(view, start, end);
    if (end === start || !mayBeWanted) continue;
    const line = lineOf(stretch, number, decodeLine(bytes, start, end, Infinity));
    const parsed = parseLogLine(line);
    if (parsed) continued = parsed.format === "long" || parsed.format === "studio" ? parsed : null;
    if (parsed?.format === "long") continue;
    const [read, isBareKernel] = parsed ? [parsed.record, false] : unprefixed(line, continued);
    const isLoggedKernel = !isBareKernel && isKernelRecord(read, stretch.isKernel);
    const record = isLoggedKernel ? { ...asKernelRecord(read), pid: null, tid: null } : read;
    record.time = aligned(record.time, stretch);
    yield Object.assign(record, { isKernel: isBareKernel || isLoggedKernel, previousBoot: stretch.previousBoot });
  }
}

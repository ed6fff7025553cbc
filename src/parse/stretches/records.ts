// Reads the text of a stretch as log records.

import { platform } from "#platform";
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

/** Tests the Latin-1 view of a line before it is parsed. It must pass every line that is wanted, and may pass others. */
export type LineSieve = (view: string) => boolean;

/** A header of `-v long`, which the lines below it need. */
const LONG_HEADER = /^\[ .*\/.*\]\s*$/;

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

export function loggedLinesOf(stretch: LogStretch, bytes: Uint8Array, sieve?: LineSieve): LoggedLine[] {
  const logged: LoggedLine[] = [];
  let continued: ParsedLogLine | null = null;
  const view = platform.latin1(bytes);
  for (let start = 0, end = 0, number = stretch.first; start < view.length; start = end + 1, number++) {
    end = view.indexOf("\n", start);
    const raw = view.slice(start, end);
    if (raw === "" || (sieve && !continued && !sieve(raw) && !LONG_HEADER.test(raw))) continue;
    const line = lineOf(stretch, number, decodeLine(bytes, start, end, Infinity));
    const parsed = parseLogLine(line);
    if (parsed) continued = parsed.format === "long" || parsed.format === "studio" ? parsed : null;
    if (parsed?.format === "long") continue;
    const [read, isBareKernel] = parsed ? [parsed.record, false] : unprefixed(line, continued);
    const isLoggedKernel = !isBareKernel && isKernelRecord(read, stretch.isKernel);
    const record = isLoggedKernel ? { ...asKernelRecord(read), pid: null, tid: null } : read;
    record.time = aligned(record.time, stretch);
    logged.push(
      Object.assign(record, { isKernel: isBareKernel || isLoggedKernel, previousBoot: stretch.previousBoot }),
    );
  }
  return logged;
}

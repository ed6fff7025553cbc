// logcat rotates its files by size, so a kill's stacks or an ANR's report may begin in one file and end in the next.
// The files come in any order, and so the halves meet only when all are read.

import { append, groupBy } from "../../base/collections.js";
import { elapsed, isWithin, SECOND } from "../../base/time.js";
import type { Capture } from "../../model/capture.js";
import type { LogEvent, LogRecord } from "../../model/log.js";
import type { OpenBlock } from "./blocks.js";

/** The lines of one block are written in one go, but a starved system_server takes seconds over them. */
const LONGEST_PAUSE_MS = 10 * SECOND;
const MOST_ENDS_A_WRITER = 200;

/** What a file has before the first line that declares a hang. */
export interface LogStart {
  records: LogRecord[];
  /** The kill that stands in for the missing line above a stack. */
  standIn?: LogEvent;
}

function writerOf({ tag, pid }: LogRecord): string {
  return `${pid} ${tag}`;
}

export class RotatedLogs {
  private readonly starts: LogStart[] = [];
  private readonly ends = new Map<string, OpenBlock[]>();

  addFile(start: LogStart, end: OpenBlock | null): void {
    if (start.records.length > 0) this.starts.push(start);
    if (end) append(this.ends, writerOf(end.event), end);
  }

  join(capture: Capture): void {
    const replaced = new Set<LogEvent | undefined>();
    for (const { records, standIn } of this.starts) {
      for (const [writer, own] of groupBy(records, writerOf)) {
        const [first] = own as [LogRecord];
        const end = this.ends
          .get(writer)
          ?.slice(-MOST_ENDS_A_WRITER)
          .find(
            ({ last }) => last.file !== first.file && isWithin(elapsed(last.time, first.time), 0, LONGEST_PAUSE_MS),
          );
        const taken = own.filter((record) => end?.add(record));
        if (taken.length > 0 && standIn && writerOf(standIn) === writer) replaced.add(standIn);
      }
    }
    if (replaced.size > 0) capture.events = capture.events.filter((event) => !replaced.has(event));
  }
}

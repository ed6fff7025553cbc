// Libraries that watch the main thread also write their reports to logcat, under any tag.

import type { LogRecord } from "../../model/log.js";
import type { Line } from "../../model/source.js";
import type { LineImporter, LineReader } from "../importer.js";
import type { TraceReader } from "../traces/reader.js";
import { EXPORT_IMPORTERS } from "./index.js";

/** Other writers' records may fall among a report's lines, but not for long. */
const MOST_RECORDS_BETWEEN = 50;
const LOGGED = EXPORT_IMPORTERS.filter(({ logStarts }) => logStarts);
const OPENERS = LOGGED.flatMap(({ rules }) => rules.filter((rule) => rule.only === undefined));
const STARTS = LOGGED.flatMap(({ logStarts }) => logStarts ?? []);

function opensReport(content: string): boolean {
  return STARTS.some((start) => content.startsWith(start)) && OPENERS.some(({ pattern }) => pattern.test(content));
}

class LoggedExportReader implements LineReader {
  private writer: LogRecord | null = null;
  private recordsBetween = 0;

  constructor(private readonly traces: TraceReader) {}

  get isOpen(): boolean {
    return this.writer !== null;
  }

  /** Android Studio prints the prefix on a message's first line alone. The rest then reach the traces as a paste does. */
  add(): boolean {
    return false;
  }

  addLogged(line: Line, record: LogRecord): boolean {
    const { writer, traces } = this;
    if (writer && record.pid === writer.pid && record.tag === writer.tag) {
      this.recordsBetween = 0;
      if (traces.addLogged(line)) return true;
      this.close();
    } else if (writer && ++this.recordsBetween > MOST_RECORDS_BETWEEN) this.close();
    if (this.writer || !opensReport(line.content)) return false;
    this.writer = record;
    this.recordsBetween = 0;
    traces.startLogged(line, { pid: record.pid, time: record.time });
    return traces.addLogged(line);
  }

  close(): void {
    if (this.writer) this.traces.flush();
    this.writer = null;
  }
}

export const loggedExportImporter: LineImporter = {
  logStarts: STARTS,
  open: ({ evidence }) => new LoggedExportReader(evidence.traces),
};

import { TRACE_LINE } from "../../../grammars/thread-dump.js";
import type { LogRecord } from "../../model/log.js";
import type { Line } from "../../model/source.js";
import type { ImportScope, LineImporter, LineReader } from "../importer.js";
import { bareRecord, type ParsedLogLine, parseLogLine } from "./formats.js";

const STARTS_DUMP = /^(?:"|----- (?:pid|Waiting|dumping)|Subject:)/;

function countRecord({ context }: ImportScope): void {
  context.capture.logRecords++;
  context.kinds.add("logcat");
}

function takeRaw(line: Line, scope: ImportScope): boolean {
  if (line.content === "" || !scope.log.add(bareRecord(line, null))) return false;
  countRecord(scope);
  return true;
}

class LogLineReader implements LineReader {
  constructor(private readonly scope: ImportScope) {}

  add(line: Line): boolean {
    const { content } = line;
    const { log } = this.scope;
    if (content === "") return false;
    if (STARTS_DUMP.test(content) && TRACE_LINE.test(content)) {
      log.endMessage();
      return false;
    }
    const parsed = parseLogLine(line);
    if (parsed) this.addPrefixed(line, parsed);
    else if (log.continued && (log.continued.format === "long" || /^\s{8}/.test(line.text)))
      this.addRecord(line, bareRecord(line, log.continued.record));
    else return log.isInBlock && TRACE_LINE.test(content) && takeRaw(line, this.scope);
    return true;
  }

  private addPrefixed(line: Line, parsed: ParsedLogLine): void {
    const { record, format } = parsed;
    countRecord(this.scope);
    this.scope.log.notePrefix(parsed);
    if (format !== "long") this.addRecord(line, record);
  }

  private addRecord(line: Line, record: LogRecord): void {
    const { evidence, log } = this.scope;
    if (record.pid === 0 || evidence.section.holds === "kernel") {
      // logd takes whatever stands before a kernel message's first colon for its tag.
      const text = record.tag ? `${record.tag}:${record.tag === "task" ? "" : " "}${record.message}` : record.message;
      if (evidence.kernel.add(line, record.time, text.trim())) return;
    }
    if (!this.scope.offerLogged(record)) log.add(record);
  }
}

/** Lines with a log prefix, and the further lines of their messages. */
export const logcatImporter: LineImporter = { alsoIn: "kernel", open: (scope) => new LogLineReader(scope) };

/** Messages with no prefix at all, as `-v raw` prints them. Only those that a rule knows can be told from prose. */
export const rawLogImporter: LineImporter = { open: (scope) => ({ add: (line) => takeRaw(line, scope) }) };

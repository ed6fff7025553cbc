import { TRACE_LINE } from "../../../grammars/stack/tokens.js";
import { MARKED_LOG_STARTS } from "../../log-lines/hang-marks.js";
import { isTrigger } from "../../log-lines/table.js";
import type { LogRecord } from "../../model/log.js";
import type { Line } from "../../model/source.js";
import type { ImportScope, LineImporter, LineReader } from "../importer.js";
import { addLoggedKernelText, isKernelRecord } from "../kernel/importer.js";
import { classify } from "./classify.js";
import { bareRecord, type ParsedLogLine, parseLogLine } from "./formats.js";
import { parseTrimmedLine } from "./trimmed.js";

const STARTS_DUMP = /^(?:"|----- (?:pid|Waiting|dumping)|Subject:)/;
const BUFFER_BANNER = /^-{9} (?:beginning of|switch to) [\w/]+$/;
const QUOTED = /`([^`]{12,400})`/;

function countRecord({ time }: LogRecord, { context }: ImportScope): void {
  context.keeper.note(time);
  context.capture.logRecords++;
  context.kinds.add("logcat");
}

/** Takes a record that only a rule can tell from prose. */
function takeIfKnown(record: LogRecord, scope: ImportScope): boolean {
  const isKnown = scope.log.add(record);
  if (isKnown) countRecord(record, scope);
  return isKnown;
}

/**
 * Of the marks of a hang, only one at the start of a message counts: a crashing runtime logs its threads behind words
 * of its own.
 */
function checkUnknown(record: LogRecord, { context, log, offerWords }: ImportScope): void {
  if (offerWords(record)) return;
  if (!log.isInBlock) context.unread.checkBlockLine(record);
  const message = record.message.trim();
  const isWatchdog = record.tag === "Watchdog";
  // The runtime logs a contender's stack, with no owner, for a wait that has ended.
  const isPastWait = message.startsWith("- waiting") && !message.includes(" held by ");
  if (isWatchdog || (!isPastWait && MARKED_LOG_STARTS.some((start) => message.startsWith(start))))
    context.unread.check(record, message);
}

function takeTrimmed(line: Line, scope: ImportScope): boolean {
  if (line.content === "") return false;
  const record = parseTrimmedLine(line);
  // With no time it may be prose, but no sentence starts with one of these letters.
  if (record?.level && "WEF".includes(record.level)) scope.context.keeper.note(record.time);
  if (record && (record.time || record.level)) return takeLogged(record, scope);
  if (record && (record.tag === null || scope.log.expects(record.tag) || classify(record)))
    return takeIfKnown(record, scope);
  if (takeIfKnown(bareRecord(line, null), scope)) return true;
  // A trigger that prose quotes is left to the reader that goes by its words.
  const quoted = { ...bareRecord(line, null), message: QUOTED.exec(line.content)?.[1] ?? "" };
  const event = quoted.message === "" ? null : classify(quoted);
  if (!event || isTrigger(event)) return false;
  scope.context.unread.check(line, line.content);
  return takeIfKnown(quoted, scope);
}

function takeLogged(record: LogRecord, scope: ImportScope): boolean {
  if (!scope.offerLogged(record) && !scope.log.add(record)) {
    if (!record.time || !record.level) return false;
    checkUnknown(record, scope);
  }
  countRecord(record, scope);
  return true;
}

class LogLineReader implements LineReader {
  constructor(private readonly scope: ImportScope) {}

  add(line: Line): boolean {
    const { content } = line;
    const { log } = this.scope;
    if (content === "") return false;
    if (BUFFER_BANNER.test(content) && !this.scope.evidence.traces.isInBlock) return true;
    if (STARTS_DUMP.test(content) && TRACE_LINE.test(content)) {
      log.endMessage();
      return false;
    }
    const parsed = parseLogLine(line);
    if (parsed) this.addPrefixed(line, parsed);
    else if (log.continued && (log.continued.format === "long" || /^\s{8}/.test(line.text)))
      this.addRecord(line, bareRecord(line, log.continued.record));
    else return log.isInBlock && TRACE_LINE.test(content) && takeIfKnown(bareRecord(line, null), this.scope);
    return true;
  }

  private addPrefixed(line: Line, parsed: ParsedLogLine): void {
    const { record, format } = parsed;
    countRecord(record, this.scope);
    this.scope.log.notePrefix(parsed);
    if (format !== "long") this.addRecord(line, record);
  }

  private addRecord(line: Line, record: LogRecord): void {
    const { scope } = this;
    scope.context.keeper.note(record.time);
    if (isKernelRecord(record, scope.evidence.section.holds === "kernel")) addLoggedKernelText(line, record, scope);
    else if (!scope.offerLogged(record) && !scope.log.add(record)) checkUnknown(record, scope);
  }
}

/** Lines with a whole log prefix, and the further lines of their messages. */
export const logcatImporter: LineImporter = { open: (scope) => new LogLineReader(scope) };

/** Messages with part of a prefix, or with none, as `-v raw` prints them. */
export const trimmedLogImporter: LineImporter = { open: (scope) => ({ add: (line) => takeTrimmed(line, scope) }) };

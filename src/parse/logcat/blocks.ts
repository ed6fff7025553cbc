import { frameAt, lockNoteAt, readJavaFrame } from "../../../grammars/frames.js";
import { parseSubject } from "../../../grammars/subject.js";
import { newDump, newThread } from "../../model/dump.js";
import type { AnrFacts, LogEvent, LogRecord } from "../../model/log.js";
import { quoteOf } from "../../model/source.js";
import { LOAD_LINE, LoadReader } from "../load.js";

/** A message that goes on over many records, among which other writers' lines may fall. */
export interface Block {
  /** Returns whether the record belonged to it. */
  add(record: LogRecord): boolean;
}

export const STACK_HEADER = /^(\S.{0,80}?)(?: annotated)? stack trace:$/;

function sameWriter(event: LogEvent, record: LogRecord): boolean {
  return record.tag === event.tag && record.pid === event.pid;
}

/** The stacks after a kill line. Up to Android 8.1 each is headed by its checker's description, not its thread. */
export function killStacks(kill: LogEvent): Block {
  const dump = { ...newDump("log", kill), pid: kill.pid, name: "system_server", time: kill.time };
  return {
    add(record) {
      if (!sameWriter(kill, record)) return false;
      const line = { ...quoteOf(record), content: record.message.trim() };
      const header = STACK_HEADER.exec(line.content)?.[1];
      const thread = dump.threads.at(-1);
      if (header) {
        const name = parseSubject(kill.detail).find((checker) => checker.description === header)?.thread ?? header;
        dump.threads.push({ ...newThread(name, quoteOf(record)), sysTid: name === "main" ? kill.pid : null });
        kill.stacks = dump;
      } else if (thread && line.content.startsWith("at ")) thread.java.push(frameAt(line, readJavaFrame));
      else if (thread && line.content.startsWith("- ")) thread.locks.push(lockNoteAt(line, thread.java.length - 1));
      else return false;
      dump.span.last = record.line;
      dump.framing.push(quoteOf(record), ...(record.prefix ? [record.prefix] : []));
      return true;
    },
  };
}

/** The lines after `ANR in`: pid, reason and load. */
export function anrReport(event: LogEvent): Block {
  const anr: AnrFacts = { pid: null, process: event.detail, reason: null, load: null, lines: [] };
  const load = new LoadReader();
  event.anr = anr;
  return {
    add(record) {
      if (!sameWriter(event, record) || load.isComplete) return false;
      const content = record.message.trim();
      if (LOAD_LINE.test(content) && load.add(record, content)) anr.load = load.load;
      else if (/^PID: \d+$/.test(content)) anr.pid ??= Number(content.slice("PID: ".length)) || null;
      else if (content.startsWith("Reason: ")) anr.reason ??= content.slice("Reason: ".length);
      else return false;
      anr.lines.push(quoteOf(record));
      return true;
    },
  };
}

const FIELD_NAME = "(?:[A-Za-z ]{3,12}=)?";
/** `user,pid,process,flags,reason`. Android 4.0 has no user; `-v descriptive` names each field. */
const ANR_EVENT = new RegExp(
  String.raw`^(?:${FIELD_NAME}-?\d+,)?${FIELD_NAME}(\d+),${FIELD_NAME}([A-Za-z][^,]*),${FIELD_NAME}-?\d+,(?:reason=)?(.*)`,
);

export function anrEventFacts(payload: string): AnrFacts | undefined {
  const [, pid, process, reason] = ANR_EVENT.exec(payload) ?? [];
  return process ? { pid: Number(pid) || null, process, reason: reason || null, load: null, lines: [] } : undefined;
}

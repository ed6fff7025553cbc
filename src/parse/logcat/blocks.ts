import type { AnrFacts, LogEvent, LogRecord } from "../../model/log.js";
import { quoteOf } from "../../model/source.js";
import { LOAD_LINE, LoadReader } from "../load.js";

/** How many foreign records may fall inside a block. */
const PATIENCE = 200;
const FENCE = /^(?:```|~~~|\{(?:code|noformat))/;

/** A message that goes on over many records. */
export interface Block {
  /** Is given the records of its writer. Returns whether this one belonged to it. */
  add(record: LogRecord): boolean;
}

/** Picks a block's records out from among those of other writers. */
export class OpenBlock {
  /** The last record that belonged to it. */
  last: LogRecord;
  private foreign = 0;
  /** People trim the prefix off the lines right below the first. Further down, such a line is something else. */
  private takesBare = true;

  constructor(
    readonly event: LogEvent,
    private readonly block: Block,
  ) {
    this.last = event;
  }

  get hasLapsed(): boolean {
    return this.foreign >= PATIENCE;
  }

  add(record: LogRecord): boolean {
    const { tag, pid } = this.event;
    const isBare = record.tag === null && record.pid === null;
    const isSameWriter = record.tag === tag && (record.pid === pid || record.pid === null || pid === null);
    const isTaken = (isSameWriter || (isBare && this.takesBare)) && this.block.add(record);
    this.foreign = isTaken ? 0 : this.foreign + 1;
    this.takesBare &&= isBare && (isTaken || FENCE.test(record.message));
    if (isTaken) this.last = record;
    return isTaken;
  }
}

/** The lines after `ANR in`: pid, reason and load. */
export function anrReport(event: LogEvent): Block {
  const anr: AnrFacts = {
    pid: Number(event.fields.pid) || null,
    process: event.detail,
    reason: event.fields.reason ?? null,
    load: null,
    lines: [],
  };
  const load = new LoadReader();
  event.anr = anr;
  return {
    add(record) {
      if (load.isComplete) return false;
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

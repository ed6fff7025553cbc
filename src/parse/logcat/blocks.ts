import { startsWithAnrReason } from "../../log-lines/anr-reasons.js";
import { looseWords } from "../../log-lines/loose-words.js";
import { type AnrFacts, type LogEvent, type LogRecord, newAnrFacts } from "../../model/log.js";
import { quoteOf } from "../../model/source.js";
import { LOAD_LINE, LoadReader } from "../load.js";
import { withoutEmphasis } from "../wrappers/clean.js";

/** How many foreign records may fall inside a block. */
const PATIENCE = 200;
/** A fence, a table's rule, and the lines of an ANR's report that say nothing of use. */
const BETWEEN_LINES =
  /^(?:```|~~~|\{(?:code|noformat)|[-:\s]+$|(?:Parent|ErrorId|Frozen): |----- End output|[+-]? ?[\d.,]+% )/;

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
  /** A line right below one of the writer's may have lost its prefix, or be wrapped. Elsewhere it is something else. */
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
    this.takesBare = isTaken || isSameWriter || (this.takesBare && isBare && BETWEEN_LINES.test(record.message.trim()));
    if (isTaken) this.last = record;
    return isTaken;
  }
}

const PID = looseWords(String.raw`^PID [:=\uff1a\s] (\d{1,9})$`);
const REASON = looseWords(String.raw`^Reason [:=\uff1a\s] (.*)`);
const OTHER_FIELD = /^(?:Parent|ErrorId|Frozen): /;

export function pidIn({ message }: LogRecord): number | null {
  return Number(PID.exec(withoutEmphasis(message.trim()))?.[1]) || null;
}

/** Whether a bracket is still open. An ANR's reason ends with all of its own closed. */
export function isUnclosed(text: string): boolean {
  return text.replace(/[^([{]/g, "").length > text.replace(/[^)\]}]/g, "").length;
}

function continuesReason(reason: string, next: string): boolean {
  if (reason === "" || isUnclosed(reason) || /^[({]/.test(next)) return true;
  return !startsWithAnrReason(reason) && startsWithAnrReason(`${reason} ${next}`);
}

/** The lines after `ANR in`: pid, reason and load. */
export function anrReport(anr: AnrFacts): Block {
  const load = new LoadReader();
  let reasonLine = -1;
  const takeReason = ({ tag, line }: LogRecord, content: string): boolean => {
    const stated = REASON.exec(withoutEmphasis(content))?.[1];
    const { reason } = anr;
    const isFold = tag === null && line - reasonLine <= 1 && continuesReason(reason ?? "", content);
    if (stated === undefined && !isFold) return false;
    anr.reason = stated === undefined ? `${reason} ${content}`.trim() : (reason ?? stated);
    reasonLine = line;
    return true;
  };
  return {
    add(record) {
      if (load.isComplete) return false;
      const content = record.message.trim();
      const pid = pidIn(record);
      const isFold = record.tag === null && load.addFold(record, content);
      if (isFold || (LOAD_LINE.test(content) && load.add(record, content))) anr.load = load.load;
      else if (pid !== null) anr.pid ??= pid;
      else if (OTHER_FIELD.test(content) || !takeReason(record, content)) return false;
      anr.lines.push(quoteOf(record));
      return true;
    },
  };
}

const FIELD_NAME = "(?:[A-Za-z ]{3,12}=)?";
/** `user,pid,process,flags,reason`. Android 4.0 has no user; `-v descriptive` names each field; people cut the flags. */
const ANR_EVENT = new RegExp(
  String.raw`^(?:${FIELD_NAME}-?\d+ ?, ?)?${FIELD_NAME}(\d+) ?, ?${FIELD_NAME}([A-Za-z][^, ]*) ?(?:, ?${FIELD_NAME}(?:-?\w*|\.+|…) ?(?=,|$))?(?:, ?(?:reason=)?(.*))?$`,
);

export function anrEventFacts(payload: string): AnrFacts | undefined {
  const [, pid, process, reason] = ANR_EVENT.exec(payload) ?? [];
  return process ? newAnrFacts(process, Number(pid) || null, reason || null) : undefined;
}

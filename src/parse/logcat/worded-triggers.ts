import { parseSubject } from "../../../grammars/subject.js";
import { goesOnAsProse } from "../../log-lines/anr-reasons.js";
import { type LogEvent, type LogRecord, newAnrFacts } from "../../model/log.js";
import { type Line, quoteOf } from "../../model/source.js";
import type { ParseContext } from "../context.js";
import type { Heading } from "../exports/importer.js";
import { patternOf } from "../wrappers/prefix-pattern.js";
import { pidIn } from "./blocks.js";
import { type FoundTrigger, TriggerFinder } from "./by-words.js";
import { eventOf } from "./classify.js";
import { DialogText } from "./dialog-text.js";
import { bareRecord } from "./formats.js";
import type { LogReader } from "./reader.js";

/** No release's checker is OVERDUE sooner, unless a setting says so. Seconds are rounded down. */
const OVERDUE_SECONDS = 59;
const NAMES_REASON = /reason|subject|cause|anr|failed due to/i;
const REST_OF_SENTENCE = /(?<=\)|\ds),? (?!for\b|blocked in)[a-z]{2,} (?!.*[Bb]locked in).*/;

/** A process's name has capitals, but never capitals alone. */
function processOf({ process = "" }: FoundTrigger["fields"]): string {
  return /[a-z]/.test(process) ? process : process.toLowerCase();
}

/** Services log these words for timeouts that are no ANR, and a foreground service's are a crash's message too. */
function isOfAnr({ record, before }: FoundTrigger): boolean {
  if (/\w(?:Exception|Error)\W*$/.test(before)) return /anr|respond/i.test(before);
  return record.tag === null || NAMES_REASON.test(before + record.message.slice(0, "ANR".length));
}

/** A list of the kinds of ANR has their bare words too. A real one has its particulars, or a label that says so. */
function headingOf({ fields: { reason = "" }, before }: FoundTrigger): Heading {
  const isStated = /[({/][ .]?\w/.test(reason) || NAMES_REASON.test(before);
  return { reason, needsStack: !isStated || goesOnAsProse(reason) };
}

function eventOfFound({ kind, record, fields, before, folds }: FoundTrigger, above: LogRecord | null): LogEvent {
  const { detail = processOf(fields), ...others } = fields;
  const event = eventOf(record, kind === "reason" ? "anr-report" : kind, detail, null, others);
  if (folds.length > 0) event.folds = folds.map(quoteOf);
  if (kind === "kill") event.detail = detail.replace(REST_OF_SENTENCE, "");
  else if (kind === "anr-sign") event.anr = newAnrFacts(detail, Number(fields.pid) || null, fields.reason);
  else if (kind === "reason") event.anr = newAnrFacts("", above && pidIn(above), fields.reason);
  else if (kind === "anr-event") {
    event.message = before.trimEnd().endsWith("[") ? `[${detail}` : record.message;
    event.detail = detail.replace(/\]\W*$/, "");
  }
  return event;
}

/** Gives the triggers that are found by their words to the log's reader, and the lines of their blocks after them. */
export class WordedTriggers {
  private readonly finder = new TriggerFinder();
  private readonly dialog = new DialogText();
  /** The last trigger that had words before it, and their pattern. */
  private labelled: { record: LogRecord; label: RegExp } | null = null;
  private above: LogRecord | null = null;
  private readonly signs = new Set<string>();
  private readonly subjects: LogEvent[] = [];

  /** `addReason` takes an ANR's reason that is no line of a log, and so may head a stack. */
  constructor(
    private readonly context: ParseContext,
    private readonly log: LogReader,
    private readonly addReason: (record: LogRecord, heading: Heading) => boolean,
  ) {}

  /** Whether the lines to come may complete a trigger's words. */
  get mayGoOn(): boolean {
    return this.finder.mayGoOn;
  }

  /** Returns whether the record was read. */
  add(record: LogRecord): boolean {
    const isRead =
      record.message !== "" &&
      (this.addLabelled(record) || this.addFound(this.finder.find(record)) || this.addDialog(record));
    this.above = record;
    return isRead;
  }

  /** Is asked before all other readers, which would take the label for a part of the line. */
  addUnderLabel(line: Line): boolean {
    return this.labelled !== null && this.log.isInBlock && this.addLabelled(bareRecord(line, null));
  }

  /** Early dumps have subjects too. With no tag to tell, the seconds do, and those may be on a later line. */
  close(): void {
    for (const event of this.subjects) {
      const checkers = parseSubject(event.detail);
      if (checkers.every(({ seconds }) => seconds !== null && seconds < OVERDUE_SECONDS)) event.kind = "early-dump";
    }
  }

  private addLabelled(record: LogRecord): boolean {
    if (!this.labelled) return false;
    const { record: first, label } = this.labelled;
    const text = record.message.trim();
    const length = label.exec(text)?.[0].length;
    if (length === undefined) return false;
    const message = text.slice(length).replace(/^["'`]|["'`][,}\s]*$|\s*\|$/g, "");
    return this.log.addToBlock({ ...record, tag: first.tag, pid: first.pid, message });
  }

  private addDialog(record: LogRecord): boolean {
    const event = this.dialog.add(record);
    if (!event) return false;
    this.context.kinds.add("logcat");
    this.log.addEvent(event);
    return true;
  }

  private addFound(found: FoundTrigger | null): boolean {
    if (!found || (found.kind === "reason" && !isOfAnr(found))) return false;
    const { kind, record, before } = found;
    if (kind === "reason" && record.tag !== "ActivityManager") return this.addReason(record, headingOf(found));
    this.context.kinds.add("logcat");
    // A title or a note is no log, and the log is still worth asking for.
    if (record.level === null && (record.tag !== null || before === "")) this.context.capture.logRecords++;
    this.labelled = before.trim() === "" ? null : { record, label: patternOf(before.replace(/["'`\s]+$/, "")) };
    if (kind === "stack-heading") {
      this.log.addRemnant(record, [record]);
      return true;
    }
    const event = eventOfFound(found, this.above);
    if (kind === "overdue" && /^Blocked/i.test(record.message) && record.tag !== "watchdog") this.subjects.push(event);
    if (kind !== "anr-sign" || this.isNewSign(event)) this.log.addEvent(event);
    return true;
  }

  /** A dialog's window is logged for as long as it is shown. */
  private isNewSign({ detail, anr, fields }: LogEvent): boolean {
    const key = `${detail} ${anr?.pid} ${fields.ending}`;
    return !this.signs.has(key) && this.signs.add(key).has(key);
  }
}

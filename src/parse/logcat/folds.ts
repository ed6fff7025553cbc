// The rest of a trigger's text, where a window or a mail program broke it over several lines.

import { continuesSubject, joinedSubject, respelledSubject } from "../../log-lines/subject-words.js";
import type { LogEvent, LogRecord } from "../../model/log.js";
import { quoteOf } from "../../model/source.js";
import { anrEventFacts, isUnclosed } from "./blocks.js";
import { parseLogLine } from "./formats.js";

const MOST_FOLDS = 200;
const MOST_FOLDS_OF_ANR = 8;

export class TriggerFolds {
  private lastLine: number;

  constructor(private readonly event: LogEvent) {
    this.lastLine = event.folds?.at(-1)?.line ?? event.line;
  }

  /** Returns whether the record went on with the trigger. */
  add(record: LogRecord): boolean {
    const { event } = this;
    const next = record.message.trim();
    const isBare = record.tag === null;
    if (record.line - this.lastLine > 2 || next === "" || (event.folds?.length ?? 0) >= MOST_FOLDS) return false;
    if (!isBare && (record.tag !== event.tag || event.kind === "anr-event")) return false;
    if (!(event.kind === "anr-event" ? this.addToAnr(record, next) : this.addToSubject(next, isBare))) return false;
    event.folds = [...(event.folds ?? []), quoteOf(record)];
    this.lastLine = record.line;
    return true;
  }

  private addToSubject(next: string, isBare: boolean): boolean {
    const { event } = this;
    // WAITED_HALF has no subject, and what follows it is another line's.
    if (event.detail === "" && !/[:*]$/.test(event.message.trim())) return false;
    if (!continuesSubject(event.detail, next, isBare)) return false;
    event.detail = respelledSubject(joinedSubject(event.detail, next));
    return true;
  }

  private addToAnr(record: LogRecord, next: string): boolean {
    const { event } = this;
    if (!isUnclosed(event.message) || (event.folds?.length ?? 0) >= MOST_FOLDS_OF_ANR) return false;
    if (parseLogLine({ ...record, content: next })) return false;
    event.message += event.message.endsWith(",") ? next : ` ${next}`;
    event.detail = event.message.trim().replace(/^\[|\]$/g, "");
    event.anr = anrEventFacts(event.detail);
    return true;
  }
}

// The text of the ANR dialog, as a user types it out. Its buttons tell it from a sentence with the same words.

import type { LogEvent, LogRecord } from "../../model/log.js";
import { eventOf } from "./classify.js";

const TITLE =
  /^(?:[\w ]{1,30}: )?[\s>*_"'`\u201c-]*(?:Process )?(?<label>[\p{L}\d][\p{L}\d.:&+!'-]*(?: [\p{L}\d.:&+!'-]+){0,4}?) (?:isn['\u2019]?t|is not) responding\b(?<rest>.*)/u;
/** Older releases ask a question, and their buttons are Wait and OK. */
const CLOSES = /\bclose app\b|\b(?:do you want|would you like) to close it\b/i;
const WAITS = /\bwait\b/i;
const OTHER_WORDS = /\b(?:x|ok|or|and|report|send feedback|app info)\b/gi;
const LONGEST_LINE = 160;
const MOST_LINES = 8;

function isOnlyButtons(text: string): boolean {
  return !/\p{L}/u.test(text.replace(CLOSES, "").replace(WAITS, "").replace(OTHER_WORDS, ""));
}

export class DialogText {
  private open: { title: LogRecord; label: string; below: string } | null = null;

  /** Returns the dialog that this line completes. Its detail is the app's label. */
  add(record: LogRecord): LogEvent | null {
    const { message, level, line } = record;
    if (level !== null || message.length > LONGEST_LINE) return null;
    const title = message.includes(" responding") ? TITLE.exec(message)?.groups : undefined;
    if (title) this.open = { title: record, label: title.label ?? "", below: "" };
    const { open } = this;
    if (!open) return null;
    open.below += ` ${title ? title.rest : message}`;
    const isDialog = line - open.title.line <= MOST_LINES && isOnlyButtons(open.below);
    const isWhole = isDialog && CLOSES.test(open.below) && WAITS.test(open.below);
    if (isWhole || !isDialog) this.open = null;
    return isWhole ? eventOf(open.title, "anr-dialog", open.label) : null;
  }
}

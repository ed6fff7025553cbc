// A Watchdog subject that an editor or a mail program broke over several lines.
//
//   Subject: Blocked in monitor a.b.Service
//       on monitor thread (watchdog.monitor) for 15s

import type { Line } from "../model/source.js";
import type { LineImporter, LineReader } from "./importer.js";

const FINISHED = /(?:\)|\d+s)$/;
const AFTER_CLAUSE = /^(?:, ?Blocked\b|for(?: \d+s|$))/;
const INSIDE_CLAUSE =
  /^(?:Blocked\b|(?:in|handler|monitor|on|thread)(?: |$)|\d+s\b|[\w.$]+(?: on\b|(?<=\.[\w$]+)$)|[\w/ ]{0,40}\([^()\s]+\)(?:$|,| for))/;
const LONGEST_SUBJECT = 4096;

export function continuesSubject(subject: string, next: string): boolean {
  if (subject.length > LONGEST_SUBJECT || next.endsWith("stack trace:") || next.startsWith("at ")) return false;
  if (subject === "") return next.startsWith("Blocked");
  return subject.startsWith("Blocked") && (FINISHED.test(subject) ? AFTER_CLAUSE : INSIDE_CLAUSE).test(next);
}

export function joinedSubject(subject: string, next: string): string {
  return next.startsWith(",") ? subject + next : `${subject} ${next}`.trim();
}

/** Adds to the subject line, which the reader of dumps holds unparsed until its block ends. */
class FoldedSubjectReader implements LineReader {
  private subject: Line | null = null;

  add(line: Line): boolean {
    const { subject } = this;
    if (subject && continuesSubject(subject.content.slice("Subject:".length).trim(), line.content)) {
      subject.content = joinedSubject(subject.content, line.content);
      return true;
    }
    this.subject = line.content.startsWith("Subject:") ? line : null;
    return false;
  }
}

export const foldedSubjectImporter: LineImporter = { open: () => new FoldedSubjectReader() };

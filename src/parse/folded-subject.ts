// A Watchdog subject that an editor or a mail program broke over several lines.
//
//   Subject: Blocked in monitor a.b.Service
//       on monitor thread (watchdog.monitor) for 15s

import { continuesSubject, joinedSubject } from "../log-lines/subject-words.js";
import type { Line } from "../model/source.js";
import type { LineImporter, LineReader } from "./importer.js";
import type { LogReader } from "./logcat/reader.js";

/** Adds to a logged trigger, or to the subject line, which the reader of dumps holds unparsed until its block ends. */
class FoldedSubjectReader implements LineReader {
  private subject: Line | null = null;

  constructor(private readonly log: LogReader) {}

  add(line: Line): boolean {
    if (this.log.addFold(line)) return true;
    const { subject } = this;
    if (subject && continuesSubject(subject.content.slice("Subject:".length).trim(), line.content, true)) {
      subject.content = joinedSubject(subject.content, line.content);
      return true;
    }
    this.subject = line.content.startsWith("Subject:") ? line : null;
    return false;
  }
}

export const foldedSubjectImporter: LineImporter = { open: ({ log }) => new FoldedSubjectReader(log) };

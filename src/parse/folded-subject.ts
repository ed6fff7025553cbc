// A Watchdog subject that an editor or a mail program broke over several lines.
//
//   Subject: Blocked in monitor a.b.Service
//       on monitor thread (watchdog.monitor) for 15s

import { continuesSubject, joinedSubject } from "../log-lines/subject-folds.js";
import type { Line } from "../model/source.js";
import type { LineImporter, LineReader } from "./importer.js";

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

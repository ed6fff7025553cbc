// A `Subject:` line outside a dropbox entry's head. It may be a mail's, and a Watchdog's may be broken over lines.
//
//   Subject: Blocked in monitor a.b.Service
//       on monitor thread (watchdog.monitor) for 15s

import { TRACE_LINE } from "../../grammars/stack/tokens.js";
import { goesOnAsProse, startsWithAnrReason } from "../log-lines/anr-reasons.js";
import { continuesSubject, joinedSubject } from "../log-lines/subject-words.js";
import type { Line } from "../model/source.js";
import type { ImportScope, LineImporter, LineReader } from "./importer.js";
import { LOAD_LINE } from "./load.js";
import { bareRecord } from "./logcat/formats.js";

const MAIL_HEADER = /^(?:From|To|Cc|Date|Sent|Message-ID|In-Reply-To|MIME-Version|Content-[\w-]+): /i;
const REPLY_OR_LIST = /^(?:(?:Re|Fwd?|Aw) ?:|\[)/i;
/** Vendors add fields of their own between the subject and the dump. */
const FIELD = /^(?:[\w-]+(?: \w+)? ?[:=] ?\S|[-[])/;

function textOf({ content }: Line): string {
  return content.slice("Subject:".length).trim();
}

function isInDevicesWords(subject: string): boolean {
  return /^(?:$|Blocked|Open FD)/i.test(subject) || (startsWithAnrReason(subject) && !goesOnAsProse(subject));
}

function mayFollowSubject(content: string): boolean {
  return !MAIL_HEADER.test(content) && [TRACE_LINE, LOAD_LINE, FIELD].some((form) => form.test(content));
}

class SubjectLineReader implements LineReader {
  /** The reader of dumps holds it unparsed until its block ends, so its folds can still be added. */
  private subject: Line | null = null;
  /** A subject in other words: a vendor's if a dump goes on below it, and else a mail's. */
  private doubtful: Line | null = null;
  private above = "";

  constructor(private readonly scope: ImportScope) {}

  add(line: Line): boolean {
    const { content } = line;
    const { subject, above } = this;
    this.above = content;
    if (this.doubtful && content !== "") this.settle(mayFollowSubject(content));
    if (this.scope.log.addFold(line)) return true;
    if (subject && continuesSubject(textOf(subject), content, true)) {
      subject.content = joinedSubject(subject.content, content);
      return true;
    }
    this.subject = null;
    if (!content.startsWith("Subject:")) return false;
    if (isInDevicesWords(textOf(line))) {
      this.subject = line;
      return false;
    }
    this.doubtful = line;
    if (MAIL_HEADER.test(above) || REPLY_OR_LIST.test(textOf(line))) this.settle(false);
    return true;
  }

  close(): void {
    this.settle(false);
  }

  private settle(isDevices: boolean): void {
    const { doubtful: line } = this;
    const { context, evidence, log, offerWords } = this.scope;
    if (!line) return;
    this.doubtful = null;
    log.endMessage();
    if (isDevices) evidence.addTraceLine(line);
    else if (!offerWords(bareRecord(line, null))) context.unread.check(line, line.content);
  }
}

export const subjectLineImporter: LineImporter = { open: (scope) => new SubjectLineReader(scope) };

// The net under all readers. "Nothing hung" is a claim, and text that shows a hang but was not read forbids it.

import { groupBy, lazy } from "../base/collections.js";
import { PARSED_LINE_BYTES } from "../input/lines.js";
import { type FoundMark, HANG_WORDS, hangMarkIn } from "../log-lines/hang-marks.js";
import { isTrigger } from "../log-lines/table.js";
import type { Capture } from "../model/capture.js";
import { isDeferred } from "../model/deferred.js";
import type { Thread } from "../model/dump.js";
import type { LogEvent } from "../model/log.js";
import type { Quote } from "../model/source.js";
import type { Warning } from "../model/warning.js";

const MOST_HELD_A_FILE = 200;
const MOST_TOLD_A_FILE = 3;
const LONGEST_QUOTE = 400;
const WATCHDOG_EVENTS = new Set<LogEvent["kind"]>(["early-dump", "overdue", "kill"]);
const LOOKS_LIKE: Record<FoundMark["shows"], string> = {
  watchdog: "a Watchdog report",
  anr: "an ANR report",
  "lock-wait": "a thread that waits for a lock",
  thread: "part of a thread dump",
};

interface Suspect extends FoundMark {
  at: Quote;
  /** Whether it stands in a part that was passed over, and so is no writer's remark on a dump. */
  wasSkipped: boolean;
}

/** What was read of hangs. Prose, titles and other services repeat it, and that is no loss. */
class ReadHangs {
  private readonly subjects: string[] = [];
  /** The process of each ANR or dump; null where it has no name. */
  private readonly processes = new Set<string | null>();
  private readonly stackFacts = new Set<string | undefined>();

  constructor({ events, traceSets, listedEntries }: Capture) {
    for (const event of events) {
      if (WATCHDOG_EVENTS.has(event.kind)) this.subjects.push(event.detail);
      else if (isTrigger(event)) this.addProcess(event.anr?.process ?? event.fields.package);
      for (const thread of event.stacks?.threads ?? []) this.addThread(thread);
    }
    for (const { tag } of listedEntries) if (tag?.endsWith("_anr")) this.addProcess(null);
    for (const { origin, subject, dropbox, dumps } of traceSets) {
      if (subject?.value.startsWith("Blocked in")) this.subjects.push(subject.value);
      else if (origin !== "routine") this.addProcess(dropbox?.process ?? dumps[0]?.name);
      for (const dump of dumps) for (const thread of isDeferred(dump) ? [] : dump.threads) this.addThread(thread);
    }
  }

  private addProcess(name: string | null | undefined): void {
    this.processes.add(name?.split(":")[0] ?? null);
  }

  private addThread({ header, locks }: Thread): void {
    this.stackFacts.add(hangMarkIn(header.text)?.about);
    for (const { address, ownerTid } of locks) {
      if (address) this.stackFacts.add(address);
      if (ownerTid) this.stackFacts.add(`held by thread ${ownerTid}`).add(`held by tid=${ownerTid}`);
    }
  }

  isEchoedBy({ shows, about, wasSkipped }: Suspect): boolean {
    if (shows === "watchdog") return this.subjects.some((subject) => subject.includes(about?.trim() ?? ""));
    if (shows === "anr") return about ? this.processes.has(about) || this.processes.has(null) : this.processes.size > 0;
    return about !== undefined && this.stackFacts.has(about) && !(shows === "thread" && wasSkipped);
  }
}

export class UnreadHangs {
  private readonly byFile = new Map<string, Map<string, Suspect>>();

  /** Takes a line that no reader took. `content` may be a log record's message, or a stretch of a very long line. */
  check(at: Quote, content: string, wasSkipped = false): void {
    const mark = hangMarkIn(content);
    if (!mark) return;
    const suspects = this.byFile.get(at.file) ?? new Map<string, Suspect>();
    this.byFile.set(at.file, suspects);
    const key = `${mark.shows} ${mark.about} ${wasSkipped}`;
    if (suspects.has(key) || suspects.size >= MOST_HELD_A_FILE) return;
    const from = Math.max(0, mark.index - LONGEST_QUOTE / 4);
    const text = at.text.length <= LONGEST_QUOTE ? at.text : content.slice(from, from + LONGEST_QUOTE);
    suspects.set(key, { ...mark, at: { file: at.file, line: Math.floor(at.line), text }, wasSkipped });
  }

  /** Parsers see only the start of a very long line. */
  checkLongLine(at: Quote, whole: string): void {
    for (const word of HANG_WORDS) {
      const index = whole.indexOf(word, PARSED_LINE_BYTES);
      if (index >= 0) this.check(at, whole.slice(index - LONGEST_QUOTE / 2, index + LONGEST_QUOTE / 2), true);
    }
  }

  /** Ask once all files are read. */
  warnings(capture: Capture): Warning[] {
    const read = lazy(() => new ReadHangs(capture));
    return [...this.byFile.values()].flatMap((suspects) => {
      const unread = [...suspects.values()].filter((suspect) => !read().isEchoedBy(suspect));
      const firstOfEach = [...groupBy(unread, ({ shows }) => shows).values()].flatMap((own) => own.slice(0, 1));
      return firstOfEach.slice(0, MOST_TOLD_A_FILE).map(({ at, shows }) => ({
        kind: "unread-hang" as const,
        ...at,
        message: `the input may hold a hang that could not be read: this line looks like ${LOOKS_LIKE[shows]}`,
      }));
    });
  }
}

// The net under all readers. "Nothing hung" is a claim, and text that shows a hang but was not read forbids it.

import { groupBy, lazy } from "../base/collections.js";
import { elapsed, type Instant, MINUTE } from "../base/time.js";
import { PARSED_LINE_BYTES } from "../input/lines.js";
import { blockShownBy, type FoundMark, HANG_WORDS, hangMarkIn, STARTS_EXCEPTION } from "../log-lines/hang-marks.js";
import { isTrigger, isWatchdogTrigger } from "../log-lines/table.js";
import type { Capture } from "../model/capture.js";
import { isDeferred } from "../model/deferred.js";
import type { Thread } from "../model/dump.js";
import type { LogEvent, LogRecord } from "../model/log.js";
import { lineInFile, type Quote } from "../model/source.js";
import type { Warning } from "../model/warning.js";
import { withoutCode } from "./logcat/surroundings.js";

const MOST_HELD_A_FILE = 5000;
const MOST_TOLD_A_FILE = 3;
const LONGEST_QUOTE = 400;
/** A slow device logs the block of a hang minutes after the event that declares it. */
const BLOCK_WITHIN_MS = 5 * MINUTE;
const ANR_EVENTS = new Set<LogEvent["kind"]>(["anr-event", "anr-report", "input-timeout"]);
const LOOKS_LIKE: Record<FoundMark["shows"], string> = {
  watchdog: "a Watchdog report",
  anr: "an ANR report",
  "lock-wait": "a thread that waits for a lock",
  thread: "part of a thread dump",
};

interface UnreadMark extends FoundMark {
  at: Quote;
  /** Whether it stands in a part that was passed over, and so is no writer's remark on a dump. */
  wasSkipped: boolean;
  /** For a line from the middle of a logged block, which only its time ties to a hang. */
  loggedAt?: Instant | null;
}

/** What was read of hangs. Prose, titles and other services repeat it, and that is no loss. */
class ReadHangs {
  private readonly subjects: string[] = [];
  /** The process of each ANR or dump; null where it has no name. */
  private readonly processes = new Set<string | null>();
  private readonly stackFacts = new Set<string | undefined>();
  private readonly times: Record<"watchdog" | "anr", (Instant | null)[]> = { watchdog: [], anr: [] };

  constructor({ events, traceSets, listedEntries }: Capture) {
    for (const event of events) {
      if (isWatchdogTrigger(event)) this.subjects.push(event.detail);
      else if (isTrigger(event) || event.anr) this.addProcess(event.anr?.process || event.fields.package);
      if (isTrigger(event)) this.times[ANR_EVENTS.has(event.kind) ? "anr" : "watchdog"].push(event.time);
      for (const thread of event.stacks?.threads ?? []) this.addThread(thread);
    }
    for (const { tag } of listedEntries) if (tag?.endsWith("_anr")) this.addProcess(null);
    for (const { origin, subject, dropbox, dumps } of traceSets) {
      if (subject?.value.startsWith("Blocked in")) this.subjects.push(subject.value);
      else if (origin !== "routine") this.addProcess(dropbox?.process ?? dumps[0]?.name);
      if (origin !== "routine" && (subject || dropbox || origin === "anr-folder"))
        this.times[subject?.value.startsWith("Blocked in") ? "watchdog" : "anr"].push(dumps[0]?.time ?? null);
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

  isEchoedBy({ shows, about, wasSkipped, loggedAt }: UnreadMark): boolean {
    if (loggedAt !== undefined && (shows === "watchdog" || shows === "anr"))
      return this.times[shows].some((time) => Math.abs(elapsed(time, loggedAt) ?? 0) <= BLOCK_WITHIN_MS);
    if (shows === "watchdog") return this.subjects.some((subject) => subject.includes(about?.trim() ?? ""));
    if (shows === "anr") return about ? this.processes.has(about) || this.processes.has(null) : this.processes.size > 0;
    return about !== undefined && this.stackFacts.has(about) && !(shows === "thread" && wasSkipped);
  }
}

export class UnreadHangs {
  private readonly byFile = new Map<string, Map<string, UnreadMark>>();
  /** The last record under the Watchdog's tag that began an exception, while its frames go on. */
  private exception: LogRecord | null = null;

  /** Takes a line that no reader took. `content` may be a log record's message, or a stretch of a very long line. */
  check(at: Quote, content: string, wasSkipped = false): void {
    const mark = hangMarkIn(content) && hangMarkIn(withoutCode(content));
    if (!mark) return;
    const from = Math.max(0, mark.index - LONGEST_QUOTE / 4);
    const text = at.text.length <= LONGEST_QUOTE ? at.text : content.slice(from, from + LONGEST_QUOTE);
    this.hold(`${mark.about} ${wasSkipped}`, { ...mark, at: { ...at, text }, wasSkipped });
  }

  /** Takes a log record that no reader took, and that may be left of a block whose first lines are lost. */
  checkBlockLine(record: LogRecord): void {
    const message = record.message.trim();
    const shows = blockShownBy(record.tag, record.level, message);
    if (record.tag === "Watchdog" && !shows) this.exception = STARTS_EXCEPTION.test(message) ? record : null;
    if (!shows || (shows === "watchdog" && this.exception?.pid === record.pid)) return;
    const at = { ...record, text: record.text.slice(0, LONGEST_QUOTE) };
    const minute = record.time && Math.floor(record.time.ms / MINUTE);
    this.hold(`block ${minute}`, { shows, about: undefined, index: 0, at, wasSkipped: false, loggedAt: record.time });
  }

  /** Of marks that are alike, by what they show and by `likeness`, the first is enough. */
  private hold(likeness: string, mark: UnreadMark): void {
    const { file, line, text } = mark.at;
    const marks = this.byFile.get(file) ?? new Map<string, UnreadMark>();
    this.byFile.set(file, marks);
    const key = `${mark.shows} ${likeness}`;
    if (marks.has(key) || marks.size >= MOST_HELD_A_FILE) return;
    marks.set(key, { ...mark, at: { file, line: lineInFile(line), text } });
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
    return [...this.byFile.values()].flatMap((marks) => {
      const unread = [...marks.values()].filter((mark) => !read().isEchoedBy(mark));
      const firstOfEach = [...groupBy(unread, ({ shows }) => shows).values()].flatMap((own) => own.slice(0, 1));
      return firstOfEach.slice(0, MOST_TOLD_A_FILE).map(({ at, shows }) => ({
        kind: "unread-hang" as const,
        ...at,
        message: `the input may hold a hang that could not be read: this line looks like ${LOOKS_LIKE[shows]}`,
      }));
    });
  }
}

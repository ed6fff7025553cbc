import { TRACE_LINE } from "../../grammars/stack/tokens.js";
import { BLOCK_LINE_STARTS, MARKED_LOG_STARTS } from "../log-lines/hang-marks.js";
import type { LogRecord } from "../model/log.js";
import { type Line, quoteOf } from "../model/source.js";
import { BugreportSections, isReadWhole, type Section } from "./bugreport.js";
import type { ParseContext } from "./context.js";
import { DropboxEntries } from "./dropbox.js";
import { BINDER_FILLER, STATISTICS_FILLER } from "./filler.js";
import type { LineReader } from "./importer.js";
import { LINE_IMPORTERS } from "./importers.js";
import { bareRecord, parseLogLine } from "./logcat/formats.js";
import { LogReader } from "./logcat/reader.js";
import { logLinesWithin } from "./logcat/run-together.js";
import { WordedTriggers } from "./logcat/worded-triggers.js";
import { RemarkReader } from "./remarks.js";
import { SectionEvidence } from "./section-evidence.js";
import type { ThreadRun } from "./traces/thread-run.js";
import type { LinePrefix } from "./wrappers/line-prefix.js";

/** Most of a dump, and nothing else. */
const THREAD_BODY_LINE = /^(?:\| |at \S|(?:native: )?#\d+ +pc |kernel: )/;
/** A quarter of a bugreport's dumps are blank lines and the runtime's statistics, such as `Total GC time: 2s`. */
const STATISTIC = /^(?:$|\(?[A-Z][a-z]|(?:young )?concurrent )/;
/** Each costs a try at every format, so gigabytes of them would take an hour. */
const MOST_FOREIGN_LINES = 2_000_000;
const LOG_STARTS = [
  ...LINE_IMPORTERS.flatMap(({ logStarts }) => logStarts ?? []),
  ...MARKED_LOG_STARTS,
  ...BLOCK_LINE_STARTS,
];

/** Hands each line of a file to the first importer that takes it. Forms may mix freely, as they do in pastes. */
export class Dispatcher {
  readonly log: LogReader;
  readonly sections: BugreportSections;
  hasGivenUp = false;
  private readonly worded: WordedTriggers;
  private readonly dropbox: DropboxEntries;
  private readonly remarks: RemarkReader;
  private evidence: SectionEvidence;
  private readers: LineReader[] = [];
  /** The reader that is in the middle of its form. */
  private open: LineReader | null = null;
  /** The latest run of lines that no reader took. */
  private readonly foreign = { first: 0, last: -1 };

  constructor(
    private readonly context: ParseContext,
    private readonly prefix: LinePrefix,
  ) {
    this.log = new LogReader(context, LOG_STARTS, () => this.evidence.endPaste());
    this.worded = new WordedTriggers(context, this.log, (record, heading) =>
      this.evidence.traces.addReason({ ...quoteOf(record), content: record.message }, heading),
    );
    this.remarks = new RemarkReader(context);
    this.sections = new BugreportSections(context, (section) => {
      this.dropbox.leave();
      this.enter(section);
    });
    this.evidence = this.start(this.sections.current);
    this.dropbox = new DropboxEntries(context, this.evidence.head, () => this.enter(this.sections.current).head);
  }

  get isInDump(): boolean {
    return this.evidence.traces.isInBlock;
  }

  /** Whether a log line that matches no rule may be passed over. */
  get canSkim(): boolean {
    const isWanted = this.dropbox.wantsEveryLine || this.worded.mayGoOn || this.open !== null;
    return this.sections.current.holds === "anything" && this.log.canSkim && !isWanted;
  }

  /** Whether threads may be handed over in runs: in a routine dump, which comes as the device printed it. */
  get takesRuns(): boolean {
    const { sections, log } = this;
    return (
      sections.current.origin === "routine" && this.isInDump && !this.open && !log.isInMessage && !this.prefix.isKnown
    );
  }

  /** The runs of lines that mean nothing where the readers now are. */
  get filler(): RegExp | null {
    if (this.takesRuns) return STATISTICS_FILLER;
    return this.sections.current.holds === "binder" && !this.prefix.isKnown ? BINDER_FILLER : null;
  }

  addRun(run: ThreadRun): void {
    this.evidence.traces.addRun(run);
  }

  add(line: Line): void {
    this.route(line);
    if (this.log.endsAnrReport(line)) this.evidence.traces.expectStack();
  }

  private route(line: Line): void {
    const peeled = this.prefix.peel(line);
    if (this.addRunTogether(peeled) || this.worded.addUnderLabel(peeled) || this.take(peeled)) return;
    if (!this.prefix.learn(line)) this.passOver(peeled);
    else if (!this.take(this.prefix.peel(line))) this.passOver(line);
  }

  close(): void {
    this.finish();
    this.log.close();
    this.worded.close();
    this.remarks.close();
    this.sections.close();
  }

  /** A device's own dumps and skipped sections come as they were printed. */
  private get mayBeRewritten(): boolean {
    const section = this.sections.current;
    return isReadWhole(section) && section.origin !== "routine";
  }

  private addRunTogether(line: Line): boolean {
    const parts = this.mayBeRewritten && !THREAD_BODY_LINE.test(line.content) ? logLinesWithin(line.content) : [];
    if (parts.length === 0) return false;
    this.context.warn(line, "several lines of a log were run together here, and have been parted", "restored");
    for (const content of parts) if (!this.take({ ...line, content })) this.passOver({ ...line, content });
    return true;
  }

  private offerWords(record: LogRecord): boolean {
    return this.mayBeRewritten && this.worded.add(record);
  }

  /** Returns false for a line that was to be read, and that no reader knew. */
  private take(line: Line): boolean {
    const { isInDump, log, open } = this;
    if (isInDump && !open && !log.isInMessage && THREAD_BODY_LINE.test(line.content)) {
      this.evidence.traces.add(line);
      return true;
    }
    if (this.sections.add(line)) return true;
    const section = this.sections.current;
    const isRemark = this.remarks.add(line, section);
    if (!isReadWhole(section)) {
      const logged = section.isUnreadLog && parseLogLine(line);
      if (logged && this.worded.add(logged.record)) return true;
      if (!this.offer(line) && !isRemark) this.context.unread.check(line, line.content, true);
      return true;
    }
    const isStatistic =
      isInDump && section.origin === "routine" && STATISTIC.test(line.content) && !TRACE_LINE.test(line.content);
    if (!isStatistic && (this.dropbox.add(line, isInDump, log.isInMessage || open !== null) || this.offer(line)))
      return true;
    if (isRemark) this.evidence.traces.pass(line);
    return isRemark;
  }

  private offer(line: Line): boolean {
    const { open } = this;
    const taker = open?.add(line) ? open : this.readers.find((reader) => reader !== open && reader.add(line));
    if (taker?.isOpen) this.open = taker;
    else if (!this.open?.isOpen) this.open = null;
    return taker !== undefined;
  }

  private offerLogged(record: LogRecord): boolean {
    let line: Line | undefined;
    for (const reader of this.readers) {
      if (!reader.addLogged) continue;
      line ??= { file: record.file, line: record.line, text: record.text, content: record.message.trim() };
      if (!reader.addLogged(line, record)) continue;
      if (reader.isOpen) this.open = reader;
      return true;
    }
    return false;
  }

  private start(section: Section): SectionEvidence {
    const { context, log } = this;
    const evidence = new SectionEvidence(context, section);
    const scope = {
      context,
      evidence,
      log,
      offerLogged: (record: LogRecord) => this.offerLogged(record),
      offerWords: (record: LogRecord) => this.offerWords(record),
    };
    const present = LINE_IMPORTERS.filter(
      ({ isBinder }) => isReadWhole(section) || (isBinder && section.holds === "binder"),
    );
    this.readers = present.map((importer) => importer.open(scope));
    return evidence;
  }

  private finish(): void {
    for (const reader of this.readers) reader.close?.();
    this.open = null;
    this.evidence.close();
  }

  private enter(section: Section): SectionEvidence {
    this.finish();
    this.log.endMessage();
    this.log.previousBoot = section.previousBoot;
    this.evidence = this.start(section);
    return this.evidence;
  }

  private passOver(line: Line): void {
    if (!this.evidence.traces.pass(line) && !this.offerWords(bareRecord(line, null)))
      this.context.unread.check(line, line.content);
    if (line.line > this.foreign.last + 1) this.foreign.first = line.line;
    this.foreign.last = line.line;
    if (line.line - this.foreign.first < MOST_FOREIGN_LINES) return;
    this.hasGivenUp = true;
    this.context.warn(
      line,
      `stopped reading after ${MOST_FOREIGN_LINES} lines in a row of no known format`,
      "unopened",
    );
  }
}

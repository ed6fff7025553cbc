import { append } from "../../base/collections.js";
import { elapsed, isWithin, MINUTE, SECOND } from "../../base/time.js";
import { respelledSubject } from "../../log-lines/subject-words.js";
import { isTrigger, isWatchdogTrigger, LOG_LINES, type LogEventKind } from "../../log-lines/table.js";
import { type LogEvent, type LogRecord, newAnrFacts } from "../../model/log.js";
import type { Line } from "../../model/source.js";
import type { ParseContext } from "../context.js";
import { anrEventFacts, anrReport, OpenBlock } from "./blocks.js";
import { classify, classifyKernelText, eventOf, WATCHED } from "./classify.js";
import { TriggerFolds } from "./folds.js";
import { bareRecord, type ParsedLogLine } from "./formats.js";
import { KillRemnants } from "./kill-remnants.js";
import { KillStacks } from "./kill-stacks.js";
import { RecentLines } from "./recent.js";
import type { LogStart } from "./rotation.js";
import { Skimmer } from "./skimmer.js";

const KEPT_BEFORE_TRIGGER = 400;
const KEPT_AT_END = 2000;
/** How many records at the start of a file may be the rest of the block that ended the file before. */
const RECORDS_IN_START = 200;
/** The driver's or daemon's name before a colon, which serves as a tag. */
const KERNEL_TAG = /^([\w.-]{1,32}): /;
const ACTIVITY_WINDOW_MS = 3 * MINUTE;
const ACTIVITY_SPACING_MS = 2 * SECOND;

/** Turns the records of one file into events, and keeps nothing of the rest. */
export class LogReader {
  readonly recent: RecentLines;
  readonly skimmer: Skimmer;
  /** The record whose message goes on in lines with no prefix. */
  continued: ParsedLogLine | null = null;
  /** Whether the lines are from before the last reboot. */
  previousBoot = false;
  private block: OpenBlock | null = null;
  private folds: TriggerFolds | null = null;
  /** The block of the last kill, until its farewell. */
  private kill: OpenBlock | null = null;
  private readonly remnants = new KillRemnants();
  private readonly start: LogStart = { records: [] };
  private isAtStart = true;
  private hasTrigger = false;
  private readonly pending = new Map<LogEventKind, LogEvent[]>();
  private dropped = 0;

  /** `otherStarts` are the messages at which skimming stops for the sake of other readers. */
  constructor(
    private readonly context: ParseContext,
    otherStarts: readonly string[] = [],
    private readonly onTrigger: () => void = () => {},
  ) {
    this.skimmer = new Skimmer({ ...WATCHED, looseStarts: [...WATCHED.looseStarts, ...otherStarts] });
    this.recent = new RecentLines(context.file);
  }

  /** Whether a line that matches no rule may be passed over. */
  get canSkim(): boolean {
    return this.block === null && this.folds === null && !this.isAtStart;
  }

  /** Whether a tag that stands with no other prefix is one that a rule or the open block knows. */
  expects(tag: string): boolean {
    return tag === this.block?.event.tag || WATCHED.tags.includes(tag);
  }

  get isInBlock(): boolean {
    return this.block !== null;
  }

  /** Whether this line was the last so far of an ANR's report. */
  endsAnrReport({ line }: Line): boolean {
    return this.block?.event.kind === "anr-report" && this.block.last.line === line;
  }

  /** Whether a line with no prefix may belong to the log. */
  get isInMessage(): boolean {
    return this.block !== null || this.continued !== null;
  }

  notePrefix(parsed: ParsedLogLine): void {
    this.continued = parsed.format === "long" || parsed.format === "studio" ? parsed : null;
    this.skimmer.learn(parsed);
  }

  endMessage(): void {
    this.block = null;
    this.continued = null;
  }

  /** Returns whether the record meant anything. */
  add(record: LogRecord): boolean {
    if (record.pid !== null) this.recent.add(record.pid, record.line, record, 0, 0);
    if (this.isAtStart && record.time) this.isAtStart = this.start.records.push(record) < RECORDS_IN_START;
    if (this.folds?.add(record) || this.addToBlock(record)) return true;
    this.folds = null;
    if (this.block?.hasLapsed) this.block = null;
    const event = classify(record);
    const remnant = event ? null : this.remnants.add(record);
    if (event) this.addEvent(event);
    else if (remnant) this.addRemnant(record, remnant);
    return event !== null || remnant !== null;
  }

  /** Takes a line that may be the rest of the trigger above. */
  addFold(line: Line): boolean {
    return this.folds?.add(bareRecord(line, null)) ?? false;
  }

  addToBlock(record: LogRecord): boolean {
    if (!this.block?.add(record)) return false;
    this.context.budget.spend("keptLines", 1, record.file);
    return true;
  }

  /** Takes the text of a kernel line, unless it is a trigger: that is a vendor's copy of a log line, on another clock. */
  addKernel(record: LogRecord): boolean {
    const [prefix = "", tag = null] = KERNEL_TAG.exec(record.message) ?? [];
    const event =
      classifyKernelText(record) ??
      (tag === null ? null : classify({ ...record, tag, message: record.message.slice(prefix.length) }));
    if (!event || isTrigger(event)) return false;
    // The uptimes of another boot cannot be set beside anything, so only how that boot ended matters.
    const isOfOtherClock = this.previousBoot && event.time?.clock === "uptime";
    if (!isOfOtherClock || LOG_LINES[event.kind].retention === "setting") this.addEvent(event);
    return true;
  }

  close(): void {
    this.context.rotatedLogs.addFile(this.start, this.block);
    this.followPid(-1);
    const last = this.pending.has("service-wait") && this.recent.last();
    if (last) this.keep([eventOf(last, "log-end")]);
    this.keepPending(KEPT_AT_END);
    if (this.dropped === 0 || !this.hasTrigger) return;
    const message = `${this.dropped} slow-message, contention and like lines far from any hang in this file were not kept`;
    this.context.capture.warnings.push({ kind: "not-kept", file: this.context.file, line: null, message });
  }

  /** Takes lines of a kill's block. Where its kill line is not in the file, `proof` stands in for that. */
  addRemnant(proof: LogRecord, records: readonly LogRecord[]): void {
    const last = this.kill?.last;
    const isOfLast = last?.pid === proof.pid || last?.pid === null || proof.pid === null;
    if (last && isOfLast && (elapsed(last.time, proof.time) ?? 0) <= MINUTE) this.block = this.kill;
    else {
      const kill = eventOf(proof, "kill");
      if (this.isAtStart) this.start.standIn = kill;
      this.addEvent(kill);
    }
    for (const record of records) this.addToBlock(record);
  }

  addEvent(event: LogEvent): void {
    if (event.kind === "goodbye" && event.tag === "Watchdog") this.addRemnant(event, this.remnants.takeFrames(event));
    else if (event.kind === "goodbye") this.context.unread.check(event, event.message);
    if (this.previousBoot) event.previousBoot = true;
    if (LOG_LINES[event.kind].retention === "plentiful") {
      this.hold(event);
      return;
    }
    this.keep([event]);
    if (event.kind === "goodbye") this.block = this.kill = null;
    if (event.kind === "goodbye" || (isTrigger(event) && event !== this.start.standIn)) this.isAtStart = false;
    if (isTrigger(event)) this.addTrigger(event);
  }

  private addTrigger(event: LogEvent): void {
    this.hasTrigger = true;
    this.onTrigger();
    this.keepPending(KEPT_BEFORE_TRIGGER);
    if (isWatchdogTrigger(event)) event.detail = respelledSubject(event.detail);
    if (isWatchdogTrigger(event) || event.kind === "anr-event") this.folds = new TriggerFolds(event);
    if (event.kind === "anr-event") event.anr = anrEventFacts(event.detail);
    else if (event.kind === "anr-report") {
      event.anr ??= newAnrFacts(event.detail);
      this.block = new OpenBlock(event, anrReport(event.anr));
    } else if (event.kind !== "input-timeout") this.keepActivity(event);
    if (event.kind === "kill") this.block = this.kill = new OpenBlock(event, new KillStacks(event, this.context.warn));
  }

  private keep(events: readonly LogEvent[]): void {
    this.context.budget.spend("keptLines", events.length, this.context.file);
    this.context.capture.events.push(...events);
  }

  private hold(event: LogEvent): void {
    append(this.pending, event.kind, event);
    const held = this.pending.get(event.kind) ?? [];
    if (held.length >= 2 * KEPT_AT_END) this.dropped += held.splice(0, KEPT_AT_END).length;
  }

  private keepPending(most: number): void {
    for (const held of this.pending.values()) this.keep(held.splice(-most));
  }

  private followPid(pid: number): void {
    const last = this.recent.follow(pid);
    if (last) this.keep([eventOf(last, "last-seen")]);
  }

  private keepActivity(trigger: LogEvent): void {
    if (trigger.pid === null) return;
    this.followPid(trigger.pid);
    if (trigger.tid === null) return;
    const newerByThread = new Map<number | null, LogRecord>();
    for (const record of this.recent.take(trigger.pid, trigger.line)) {
      const age = elapsed(record.time, trigger.time);
      if (age === null || age > ACTIVITY_WINDOW_MS) return;
      if (record.tid === trigger.tid || age < 0) continue;
      if (isWithin(elapsed(record.time, newerByThread.get(record.tid)?.time), 0, ACTIVITY_SPACING_MS)) continue;
      newerByThread.set(record.tid, record);
      if (!classify(record)) this.keep([eventOf(record, "activity")]);
    }
  }
}

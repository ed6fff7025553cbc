import { append } from "../../base/collections.js";
import { elapsed, isWithin, MINUTE, SECOND } from "../../base/time.js";
import { isTrigger, LOG_LINES, type LogEventKind } from "../../log-lines/table.js";
import type { LogEvent, LogRecord } from "../../model/log.js";
import type { ParseContext } from "../context.js";
import { anrEventFacts, anrReport, OpenBlock } from "./blocks.js";
import { classify, classifyKernelText, eventOf, WATCHED } from "./classify.js";
import type { ParsedLogLine } from "./formats.js";
import { KillStacks, STACK_HEADER } from "./kill-stacks.js";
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
    this.skimmer = new Skimmer({ tags: WATCHED.tags, starts: [...WATCHED.starts, ...otherStarts] });
    this.recent = new RecentLines(context.file);
  }

  /** Whether a line that matches no rule may be passed over. */
  get canSkim(): boolean {
    return this.block === null && !this.isAtStart;
  }

  /** Whether a tag that stands with no other prefix is one that a rule or the open block knows. */
  expects(tag: string): boolean {
    return tag === this.block?.event.tag || WATCHED.tags.includes(tag);
  }

  get isInBlock(): boolean {
    return this.block !== null;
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
    if (this.block?.add(record)) {
      this.context.budget.spend("keptLines", 1, record.file);
      return true;
    }
    if (this.block?.hasLapsed) this.block = null;
    const event = classify(record);
    if (event) this.addEvent(event);
    else if (record.tag === "Watchdog" && STACK_HEADER.test(record.message)) this.addStandInKill(record);
    else return false;
    return true;
  }

  /** Takes the text of a kernel line. A trigger there is a vendor's copy of a log line, on another clock. */
  addKernel(record: LogRecord): void {
    const [prefix = "", tag = null] = KERNEL_TAG.exec(record.message) ?? [];
    const event =
      classifyKernelText(record) ??
      (tag === null ? null : classify({ ...record, tag, message: record.message.slice(prefix.length) }));
    if (!event || isTrigger(event)) {
      this.context.unread.check(record, record.message);
      return;
    }
    // The uptimes of another boot cannot be set beside anything, so only how that boot ended matters.
    const isOfOtherClock = this.previousBoot && event.time?.clock === "uptime";
    if (!isOfOtherClock || LOG_LINES[event.kind].retention === "setting") this.addEvent(event);
  }

  close(): void {
    this.context.rotatedLogs.addFile(this.start, this.block);
    this.followPid(-1);
    this.keepPending(KEPT_AT_END);
    if (this.dropped === 0 || !this.hasTrigger) return;
    const message = `${this.dropped} slow-message, contention and like lines far from any hang in this file were not kept`;
    this.context.capture.warnings.push({ kind: "not-kept", file: this.context.file, line: null, message });
  }

  /** For an excerpt that starts below the kill line. */
  private addStandInKill(heading: LogRecord): void {
    const kill = eventOf(heading, "kill");
    if (this.isAtStart) this.start.standIn = kill;
    this.addEvent(kill);
    this.block?.add(heading);
  }

  private addEvent(event: LogEvent): void {
    if (this.previousBoot) event.previousBoot = true;
    if (LOG_LINES[event.kind].retention === "plentiful") {
      this.hold(event);
      return;
    }
    this.keep([event]);
    if (event.kind === "goodbye") {
      // It proves a kill, even where the kill line is lost.
      this.context.unread.check(event, event.message);
      this.block = null;
    }
    if (event.kind === "goodbye" || (isTrigger(event) && event !== this.start.standIn)) this.isAtStart = false;
    if (isTrigger(event)) this.addTrigger(event);
  }

  private addTrigger(event: LogEvent): void {
    this.hasTrigger = true;
    this.onTrigger();
    this.keepPending(KEPT_BEFORE_TRIGGER);
    if (event.kind === "anr-event") event.anr = anrEventFacts(event.detail);
    else if (event.kind === "anr-report") this.block = new OpenBlock(event, anrReport(event));
    else if (event.kind !== "input-timeout") this.keepActivity(event);
    if (event.kind === "kill") this.block = new OpenBlock(event, new KillStacks(event, this.context.warn));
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

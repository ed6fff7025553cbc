import { append } from "../../base/collections.js";
import { elapsed, isWithin, MINUTE, SECOND } from "../../base/time.js";
import { isTrigger, LOG_LINES, type LogEventKind } from "../../log-lines/table.js";
import type { LogEvent, LogRecord } from "../../model/log.js";
import type { ParseContext } from "../context.js";
import { anrEventFacts, anrReport, type Block, killStacks, STACK_HEADER } from "./blocks.js";
import { classify, eventOf } from "./classify.js";
import type { ParsedLogLine } from "./formats.js";
import { RecentLines } from "./recent.js";
import { Skimmer } from "./skimmer.js";

const KEPT_BEFORE_TRIGGER = 400;
const KEPT_AT_END = 2000;
/** How many foreign records may fall inside a block. */
const BLOCK_PATIENCE = 200;
const ACTIVITY_WINDOW_MS = 3 * MINUTE;
const ACTIVITY_SPACING_MS = 2 * SECOND;

/** Turns the records of one file into events, and keeps nothing of the rest. */
export class LogReader {
  readonly recent: RecentLines;
  readonly skimmer: Skimmer;
  /** The record whose message goes on in lines with no prefix. */
  continued: ParsedLogLine | null = null;
  private block: Block | null = null;
  private patience = 0;
  private readonly pending = new Map<LogEventKind, LogEvent[]>();
  private dropped = 0;

  /** `otherStarts` are the messages at which skimming stops for the sake of other readers. */
  constructor(
    private readonly context: ParseContext,
    otherStarts: readonly string[] = [],
  ) {
    this.skimmer = new Skimmer(otherStarts);
    this.recent = new RecentLines(context.file);
  }

  /** While this holds, every line must be parsed. */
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
    if (this.block?.add(record)) {
      this.patience = BLOCK_PATIENCE;
      this.context.budget.spend("keptLines", 1, record.file);
      return true;
    }
    if (this.block && --this.patience <= 0) this.block = null;
    const event = classify(record);
    if (event) this.addEvent(event);
    else if (record.tag === "Watchdog" && STACK_HEADER.test(record.message)) {
      // An excerpt that starts below the kill line.
      this.addEvent(eventOf(record, "kill"));
      this.block?.add(record);
    }
    return event !== null;
  }

  close(): void {
    this.followPid(-1);
    this.keepPending(KEPT_AT_END);
    if (this.dropped === 0) return;
    const message = `${this.dropped} slow-message, contention and like lines far from any hang in this file were not kept`;
    this.context.capture.warnings.push({ kind: "not-kept", file: this.context.file, line: null, message });
  }

  private addEvent(event: LogEvent): void {
    if (LOG_LINES[event.kind].retention === "plentiful") {
      this.hold(event);
      return;
    }
    this.keep([event]);
    if (isTrigger(event)) this.keepPending(KEPT_BEFORE_TRIGGER);
    if (event.kind === "anr-event") event.anr = anrEventFacts(event.detail);
    else if (event.kind === "anr-report") this.startBlock(anrReport(event));
    else if (event.kind === "goodbye") this.block = null;
    else if (isTrigger(event)) this.keepActivity(event);
    if (event.kind === "kill") this.startBlock(killStacks(event));
  }

  private keep(events: readonly LogEvent[]): void {
    this.context.budget.spend("keptLines", events.length, this.context.file);
    this.context.capture.events.push(...events);
  }

  private startBlock(block: Block): void {
    this.block = block;
    this.patience = BLOCK_PATIENCE;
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

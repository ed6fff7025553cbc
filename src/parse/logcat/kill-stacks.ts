// The stacks after a kill line. Up to Android 8.1 each is headed by its checker's description, not its thread.
//
//   *** WATCHDOG KILLING SYSTEM PROCESS: Blocked in handler on main thread (main)
//   main annotated stack trace:
//       at a.b.Service.call(Service.java:10)
//       - waiting to lock <0x0a1b2c3d> (a java.lang.Object)

import { placedLockNote } from "../../../grammars/frames.js";
import { LOOKS_LIKE_STACK_LINE, readAnyStackLine } from "../../../grammars/stack/any-line.js";
import { parseSubject } from "../../../grammars/subject.js";
import { looseWords } from "../../log-lines/loose-words.js";
import { newDump, newThread, type ProcessDump, type Thread } from "../../model/dump.js";
import { newFrame } from "../../model/frame.js";
import type { LogEvent, LogRecord } from "../../model/log.js";
import { type Line, type Quote, quoteOf } from "../../model/source.js";
import type { ParseContext } from "../context.js";
import { reportUnread, UNNAMED } from "../traces/threads.js";
import { type Block, isUnclosed } from "./blocks.js";

export const STACK_HEADER = looseWords(String.raw`^(\S.{0,80}?)(?: annotated|(?=\s)) stack trace[:\uff1a]$`);
const REST_OF_HEADER = /^(?:(?:annotated )?stack )?trace:$/;
/** A lock note that stops before the type of its object. */
const BROKEN_LOCK_NOTE = /^- (?:waiting(?: to(?: lock)?| on)?|locked)(?: <\w+>)?$/;
const FRAME_OR_NOTE = /^(?:at )?[\w$]+\.[\w$.<>-]+\(|^- \w/;
const OUTERMOST_FRAME = /\.(?:ZygoteInit\.main|ServiceThread\.run)$/;
const EXCEPTION = /^(?:Caused by: )?[\w.$]+(?:Exception|Error)\b/;

function isBroken(content: string): boolean {
  return BROKEN_LOCK_NOTE.test(content) || (FRAME_OR_NOTE.test(content) && isUnclosed(content));
}

function lettersOf(name: string): string {
  return name.toLowerCase().replaceAll(" ", "");
}

export class KillStacks implements Block {
  private readonly dump: ProcessDump;
  private thread: Thread | undefined;
  /** Whether stacks have had no heading so far, and so are named from the subject. */
  private isGuessing = true;

  private above = "";
  /** The start of a broken line, and how much the thread had before it. */
  private broken: { line: Line; isRead: boolean; frames: number; locks: number } | null = null;
  /** The last line that belonged to a stack or headed one. */
  private lastLine: number;

  constructor(
    private readonly kill: LogEvent,
    private readonly warn: ParseContext["warn"],
  ) {
    this.lastLine = kill.line;
    this.dump = { ...newDump("log", kill), pid: kill.pid, name: "system_server", time: kill.time };
  }

  add(record: LogRecord): boolean {
    const { kill, dump } = this;
    const content = record.message.trim();
    const line = { ...quoteOf(record), content };
    const isTagged = record.tag !== null;
    if (!this.takeBroken(line, isTagged) && !this.take(line, isTagged)) return false;
    this.lastLine = record.line;
    // The rest of a block may be in the next file of a rotated log.
    if (record.file === kill.file) dump.span.last = Math.max(dump.span.last, record.line);
    if (record.file === kill.file) dump.span.first = Math.min(dump.span.first, record.line);
    dump.framing.push(quoteOf(record), ...(record.prefix ? [record.prefix] : []));
    return true;
  }

  /**
   * Takes the parts of a line that a narrow page broke. The block may end after any part, so each is read at once, and
   * read anew with the next.
   */
  private takeBroken(line: Line, isTagged: boolean): boolean {
    const { broken, thread } = this;
    this.broken = null;
    if (!thread) return false;
    const goesOn = broken !== null && !isTagged && !readAnyStackLine(line.content)?.isSure;
    if (goesOn) {
      thread.java.length = broken.frames;
      thread.locks.length = broken.locks;
    } else if (broken && !broken.isRead) this.skip(broken.line);
    const whole = goesOn ? { ...broken.line, content: `${broken.line.content} ${line.content}` } : line;
    if (!isBroken(whole.content)) return goesOn && (this.take(whole, true) || this.skip(whole));
    const isRead = readAnyStackLine(whole.content) !== null;
    this.broken = { line: whole, isRead, frames: thread.java.length, locks: thread.locks.length };
    if (isRead) return this.take(whole, true);
    // The frame above a lost lock note must not pass for work.
    if (whole.content.startsWith("- waiting")) reportUnread(thread, whole, () => {});
    return true;
  }

  private take(line: Line, isTagged: boolean): boolean {
    const { content } = line;
    const heading = this.headingIn(content, isTagged);
    this.above = content;
    if (heading || EXCEPTION.test(content)) {
      this.isGuessing = false;
      this.thread = heading ? this.startThread(heading, line) : undefined;
      return heading !== undefined;
    }
    if (STACK_HEADER.test(content)) return true;
    const isNext = isTagged || line.line - this.lastLine <= 1;
    const found = readAnyStackLine(content);
    if (!found || !(found.isSure || isNext)) return isNext && LOOKS_LIKE_STACK_LINE.test(content) && this.skip(line);
    const { frame, lock } = found;
    if (this.isGuessing) this.guessThread(line, frame?.symbol ?? "");
    const { thread } = this;
    if (frame) thread?.[frame.kind].push(newFrame(line, frame));
    if (lock) thread?.locks.push(placedLockNote(line, lock, thread.java.length - 1));
    if (thread && line.file === thread.header.file) thread.lastLine = line.line;
    return thread !== undefined;
  }

  /** The thread that a heading names. People write "the stack trace:" too, but not under the Watchdog's tag. */
  private headingIn(content: string, isTagged: boolean): string | undefined {
    const whole = REST_OF_HEADER.test(content) ? `${this.above} ${content}` : content;
    const heading = STACK_HEADER.exec(whole)?.[1];
    if (heading === undefined) return undefined;
    const checker = parseSubject(this.kill.detail).find(({ description, thread }) =>
      [description, thread].some((name) => lettersOf(name) === lettersOf(heading)),
    );
    return checker?.thread ?? (isTagged || /annotated|^\S+ thread /i.test(whole) ? heading : undefined);
  }

  private skip(line: Line): true {
    if (this.thread) reportUnread(this.thread, line, this.warn);
    else this.warn(line, "could not read this line as a frame");
    return true;
  }

  private startThread(name: string, header: Quote): Thread {
    const thread = newThread(name, quoteOf(header));
    this.name(thread, name);
    this.dump.threads.push(thread);
    this.kill.stacks = this.dump;
    return thread;
  }

  private name(thread: Thread, name: string): void {
    thread.name = name;
    thread.sysTid = name === "main" ? this.kill.pid : null;
  }

  /** The stacks come in the order of the subject, unless a frame shows that some were left out. */
  private guessThread(line: Line, symbol: string): void {
    const isAtNextStack = OUTERMOST_FRAME.test(this.thread?.java.at(-1)?.symbol ?? "");
    const showsMain = symbol.startsWith("com.android.server.SystemServer.");
    const showsMonitor = symbol.endsWith("Watchdog$HandlerChecker.run");
    if (this.thread && !isAtNextStack && !showsMain && !showsMonitor) return;
    const unseen = parseSubject(this.kill.detail).filter(
      ({ thread }) => !this.dump.threads.some(({ name }) => name === thread),
    );
    const hasNoSubject = this.kill.detail === "";
    if (!this.thread || isAtNextStack) {
      const name = hasNoSubject ? UNNAMED : unseen[0]?.thread;
      this.thread = name === undefined ? undefined : this.startThread(name, line);
      if (this.thread && hasNoSubject) this.thread.isNameGuessed = true;
    }
    const shown = unseen.find(({ thread, monitor }) => (showsMain && thread === "main") || (showsMonitor && monitor));
    const name = hasNoSubject && showsMain ? "main" : shown?.thread;
    if (this.thread && name) this.name(this.thread, name);
  }
}

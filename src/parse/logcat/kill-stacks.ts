// The stacks after a kill line. Up to Android 8.1 each is headed by its checker's description, not its thread.
//
//   *** WATCHDOG KILLING SYSTEM PROCESS: Blocked in handler on main thread (main)
//   main annotated stack trace:
//       at a.b.Service.call(Service.java:10)
//       - waiting to lock <0x0a1b2c3d> (a java.lang.Object)

import { frameAt, lockNoteAt, readJavaFrame } from "../../../grammars/frames.js";
import { parseSubject } from "../../../grammars/subject.js";
import { continuesSubject, joinedSubject } from "../../log-lines/subject-folds.js";
import { newDump, newThread, type ProcessDump, type Thread } from "../../model/dump.js";
import type { LogEvent, LogRecord } from "../../model/log.js";
import { type Line, type Quote, quoteOf } from "../../model/source.js";
import type { Block } from "./blocks.js";

export const STACK_HEADER = /^(\S.{0,80}?)(?: annotated)? stack trace:$/;
/** Pastes turn the dash into a bullet, or lose it. */
const LOCK_NOTE = /^(?:[-*•–—] ?)?((?:waiting (?:to lock|on|for lock)|sleeping on|locked) .*)/;
const FRAME_WITHOUT_AT = /^[\w$]+(?:\.[\w$<>-]+){2,}\([^()]*\)$/;
const OUTERMOST_FRAME = /\.(?:ZygoteInit\.main|ServiceThread\.run)\(/;
const EXCEPTION = /^(?:Caused by: )?[\w.$]+(?:Exception|Error)\b/;

export class KillStacks implements Block {
  private readonly dump: ProcessDump;
  private thread: Thread | undefined;
  /** Whether stacks have had no heading so far, and so are named from the subject. */
  private isGuessing = true;

  constructor(private readonly kill: LogEvent) {
    this.dump = { ...newDump("log", kill), pid: kill.pid, name: "system_server", time: kill.time };
  }

  add(record: LogRecord): boolean {
    const { kill, dump } = this;
    const content = record.message.trim();
    if (dump.threads.length === 0 && continuesSubject(kill.detail, content)) {
      kill.detail = joinedSubject(kill.detail, content);
      return true;
    }
    if (!this.take({ ...quoteOf(record), content })) return false;
    // The rest of a block may be in the next file of a rotated log.
    if (record.file === kill.file) dump.span.last = record.line;
    dump.framing.push(quoteOf(record), ...(record.prefix ? [record.prefix] : []));
    return true;
  }

  private take(line: Line): boolean {
    const { content } = line;
    const heading = STACK_HEADER.exec(content)?.[1];
    if (heading || EXCEPTION.test(content)) {
      this.isGuessing = false;
      const checker = parseSubject(this.kill.detail).find(({ description }) => description === heading);
      this.thread = heading ? this.startThread(checker?.thread ?? heading, line) : undefined;
      return heading !== undefined;
    }
    const note = LOCK_NOTE.exec(content)?.[1];
    if (!note && !content.startsWith("at ") && !FRAME_WITHOUT_AT.test(content)) return false;
    if (this.isGuessing) this.guessThread(line);
    const { thread } = this;
    if (note) thread?.locks.push(lockNoteAt({ ...line, content: `- ${note}` }, thread.java.length - 1));
    else thread?.java.push(frameAt({ ...line, content: content.replace(/^(?:at )?/, "at ") }, readJavaFrame));
    return thread !== undefined;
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
  private guessThread(line: Line): void {
    const isAtNextStack = OUTERMOST_FRAME.test(this.thread?.java.at(-1)?.spelling ?? "");
    const showsMain = line.content.includes("com.android.server.SystemServer.");
    const showsMonitor = line.content.includes("Watchdog$HandlerChecker.run");
    if (this.thread && !isAtNextStack && !showsMain && !showsMonitor) return;
    const unseen = parseSubject(this.kill.detail).filter(
      ({ thread }) => !this.dump.threads.some(({ name }) => name === thread),
    );
    if (!this.thread || isAtNextStack) this.thread = unseen[0] && this.startThread(unseen[0].thread, line);
    const shown = unseen.find(({ thread, monitor }) => (showsMain && thread === "main") || (showsMonitor && monitor));
    if (this.thread && shown) this.name(this.thread, shown.thread);
  }
}

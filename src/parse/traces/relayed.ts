// A thread dump that some program wrote to the log line by line, under any tag and behind any label.
//
//   05-14 11:08:00.317  6402  6440 W Reporter: [trace] "main" prio=5 tid=1 Blocked

import { TRACE_LINE } from "../../../grammars/stack/tokens.js";
import type { LogRecord } from "../../model/log.js";
import type { Line } from "../../model/source.js";
import type { ImportScope, LineImporter, LineReader } from "../importer.js";
import { isSourceCode } from "../logcat/surroundings.js";
import { patternOf } from "../wrappers/prefix-pattern.js";

const DUMP_MARK =
  /(?<process>-{5} pid \d+ at )|"[^"]{1,100}" (?:daemon )?prio=\d+ tid=\d+ (?<state>[A-Z]\w+)|waiting to lock .{0,300} held by thread \d/;
const RUNTIME_TAG = /^(?:art|dalvikvm|zygote(?:64)?|DEBUG|libc)$/;
const RUNTIME_LABEL = /\.(?:cc|h):\d+\]/;
/** Other writers' records and the runtime's statistics fall between the lines that are read. */
const MOST_RECORDS_BETWEEN = 500;

interface Relay {
  writer: LogRecord;
  label: RegExp;
  /** The lines until a Java thread has a body. Crash handlers log native dumps under the same header, and those are dropped. */
  held: Line[] | null;
}

function isThreadHeader({ content }: Line): boolean {
  return DUMP_MARK.exec(content)?.groups?.state !== undefined;
}

/** A runtime that aborts, or warns of a misuse, logs its threads too. */
function isRuntimesOwn({ level, tag }: LogRecord, label: string): boolean {
  return level === "F" || level === "A" || RUNTIME_TAG.test(tag ?? "") || RUNTIME_LABEL.test(label);
}

class RelayedDumpReader implements LineReader {
  private relay: Relay | null = null;
  private recordsBetween = 0;

  constructor(private readonly scope: ImportScope) {}

  get isOpen(): boolean {
    return this.relay !== null;
  }

  add(): boolean {
    return false;
  }

  addLogged(line: Line, record: LogRecord): boolean {
    if (this.relay && ++this.recordsBetween > MOST_RECORDS_BETWEEN) this.close();
    const { relay } = this;
    const isOfWriter = record.pid === relay?.writer.pid && record.tag === relay.writer.tag;
    const label = isOfWriter && relay.label.exec(line.content);
    if (!label) return this.start(line, record);
    return this.addToDump(relay, { ...line, content: line.content.slice(label[0].length).trim() });
  }

  close(): void {
    const { relay, scope } = this;
    if (relay && !relay.held) scope.evidence.traces.flush();
    for (const line of relay?.held?.filter(isThreadHeader) ?? []) scope.context.unread.check(line, line.content);
    this.relay = null;
  }

  private start(line: Line, writer: LogRecord): boolean {
    const mark = DUMP_MARK.exec(line.content);
    if (!mark) return false;
    const [label, content] = [line.content.slice(0, mark.index), line.content.slice(mark.index)];
    const { process, state } = mark.groups ?? {};
    // A thread that logs its own stack is running.
    if (!process && (isRuntimesOwn(writer, label) || state === "Runnable")) return false;
    if (!(process || state) || isSourceCode(label, content)) {
      if (!this.scope.log.isInBlock) this.scope.context.unread.check(line, line.content);
      return false;
    }
    this.close();
    this.recordsBetween = 0;
    this.relay = { writer, label: patternOf(label.trim()), held: [] };
    this.addToDump(this.relay, { ...line, content });
    return true;
  }

  private addToDump(relay: Relay, line: Line): boolean {
    const { held } = relay;
    if (!held) return this.read(line);
    if (line.content.startsWith("----- pid ")) held.length = this.recordsBetween = 0;
    const above = held.at(-1);
    held.push(line);
    if (!above || !isThreadHeader(above) || !TRACE_LINE.test(line.content)) return false;
    relay.held = null;
    this.scope.evidence.traces.flush();
    for (const each of held) this.read(each);
    return true;
  }

  private read(line: Line): boolean {
    const { evidence } = this.scope;
    const isRead = TRACE_LINE.test(line.content) ? evidence.addTraceLine(line) : evidence.traces.pass(line);
    if (isRead) this.recordsBetween = 0;
    return isRead;
  }
}

export const relayedDumpImporter: LineImporter = { open: (scope) => new RelayedDumpReader(scope) };

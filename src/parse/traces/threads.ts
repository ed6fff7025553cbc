import type { IToken } from "chevrotain";
import { frameAt, lockNoteAt, readJavaFrame, readKernelFrame, readNativeFrame } from "../../../grammars/frames.js";
import { lineOf } from "../../../grammars/line-grammar.js";
import { type ThreadNode, Token } from "../../../grammars/thread-dump.js";
import { newThread, type Thread } from "../../model/dump.js";
import { type Frame, newFrame } from "../../model/frame.js";
import { type Line, quoteOf } from "../../model/source.js";

const HEADER =
  /^"(.*)" +(?:daemon +)?(?=prio=|tid=|sysTid=)(?:prio=-?\d+ *)?(?:tid=(\d+) *((?:Timed )?\w+)?|sysTid=(\d+))?/;
const SCHEDULING = /^\| +(?:state=(\S) +)?schedstat=\( *(\d+) (\d+) (\d+) *\)(?: utm=(\d+) stm=(\d+))?/;
const CHANNEL = /^sysTid=(\d+) *(?:state=(\S) +)?(\S*)/;
const NS_PER_MS = 1e6;
const MS_PER_TICK = 10;

/** Builds threads from their lines. Most frames repeat, so each distinct one is read and stored once. */
export class ThreadBuilder {
  private readonly known = new Map<string, Frame>();

  private frame(line: Line, read: Parameters<typeof frameAt>[1]): Frame {
    const same = this.known.get(line.text);
    if (same?.spelling === line.content) return newFrame({ file: line.file, line: line.line, text: same.text }, same);
    const frame = frameAt(line, read);
    this.known.set(line.text, frame);
    return frame;
  }

  kernelFrames(tokens: readonly IToken[]): Frame[] {
    return tokens.map((token) => this.frame(lineOf(token), readKernelFrame)).filter((frame) => frame.symbol !== "");
  }

  thread(node: ThreadNode): Thread {
    const header = lineOf(node.header);
    const [, name = "", tid, state, sysTid] = HEADER.exec(header.content) ?? [];
    const thread = newThread(name, quoteOf(header));
    thread.tid = tid ? Number(tid) : null;
    thread.sysTid = sysTid ? Number(sysTid) : null;
    thread.state = state ?? null;
    for (const token of node.lines) {
      if (this.add(thread, token)) thread.lastLine = lineOf(token).line;
    }
    return thread;
  }

  add(thread: Thread, token: IToken): boolean {
    const line = lineOf(token);
    switch (token.tokenType) {
      case Token.JavaFrame:
        thread.java.push(this.frame(line, readJavaFrame));
        return true;
      case Token.Detail:
        addDetail(thread, line);
        return true;
      case Token.NativeFrame:
        thread.native.push(this.frame(line, readNativeFrame));
        return true;
      case Token.KernelFrame:
        thread.kernel.push(...this.kernelFrames([token]));
        return true;
      case Token.Lock:
        thread.locks.push(lockNoteAt(line, thread.java.length - 1));
        return true;
      default:
        return false;
    }
  }
}

function addDetail(thread: Thread, line: Line): void {
  if (line.content.startsWith("| group=") && / (?:dsCount|ucsCount)=[1-9]/.test(line.content)) {
    thread.debugSuspension = quoteOf(line);
  }
  if (line.content.startsWith("| sysTid=")) {
    thread.sysTid = Number.parseInt(line.content.slice("| sysTid=".length), 10) || null;
    return;
  }
  const match = SCHEDULING.exec(line.content);
  if (!match) return;
  const [, state, runNs, queuedNs, slices, userTicks, systemTicks] = match;
  thread.kernelState = state ?? null;
  const hasSchedstat = Number(runNs) > 0;
  if (!hasSchedstat && userTicks === undefined) return;
  thread.counters = {
    file: line.file,
    line: line.line,
    text: line.text,
    runMs: hasSchedstat ? Number(runNs) / NS_PER_MS : (Number(userTicks) + Number(systemTicks)) * MS_PER_TICK,
    queuedMs: hasSchedstat ? Number(queuedNs) / NS_PER_MS : null,
    slices: hasSchedstat ? Number(slices) : null,
  };
}

/** A Waiting Channels line, as a thread whose only frame is the kernel function that it sleeps in. */
export function channelThread(line: Line): Thread {
  const [, sysTid = "", state, symbol = ""] = CHANNEL.exec(line.content) ?? [];
  const thread = newThread(`sysTid ${sysTid}`, quoteOf(line));
  thread.sysTid = Number(sysTid);
  thread.kernelState = state ?? null;
  if (/^[A-Za-z_]/.test(symbol))
    thread.kernel.push(frameAt({ ...line, content: `kernel: ${symbol}` }, readKernelFrame));
  return thread;
}

import type { IToken } from "chevrotain";
import { frameAt, lockNoteAt, placedLockNote } from "../../../grammars/frames.js";
import { lineOf } from "../../../grammars/line-grammar.js";
import { readAnyStackLine } from "../../../grammars/stack/any-line.js";
import { ENDS_STACK } from "../../../grammars/stack/ends.js";
import { readJavaFrame } from "../../../grammars/stack/java-frame.js";
import { readKernelFrame } from "../../../grammars/stack/kernel-frame.js";
import { readNativeFrame } from "../../../grammars/stack/native-frame.js";
import { Token } from "../../../grammars/stack/tokens.js";
import { newThread, type Thread } from "../../model/dump.js";
import { type Frame, newFrame } from "../../model/frame.js";
import { type Line, quoteOf } from "../../model/source.js";
import type { ParseContext } from "../context.js";
import type { Piece, PieceLine } from "../exports/importer.js";

export const UNNAMED = "unnamed thread";
const HEADER =
  /^"(.*)" +(?:daemon +)?(?=prio=|tid=|sysTid=)(?:prio=-?\d+ *)?(?:tid=(\d+) *((?:Timed )?\w+)?|sysTid=(\d+))?/;
const SUSPENDED_BY_DEBUGGER = /^\|? *group=.* (?:dsCount|ucsCount)=[1-9]/;
const FRAME_IN_TABLE = /^\| (?:at |native:|#\d|- )/;
const SYS_TID = /^\|? *sysTid=(\d+)/;
const SCHEDULING = /^\|? *(?:state=(\S) +)?schedstat=\( *(\d+) (\d+) (\d+) *\)(?: utm=(\d+) stm=(\d+))?/;
const CHANNEL = /^sysTid=(\d+) *(?:state=(\S) +)?(\S*)/;
/** What Play's console for SDKs prints in place of an app's own frames. */
const WITHHELD_FRAME = "at <private>";
const NS_PER_MS = 1e6;
const MS_PER_TICK = 10;

type LineFate = "added" | "passed" | "unreadable";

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

  thread(token: IToken): Thread {
    const header: PieceLine = lineOf(token);
    if (header.piece?.kind === "thread") {
      const { name, tid = null, sysTid = null, state = null } = header.piece;
      return { ...newThread(name, quoteOf(header)), tid, sysTid, state };
    }
    const [, name = "", tid, state, sysTid] = HEADER.exec(header.content) ?? [];
    const thread = newThread(name, quoteOf(header));
    thread.tid = tid ? Number(tid) : null;
    thread.sysTid = sysTid ? Number(sysTid) : null;
    thread.state = state?.replace(" ", "") ?? null;
    return thread;
  }

  addLines(thread: Thread, tokens: readonly IToken[], warn: ParseContext["warn"]): void {
    for (const token of tokens) {
      const line: PieceLine = lineOf(token);
      const fate = line.piece ? addPiece(thread, line, line.piece) : this.add(thread, token);
      if (fate === "added") thread.lastLine = Math.max(thread.lastLine, line.line);
      else if (fate === "unreadable") reportUnread(thread, line, warn);
    }
  }

  private add(thread: Thread, token: IToken): LineFate {
    const line = lineOf(token);
    switch (token.tokenType) {
      case Token.JavaFrame:
        return this.addJavaFrame(thread, line);
      case Token.Detail:
        if (FRAME_IN_TABLE.test(line.content))
          return addAnySpelling(thread, { ...line, content: line.content.slice("| ".length) }) ?? "unreadable";
        addDetail(thread, line);
        return "added";
      case Token.NativeFrame:
        return addFrame(thread, this.frame(line, readNativeFrame));
      case Token.KernelFrame:
        thread.kernel.push(...this.kernelFrames([token]));
        return "added";
      case Token.Lock:
        thread.locks.push(lockNoteAt(line, thread.java.length - 1));
        return "added";
      default:
        return "passed";
    }
  }

  private addJavaFrame(thread: Thread, line: Line): LineFate {
    if (line.content === WITHHELD_FRAME) return addPiece(thread, line, { kind: "gap" });
    const isAsPrinted = line.content.indexOf(")") === line.content.length - 1;
    const frame = this.frame(line, readJavaFrame);
    return ((!isAsPrinted || frame.symbol === "") && addAnySpelling(thread, line, frame)) || addFrame(thread, frame);
  }
}

export function reportUnread(thread: Thread, line: Line, warn: ParseContext["warn"]): void {
  if (thread.java.length <= 1) thread.unreadTop ??= quoteOf(line);
  warn(line, `could not read this frame of thread "${thread.name}"`);
}

/** Adds what the general reader finds in a line, unless that is only the frame which was read already. */
function addAnySpelling(thread: Thread, line: Line, read?: Frame): LineFate | null {
  const { frame, lock } = readAnyStackLine(line.content) ?? {};
  if (!lock && (!frame || frame.symbol === read?.symbol)) return null;
  if (frame) addPiece(thread, line, { kind: "frame", frame });
  if (lock) addPiece(thread, line, { kind: "lock", lock });
  return "added";
}

export function reachesItsEnd({ java, native }: Thread): boolean {
  return ENDS_STACK.test((java.at(-1) ?? native.at(-1))?.symbol ?? "");
}

function addFrame(thread: Thread, frame: Frame): LineFate {
  if (frame.symbol === "" && frame.library === "" && frame.pc === null) return "unreadable";
  thread[frame.kind].push(frame);
  return "added";
}

function addPiece(thread: Thread, line: Line, piece: Piece): LineFate {
  switch (piece.kind) {
    case "frame":
      return addFrame(thread, newFrame(line, piece.frame));
    case "lock":
      // A wait that is named above the frames is the top frame's.
      thread.locks.push(placedLockNote(line, piece.lock, Math.max(0, thread.java.length - 1)));
      return "added";
    case "detail":
      Object.assign(thread, piece.facts);
      return "added";
    case "gap":
      // After the outermost frame it stands for other threads.
      thread.isCut ||= !reachesItsEnd(thread);
      return "added";
    default:
      return piece.kind === "lost-frame" ? "unreadable" : "passed";
  }
}

function addDetail(thread: Thread, line: Line): void {
  if (SUSPENDED_BY_DEBUGGER.test(line.content)) thread.debugSuspension = quoteOf(line);
  const sysTid = SYS_TID.exec(line.content)?.[1];
  if (sysTid) thread.sysTid = Number(sysTid) || null;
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

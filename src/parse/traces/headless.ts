// Stack lines that follow no thread header: the rest of the thread above, a stack pasted alone, or a thread whose
// header was lost.

import { type IToken, tokenMatcher } from "chevrotain";
import { lineOf } from "../../../grammars/line-grammar.js";
import { ENDS_OTHER_THREAD, ENDS_STACK, ONLY_ON_MAIN_THREAD } from "../../../grammars/stack/ends.js";
import { StackLine, Token } from "../../../grammars/stack/tokens.js";
import type { DumpNode, ThreadNode } from "../../../grammars/thread-dump.js";
import { hasStack, newThread, type Thread, userFrames } from "../../model/dump.js";
import type { LockNote } from "../../model/frame.js";
import { quoteOf } from "../../model/source.js";
import type { PieceLine } from "../exports/importer.js";
import { settleState } from "../exports/states.js";
import { FOLLOWS_EXCEPTION, FOREIGN_SOURCE, RAISES_FAULT } from "./crashes.js";
import type { DumpReading } from "./dump-reading.js";
import { reachesItsEnd, UNNAMED } from "./threads.js";

const SERVER_CODE = /^com\.android\.server\./;
/** One or two frames after prose are a quotation from the stack, not the rest of it. */
const FEWEST_FRAMES = 3;

function symbolsOf(thread: Thread): string[] {
  return userFrames(thread).map(({ symbol }) => symbol);
}

function runs(thread: Thread, pattern: RegExp): boolean {
  return symbolsOf(thread).some((symbol) => pattern.test(symbol));
}

function wantedLockOf({ locks }: Thread): LockNote | undefined {
  return locks.find(({ action }) => action === "wanted");
}

function holdsLockOf(holder: Thread, waiter: Thread): boolean {
  const wanted = wantedLockOf(waiter)?.address;
  return Boolean(wanted) && holder.locks.some(({ action, address }) => action === "locked" && address === wanted);
}

/** Articles break a stack off to explain it, and quote a thread's kernel frames apart from it. */
function continues(above: Thread, rest: Thread): boolean {
  if (above.lastLine === above.header.line && !hasStack(above)) return true;
  if (rest.sysTid !== null || rest.kernelState !== null) return false;
  if (!hasStack(rest)) return rest.kernel.length > 0 && above.kernel.length === 0;
  const last = above.java.at(-1) ?? above.native.at(-1);
  const [first] = userFrames(rest);
  if (!last || !first) return true;
  if (first.kind === "native") return last.kind === "native" && (first.number ?? 0) > (last.number ?? Infinity);
  if (reachesItsEnd(above) || holdsLockOf(rest, above)) return false;
  if (last.kind === "native") return above.state !== null || first.isNativeMethod;
  const startsAtTop = first.isNativeMethod || rest.locks.some(({ action }) => action !== "locked");
  const isOtherKind = above.name === "main" ? runs(rest, ENDS_OTHER_THREAD) : runs(rest, ONLY_ON_MAIN_THREAD);
  const isRepeat = above.java
    .slice(-50)
    .some(({ symbol, sourceLine }) => symbol === first.symbol && sourceLine === first.sourceLine);
  return !startsAtTop && !isOtherKind && !isRepeat && (rest.java.length >= FEWEST_FRAMES || runs(rest, ENDS_STACK));
}

function isCrash(stack: Thread, { lines }: ThreadNode): boolean {
  return (
    RAISES_FAULT.test(symbolsOf(stack)[0] ?? "") || lines.some((token) => FOLLOWS_EXCEPTION.test(lineOf(token).content))
  );
}

/** Whether it is the stack that a report or a paste is about: the first, or another that is plainly a main thread's. */
function isHungStack(stack: Thread, node: ThreadNode, isFirst: boolean, { report, isAlone }: DumpReading): boolean {
  if (!isFirst && !runs(stack, ONLY_ON_MAIN_THREAD)) return false;
  if (isFirst && report.isAnr && report.headings.length > 0) return true;
  if (stack.java.some(({ sourceFile }) => FOREIGN_SOURCE.test(sourceFile ?? ""))) return false;
  return (isAlone || report.isAnr) && !isCrash(stack, node);
}

/** Consoles show the main thread first, and it is what people paste. system_server has many threads that matter. */
function nameOf(stack: Thread, isHung: boolean): string {
  if (runs(stack, ONLY_ON_MAIN_THREAD)) return "main";
  return isHung && !runs(stack, ENDS_OTHER_THREAD) && !runs(stack, SERVER_CODE) ? "main" : UNNAMED;
}

/** The Play Console and Bugly print a short header above each thread's own. */
function isShortHeader(thread: Thread, next: Thread | undefined): boolean {
  return thread.tid !== null && thread.lastLine === thread.header.line && thread.tid === next?.tid;
}

/** `Status (blocked)` has the shape of a home-made header, but no frames follow it. */
function isMereProse(thread: Thread, header: IToken): boolean {
  const { importer }: PieceLine = lineOf(header);
  return importer?.tool === null && thread.tid === null && !hasStack(thread);
}

function placeHeadless(node: ThreadNode, threads: Thread[], dump: DumpNode, reading: DumpReading): boolean {
  const { builder, warn, report } = reading;
  const first: PieceLine = lineOf(node.lines[0] as IToken);
  if (first.piece?.kind === "lost-thread") return false;
  const isInPaste = dump.end === undefined;
  const stack = newThread(UNNAMED, quoteOf(first));
  builder.addLines(stack, node.lines, () => {});
  const above = threads.at(-1);
  if (above && (isInPaste || !hasStack(stack)) && continues(above, stack)) {
    builder.addLines(above, node.lines, warn);
    return true;
  }
  // A console's remark may stand under the top frame, but otherwise one frame is only a mention.
  const fewest = report.isAnr && (report.headings.length > 0 || dump.threads.length > 1) ? 1 : 2;
  const isHung = userFrames(stack).length >= fewest && isHungStack(stack, node, !above, reading);
  const isInChain = wantedLockOf(stack) !== undefined || (above !== undefined && holdsLockOf(stack, above));
  if (!isInPaste || !(isHung || isInChain)) return false;
  const thread = newThread(nameOf(stack, isHung), quoteOf(first));
  builder.addLines(thread, node.lines, warn);
  if (isHung && !above && !report.isAnr && !runs(stack, ONLY_ON_MAIN_THREAD)) thread.isNameGuessed = true;
  threads.push(thread);
  return true;
}

/** The threads of a dump, with every stack line either in one of them or reported. */
export function threadsOf(dump: DumpNode, reading: DumpReading): Thread[] {
  const { builder, warn, report } = reading;
  const built: Thread[] = [];
  let isAfterLoss = false;
  for (const node of dump.threads) {
    if (node.header) {
      const thread = builder.thread(node.header);
      builder.addLines(thread, node.lines, warn);
      if (!isMereProse(thread, node.header)) built.push(thread);
      isAfterLoss = false;
    } else if (isAfterLoss || !placeHeadless(node, built, dump, reading)) {
      const lost = node.lines.filter((token) => tokenMatcher(token, StackLine));
      if (lost[0]) warn(lineOf(lost[0]), `skipped ${lost.length} stack lines that follow no thread header`);
      isAfterLoss ||= node.lines[0]?.tokenType === Token.Detail;
    }
  }
  const threads = built.filter((thread, index) => !isShortHeader(thread, built[index + 1]));
  const finished = report.importer?.finish?.(threads, report.notes) ?? threads;
  for (const thread of finished) if (report.tool !== null || thread.tid === null) settleState(thread);
  return finished;
}

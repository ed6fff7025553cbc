import type { IToken } from "chevrotain";
import { lineOf } from "../../../grammars/line-grammar.js";
import { type DumpNode, type KernelStackNode, Token } from "../../../grammars/thread-dump.js";
import { parseWallTime } from "../../base/time.js";
import { type KernelTask, newDump, type ProcessDump, type Thread } from "../../model/dump.js";
import { type Quote, quoteOf } from "../../model/source.js";
import { channelThread, type ThreadBuilder } from "./threads.js";

type Warn = (at: Quote, message: string) => void;

function firstNumber(token: IToken): number {
  return Number(/\d+/.exec(lineOf(token).content)?.[0]);
}

function addInfo(dump: ProcessDump, token: IToken): void {
  const line = lineOf(token);
  const value = line.content.slice(line.content.indexOf(":") + 1).trim();
  switch (token.tokenType) {
    case Token.ProcessHeader:
    case Token.ChannelsHeader:
      dump.pid = firstNumber(token);
      dump.time = parseWallTime(line.content.slice(line.content.indexOf(" at ") + " at ".length));
      break;
    case Token.CmdLine:
      dump.name = value.split(" ", 1)[0] || null;
      break;
    case Token.Fingerprint:
      dump.fingerprint = value.replaceAll("'", "");
      break;
    case Token.DebugStore:
      if (value.includes("N:GoAsync")) dump.goAsync = quoteOf(line);
      break;
    case Token.ThreadsBanner:
      dump.kind = "java";
      break;
    case Token.End:
      dump.pid ??= firstNumber(token);
      break;
    default:
      return;
  }
  dump.framing.push(quoteOf(line));
  dump.span.last = Math.max(dump.span.last, line.line);
}

/** With no header, the main thread's id or a binder thread's name still gives the pid. */
function pidFromThreads(threads: readonly Thread[]): number | null {
  const main = threads.find((thread) => thread.tid === 1 && thread.sysTid !== null);
  const named = threads.map((thread) => /^(?:Hw)?[Bb]inder:(\d+)_/.exec(thread.name)).find(Boolean);
  return main?.sysTid ?? (named ? Number(named[1]) : null);
}

export function kernelTaskFrom(node: KernelStackNode, builder: ThreadBuilder): KernelTask {
  return {
    sysTid: firstNumber(node.header),
    name: null,
    state: null,
    frames: builder.kernelFrames(node.frames),
    time: null,
    header: quoteOf(lineOf(node.header)),
    previousBoot: false,
    isHung: false,
  };
}

/** A tid is unique in one dump, so a repeat starts another: a paste of two dumps, or a lost header. */
function splitAtRepeatedTid(threads: readonly Thread[]): Thread[][] {
  const groups: Thread[][] = [[]];
  const seen = new Set<number>();
  for (const thread of threads) {
    if (thread.tid && seen.has(thread.tid)) {
      groups.push([]);
      seen.clear();
    }
    if (thread.tid) seen.add(thread.tid);
    groups.at(-1)?.push(thread);
  }
  return groups;
}

function addKernelFrames(node: DumpNode, threads: readonly Thread[], builder: ThreadBuilder, warn: Warn): void {
  const stacks = new Map(node.kernelStacks.map((stack) => [firstNumber(stack.header), stack]));
  for (const thread of stacks.size > 0 ? threads : []) {
    const stack = stacks.get(thread.sysTid ?? -1);
    if (stack) thread.kernel = builder.kernelFrames(stack.frames);
  }
  // Articles quote a thread's kernel frames apart from it, after some words of their own.
  const last = threads.at(-1);
  const isContinuation = (token: IToken): boolean =>
    token.tokenType === Token.KernelFrame && last?.kernel.length === 0 && lineOf(token).line > last.lastLine;
  const [continued, lost] = [
    node.orphans.filter(isContinuation),
    node.orphans.filter((token) => !isContinuation(token)),
  ];
  if (last && continued.length > 0) {
    last.kernel = builder.kernelFrames(continued);
    last.lastLine = last.kernel.at(-1)?.line ?? last.lastLine;
  }
  if (lost[0]) warn(lineOf(lost[0]), `skipped ${lost.length} stack lines that follow no thread header`);
}

export function dumpsFrom(node: DumpNode, builder: ThreadBuilder, warn: Warn): ProcessDump[] {
  const built = node.threads.map((thread) => builder.thread(thread));
  // The Play Console prints a short header above each thread's own.
  const threads = built.filter(
    (thread, index) =>
      thread.tid === null || thread.lastLine > thread.header.line || thread.tid !== built[index + 1]?.tid,
  );
  addKernelFrames(node, threads, builder, warn);
  const opener = node.info[0] && lineOf(node.info[0]);
  return splitAtRepeatedTid(threads).map((group, index, groups) => {
    const header = group[0]?.header;
    const start = index === 0 && opener && (!header || opener.line < header.line) ? opener : (header as Quote);
    const dump = newDump(group.some((thread) => thread.tid !== null) ? "java" : "native", start);
    dump.threads = group;
    dump.span.last = group.at(-1)?.lastLine ?? start.line;
    for (const token of index === 0 ? node.info : []) addInfo(dump, token);
    if (node.end && index === groups.length - 1) addInfo(dump, node.end);
    else if (dump.time) warn(start, `the dump of pid ${dump.pid} is cut short; threads may be missing`);
    dump.pid ??= pidFromThreads(group);
    return dump;
  });
}

export function channelsFrom(header: IToken, lines: readonly IToken[], end: IToken | undefined): ProcessDump {
  const dump = newDump("channels", lineOf(header));
  for (const token of [header, ...lines, ...(end ? [end] : [])]) {
    if (token.tokenType === Token.Channel) dump.threads.push(channelThread(lineOf(token)));
    else addInfo(dump, token);
  }
  dump.span.last = Math.max(dump.span.last, dump.threads.at(-1)?.lastLine ?? 0);
  return dump;
}

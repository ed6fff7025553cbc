import type { IToken, TokenType } from "chevrotain";
import { lineOf } from "../../../grammars/line-grammar.js";
import { Token } from "../../../grammars/stack/tokens.js";
import type { DumpNode, KernelStackNode } from "../../../grammars/thread-dump.js";
import { parseWallTime } from "../../base/time.js";
import { type KernelTask, newDump, type ProcessDump, type Thread } from "../../model/dump.js";
import { type Quote, quoteOf } from "../../model/source.js";
import type { ParseContext } from "../context.js";
import type { DumpReading } from "./dump-reading.js";
import { threadsOf } from "./headless.js";
import { pidOf, splitIntoProcesses } from "./processes.js";
import { describeDump } from "./report.js";
import { channelThread, reachesItsEnd, type ThreadBuilder } from "./threads.js";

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

function addKernelStacks(node: DumpNode, threads: readonly Thread[], builder: ThreadBuilder): void {
  const stacks = new Map(node.kernelStacks.map((stack) => [firstNumber(stack.header), stack]));
  for (const thread of stacks.size > 0 ? threads : []) {
    const stack = stacks.get(thread.sysTid ?? -1);
    if (stack) thread.kernel = builder.kernelFrames(stack.frames);
  }
}

function infoToken(node: DumpNode, type: TokenType): IToken | undefined {
  return node.info.find(({ tokenType }) => tokenType === type);
}

/** People paste one process's header above another's threads. The main thread's id gives that away. */
function isHeaderOf(node: DumpNode, threads: readonly Thread[]): boolean {
  const header = infoToken(node, Token.ProcessHeader);
  const pid = threads.find(({ name, tid }) => name === "main" && tid === 1)?.sysTid;
  return !header || !pid || node.end !== undefined || pid === firstNumber(header);
}

/** Says what the dump lacks at either end. */
function checkFrame(dump: ProcessDump, node: DumpNode, hasEnd: boolean, warn: ParseContext["warn"]): void {
  const hasHeader = dump.time !== null && infoToken(node, Token.ProcessHeader) !== undefined;
  const banner = infoToken(node, Token.ThreadsBanner);
  const start = dump.framing[0];
  const last = dump.threads.at(-1);
  const lacksThreads = banner !== undefined && dump.threads.length < firstNumber(banner);
  dump.isPartial = !hasHeader || !hasEnd || lacksThreads;
  if (start && hasHeader && !hasEnd) {
    warn(start, `the dump of pid ${dump.pid} is cut short; threads may be missing`);
    // A subclass of Thread has its own outermost frame.
    if (last && !reachesItsEnd(last) && !last.java.at(-1)?.symbol.endsWith(".run")) last.isCut = true;
  } else if (start && dump.name !== null && !hasEnd && (lacksThreads || !banner)) {
    // Tools that leave out the first line leave out the last too, so only the count of threads can vouch for it.
    warn(start, `the dump of ${dump.name} is cut short; threads may be missing`);
  } else if (dump.threads[0] && hasEnd && !hasHeader && !banner) {
    warn(dump.threads[0].header, `the start of the dump of pid ${dump.pid} is missing; threads may be too`);
  }
}

export function dumpsFrom(node: DumpNode, reading: DumpReading): ProcessDump[] {
  const { builder, warn, report } = reading;
  const threads = threadsOf(node, reading);
  addKernelStacks(node, threads, builder);
  const opener = node.info[0] && lineOf(node.info[0]);
  if (!opener && threads.length === 0) return [];
  const groups = splitIntoProcesses(threads, node.end === undefined && report.tool === null);
  return groups.map((group, index) => {
    const header = group[0]?.header;
    const hasInfo = index === 0 && isHeaderOf(node, group);
    const start = hasInfo && opener && (!header || opener.line < header.line) ? opener : (header as Quote);
    const dump = newDump(group.some(({ tid, java }) => tid !== null || java.length > 0) ? "java" : "native", start);
    dump.threads = group;
    dump.span.last = group.reduce((last, { lastLine }) => Math.max(last, lastLine), start.line);
    for (const token of hasInfo ? node.info : []) addInfo(dump, token);
    if (index === 0 && !hasInfo)
      warn(opener ?? start, "this header is not that of the threads under it, and was left out");
    const end = index === groups.length - 1 ? node.end : undefined;
    if (end) addInfo(dump, end);
    checkFrame(dump, node, end !== undefined, warn);
    if (index === 0) describeDump(report, dump);
    // A JVM's main thread is not its process's first.
    if (report.tool === null || report.isAnr) dump.pid ??= pidOf(group);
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

// A traces file: ART and Dalvik dumps, native backtraces, Waiting Channels and the Watchdog's kernel stacks.
//
//   Subject: Blocked in handler on main thread (main)
//   ----- pid 1200 at 2024-03-19 06:13:48 -----
//   Cmd line: system_server
//   "main" prio=5 tid=1 Blocked
//     | sysTid=1200 nice=-2
//     at a.b.Service.call(Service.java:10)
//     - waiting to lock <0x0a1b2c3d> (a java.lang.Object) held by thread 14
//   ----- end 1200 -----
import { type IToken, type TokenType, tokenMatcher } from "chevrotain";
import { lazy } from "../src/base/collections.js";
import type { Line } from "../src/model/source.js";
import { category, LineParser, lineToken } from "./line-grammar.js";

/** Any line that opens no block, and so can be passed over wherever it is out of place. */
const Loose = category("Loose");
const Filler = category("Filler", Loose);
const StackLine = category("StackLine", Loose);
const ProcessInfo = category("ProcessInfo");
const Opener = category("Opener");
const Preamble = category("Preamble");

const SHAPES = {
  JavaFrame: [/at \S/, StackLine],
  Detail: [/\| /, Loose],
  NativeFrame: [/(?:native: *)?#\d+ +pc /, StackLine],
  KernelFrame: [/kernel: |\[<[0-9a-f]+>\]/, StackLine],
  Lock: [/- ?(?:locked|waiting|sleeping|parking) /, StackLine],
  ThreadHeader: [/"[^\n]*" +(?:daemon +)?(?:prio|tid|sysTid)=/],
  Channel: [/sysTid=\d/, Loose],
  ProcessHeader: [/----- pid \d+ at /, Opener],
  ChannelsHeader: [/----- Waiting Channels: pid \d/],
  KernelSectionHeader: [/----- begin pid \d+ kernel stacks/],
  End: [/----- end (?:pid )?\d/],
  Dumping: [/----- dumping pid: \d/, Preamble],
  CmdLine: [/Cmd ?line: /, Opener, ProcessInfo],
  ThreadsBanner: [/DALVIK THREADS/, Opener, ProcessInfo],
  Fingerprint: [/Build fingerprint: /, ProcessInfo, Loose],
  DebugStore: [/Debug Store: /, ProcessInfo, Loose],
  KernelStackHeader: [/\/proc\/\d+\/stack:|KERNEL SPACE BACKTRACE, sysTid=\d/],
  Subject: [/Subject:/, Preamble],
  WatchdogType: [/Watchdog-Type: /, Preamble],
  CriticalLogHeader: [/--- CriticalEventLog ---/],
  CriticalLogLine: [/(?:timestamp_ms|window_ms): |half_watchdog </, Loose],
  Truncated: [/\[\[TRUNCATED\]\]/, Preamble],
} satisfies Record<string, [RegExp, ...TokenType[]]>;

export const Token = Object.fromEntries(
  Object.entries(SHAPES).map(([name, [start, ...categories]]) => [name, lineToken(name, start, ...categories)]),
) as Record<keyof typeof SHAPES, TokenType>;
const Blank = lineToken("Blank", /(?=\n)/, Filler, ProcessInfo);
const Other = lineToken("Other", /(?:)/, Filler, ProcessInfo);

/** Matches the lines that this grammar has a token for. */
export const TRACE_LINE = new RegExp(
  `^(?:${Object.values(SHAPES)
    .map(([start]) => start.source)
    .join("|")})`,
);

export interface ThreadNode {
  header: IToken;
  lines: IToken[];
}

export interface KernelStackNode {
  header: IToken;
  frames: IToken[];
}

export interface DumpNode {
  kind: "dump";
  info: IToken[];
  threads: ThreadNode[];
  kernelStacks: KernelStackNode[];
  /** Stack lines that follow no thread header. */
  orphans: IToken[];
  end: IToken | undefined;
}

export type TraceNode =
  | DumpNode
  | { kind: "channels"; header: IToken; lines: IToken[]; end: IToken | undefined }
  | { kind: "kernel-section"; header: IToken; stacks: KernelStackNode[] }
  | { kind: "critical-log"; header: IToken; lines: IToken[] }
  | { kind: "line"; token: IToken };

class ThreadDumpParser extends LineParser {
  constructor() {
    super([...Object.values(Token), Blank, Other, Loose, Filler, StackLine, ProcessInfo, Opener, Preamble]);
    this.performSelfAnalysis();
  }

  parse(lines: readonly Line[]): TraceNode[] {
    return this.run(lines, () => this.traces());
  }

  private readonly traces = this.RULE("traces", (): TraceNode[] => {
    const nodes: TraceNode[] = [];
    const single = (token: IToken): TraceNode => ({ kind: "line", token });
    this.MANY(() => {
      nodes.push(
        this.OR<TraceNode>([
          { ALT: () => this.SUBRULE(this.dump) },
          { ALT: () => this.SUBRULE(this.channels) },
          { ALT: () => this.SUBRULE(this.kernelSection) },
          { ALT: () => this.SUBRULE(this.criticalLog) },
          { ALT: () => single(this.CONSUME(Preamble)) },
          { ALT: () => single(this.CONSUME(Loose)) },
          { ALT: () => single(this.CONSUME(Token.End)) },
          { ALT: () => single(this.CONSUME(Token.KernelStackHeader)) },
        ]),
      );
    });
    return nodes;
  });

  /** A paste, or a dump whose header another overwrote, starts at any later line. */
  private readonly dump = this.RULE("dump", (): TraceNode => {
    const node: DumpNode = { kind: "dump", info: [], threads: [], kernelStacks: [], orphans: [], end: undefined };
    this.OR([
      {
        ALT: () => {
          node.info.push(this.CONSUME(Opener));
          this.MANY(() => node.info.push(this.CONSUME(ProcessInfo)));
        },
      },
      { ALT: () => node.threads.push(this.SUBRULE(this.thread)) },
    ]);
    const parts = [
      { ALT: () => node.threads.push(this.SUBRULE2(this.thread)) },
      { ALT: () => node.kernelStacks.push(this.SUBRULE(this.kernelStack)) },
      { ALT: () => node.orphans.push(this.CONSUME(StackLine)) },
      { ALT: () => node.info.push(this.CONSUME(Loose)) },
    ];
    this.MANY2(() => this.OR2(parts));
    node.end = this.OPTION(() => this.CONSUME(Token.End));
    return node;
  });

  private readonly thread = this.RULE("thread", (): ThreadNode => {
    const node: ThreadNode = { header: this.CONSUME(Token.ThreadHeader), lines: [] };
    this.MANY({
      GATE: () => !tokenMatcher(this.LA(1), StackLine) && !this.isAtProse(),
      DEF: () => node.lines.push(this.CONSUME(Loose)),
    });
    // A detail line after the frames belongs to a thread whose header was lost.
    this.MANY2({
      GATE: () => this.LA(1).tokenType !== Token.Detail && !this.isAtProse(),
      DEF: () => node.lines.push(this.CONSUME2(Loose)),
    });
    return node;
  });

  /** A blank line alone does not end a thread, as some pastes are double-spaced. Text after one does. */
  private isAtProse(): boolean {
    return this.LA(1).tokenType === Blank && this.LA(2).tokenType === Other;
  }

  private readonly kernelStack = this.RULE("kernelStack", (): KernelStackNode => {
    const node: KernelStackNode = { header: this.CONSUME(Token.KernelStackHeader), frames: [] };
    this.MANY(() =>
      this.OR([{ ALT: () => node.frames.push(this.CONSUME(Token.KernelFrame)) }, { ALT: () => this.CONSUME(Filler) }]),
    );
    return node;
  });

  private readonly kernelSection = this.RULE("kernelSection", (): TraceNode => {
    const header = this.CONSUME(Token.KernelSectionHeader);
    const stacks: KernelStackNode[] = [];
    this.MANY(() =>
      this.OR([{ ALT: () => stacks.push(this.SUBRULE(this.kernelStack)) }, { ALT: () => this.CONSUME(Loose) }]),
    );
    this.OPTION(() => this.CONSUME(Token.End));
    return { kind: "kernel-section", header, stacks };
  });

  private readonly channels = this.RULE("channels", (): TraceNode => {
    const header = this.CONSUME(Token.ChannelsHeader);
    const lines: IToken[] = [];
    this.MANY(() =>
      lines.push(this.OR([{ ALT: () => this.CONSUME(Loose) }, { ALT: () => this.CONSUME(Token.CmdLine) }])),
    );
    return { kind: "channels", header, lines, end: this.OPTION(() => this.CONSUME(Token.End)) };
  });

  private readonly criticalLog = this.RULE("criticalLog", (): TraceNode => {
    const header = this.CONSUME(Token.CriticalLogHeader);
    const lines: IToken[] = [];
    this.MANY(() =>
      this.OR([{ ALT: () => lines.push(this.CONSUME(Token.CriticalLogLine)) }, { ALT: () => this.CONSUME(Filler) }]),
    );
    return { kind: "critical-log", header, lines };
  });
}

const parser = lazy(() => new ThreadDumpParser());

export function parseTraces(lines: readonly Line[]): TraceNode[] {
  return parser().parse(lines);
}

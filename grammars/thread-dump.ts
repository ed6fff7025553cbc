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
import { LineParser, lineOf } from "./line-grammar.js";
import { ENDS_STACK } from "./stack/ends.js";
import {
  Aside,
  Blank,
  Filler,
  Loose,
  Opener,
  Other,
  Preamble,
  ProcessInfo,
  StackLine,
  TOKENS,
  Token,
} from "./stack/tokens.js";

export { TRACE_LINE } from "./stack/tokens.js";

/** A line whose token is settled already, whatever its shape. */
export interface TokenLine extends Line {
  token?: TokenType;
}

export interface ThreadNode {
  /** Undefined for stack lines that follow no thread header. */
  header: IToken | undefined;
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
    super(TOKENS);
    this.performSelfAnalysis();
  }

  parse(lines: readonly TokenLine[]): TraceNode[] {
    return this.run(lines, () => {
      for (const token of this.input) {
        const given = (lineOf(token) as TokenLine).token;
        if (given) Object.assign(token, { tokenType: given, tokenTypeIdx: given.tokenTypeIdx });
      }
      return this.traces();
    });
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
          { ALT: () => single(this.CONSUME(Aside)) },
          { ALT: () => single(this.CONSUME(Token.End)) },
          { ALT: () => single(this.CONSUME(Token.KernelStackHeader)) },
        ]),
      );
    });
    return nodes;
  });

  /** A paste, or a dump whose header another overwrote, starts at any later line. */
  private readonly dump = this.RULE("dump", (): TraceNode => {
    const node: DumpNode = { kind: "dump", info: [], threads: [], kernelStacks: [], end: undefined };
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
      { ALT: () => node.info.push(this.CONSUME(Aside)) },
    ];
    this.MANY2(() => this.OR2(parts));
    node.end = this.OPTION(() => this.CONSUME(Token.End));
    return node;
  });

  private readonly thread = this.RULE("thread", (): ThreadNode => {
    const node: ThreadNode = { header: undefined, lines: [] };
    this.OR([
      {
        ALT: () => {
          node.header = this.CONSUME(Token.ThreadHeader);
        },
      },
      { ALT: () => node.lines.push(this.CONSUME(Token.Detail)) },
      { ALT: () => node.lines.push(this.CONSUME(StackLine)) },
    ]);
    const hasStack = (): boolean => node.lines[0] !== undefined && tokenMatcher(node.lines[0], StackLine);
    this.MANY({
      GATE: () => !hasStack() && !tokenMatcher(this.LA(1), StackLine) && !this.isAtBreak(),
      DEF: () => node.lines.push(this.CONSUME(Loose)),
    });
    // A detail line after the frames belongs to a thread whose header was lost.
    this.MANY2({
      GATE: () => this.LA(1).tokenType !== Token.Detail && !this.isAtBreak(),
      DEF: () => node.lines.push(this.CONSUME2(Loose)),
    });
    return node;
  });

  /** A blank line alone does not end a thread, as some pastes are double-spaced. Text after one does. */
  private isAtBreak(): boolean {
    if (this.LA(1).tokenType !== Blank) return false;
    if (!tokenMatcher(this.LA(2), StackLine)) return this.LA(2).tokenType === Other;
    return this.LA(-1)?.tokenType !== Blank && ENDS_STACK.test(lineOf(this.LA(0)).content);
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

export function parseTraces(lines: readonly TokenLine[]): TraceNode[] {
  return parser().parse(lines);
}

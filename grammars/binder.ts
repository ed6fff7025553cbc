// The binder driver's transactions, state, proc, stats and transaction logs.
//
//   proc 1200
//   context binder
//     thread 1249: l 10 need_return 0 tr 0
//       outgoing transaction 7719: 0000000000000000 from 1200:1249 to 350:359 code 3 flags 10 pri 0:120 r1
//     requested threads: 0+31/31
//   5787: async from 150:150 to 0:0 context binder node 229 handle 16 size 104:8 ret 29201/-1 l=3228

import { lazy } from "../src/base/collections.js";
import type { BinderProcess, BinderThread, LoggedTransaction, Transaction } from "../src/model/binder.js";
import { type Line, quoteOf } from "../src/model/source.js";
import { category, LineParser, lineOf, lineToken } from "./line-grammar.js";

const SHAPES = {
  thread: /thread \d+: l [0-9a-f]{2}/,
  proc: /proc \d+(?![^\n])/,
  context: /context \w*binder/,
  call: /(?:outgoing|incoming) transaction \d+:/,
  pending: /pending (?:async )?transaction \d+:/,
  requested: /requested threads: \d+\+\d+\/\d+/,
  ready: /ready threads \d/,
  logged: /\d+: (?:call|async|reply) +from \d+:\d+ to \d+:\d+/,
};

/** Matches the lines that this grammar has a token for. Nodes, refs and buffers say nothing about waits. */
export const BINDER_LINE = new RegExp(
  `^(?:${Object.values(SHAPES)
    .map((shape) => shape.source)
    .join("|")})`,
);

const InProcess = category("InProcess");
const ThreadLine = lineToken("ThreadLine", SHAPES.thread);
const Proc = lineToken("Proc", SHAPES.proc);
const Context = lineToken("Context", SHAPES.context, InProcess);
const Call = lineToken("Call", SHAPES.call, InProcess);
const Pending = lineToken("Pending", SHAPES.pending, InProcess);
const Requested = lineToken("Requested", SHAPES.requested, InProcess);
const Ready = lineToken("Ready", SHAPES.ready, InProcess);
const Logged = lineToken("Logged", SHAPES.logged);
const Other = lineToken("Other", /(?:)/, InProcess);

const TRANSACTION =
  /transaction (\d+): (?:\S+ )?from (\d+):(\d+) to (\d+)(?::(\d+))? code ([0-9a-f]+) flags ([0-9a-f]+)/;
const ONEWAY = 0x01;

export interface BinderFile {
  processes: BinderProcess[];
  log: LoggedTransaction[];
  /** Transaction lines that are cut short or stand outside a thread. */
  skipped: Line[];
}

function numbersIn(line: Line): number[] {
  return (line.content.match(/\d+/g) ?? []).map(Number);
}

function transactionAt(line: Line): Transaction | null {
  const match = TRANSACTION.exec(line.content);
  if (!match) return null;
  const elapsed = / elapsed (\d+)ms/.exec(line.content);
  return {
    ...quoteOf(line),
    id: Number(match[1]),
    fromPid: Number(match[2]),
    fromTid: Number(match[3]),
    toPid: Number(match[4]),
    toTid: match[5] === undefined ? null : Number(match[5]),
    code: Number.parseInt(match[6] ?? "", 16),
    oneway: (Number.parseInt(match[7] ?? "", 16) & ONEWAY) !== 0,
    elapsedMs: elapsed ? Number(elapsed[1]) : null,
  };
}

function loggedAt(line: Line): LoggedTransaction {
  const [, fromPid = 0, , toPid = 0] = numbersIn(line);
  return { ...quoteOf(line), fromPid, toPid, failed: / ret [1-9]/.test(line.content) };
}

function threadAt(header: Line, calls: Line[], file: BinderFile): BinderThread {
  const [, tid, looper = ""] = /(\d+): l (\w\w)/.exec(header.content) ?? [];
  const thread: BinderThread = {
    tid: Number(tid),
    looper: Number.parseInt(looper, 16),
    calls: [],
    header: quoteOf(header),
  };
  for (const line of calls) {
    const transaction = transactionAt(line);
    if (transaction)
      thread.calls.push({ direction: line.content.startsWith("out") ? "outgoing" : "incoming", transaction });
    else file.skipped.push(line);
  }
  return thread;
}

function addToProcess(process: BinderProcess, line: Line, file: BinderFile): void {
  if (SHAPES.context.test(line.content)) {
    process.context = line.content.slice("context ".length);
    process.framing.push(quoteOf(line));
  } else if (SHAPES.requested.test(line.content)) {
    const [, started = 0, max = 0] = numbersIn(line);
    process.pool = { started, max, ready: null };
    process.framing.push(quoteOf(line));
  } else if (SHAPES.ready.test(line.content)) {
    if (process.pool) process.pool.ready = numbersIn(line)[0] ?? null;
    process.framing.push(quoteOf(line));
  } else {
    const transaction = SHAPES.pending.test(line.content) ? transactionAt(line) : null;
    if (transaction) process.pending.push(transaction);
    else file.skipped.push(line);
  }
}

class BinderParser extends LineParser {
  constructor() {
    super([ThreadLine, Proc, Context, Call, Pending, Requested, Ready, Logged, Other, InProcess]);
    this.performSelfAnalysis();
  }

  parse(lines: readonly Line[]): BinderFile {
    return this.run(lines, () => this.file());
  }

  private readonly file = this.RULE("file", (): BinderFile => {
    const file: BinderFile = { processes: [], log: [], skipped: [] };
    this.MANY(() =>
      this.OR([
        { ALT: () => file.processes.push(this.SUBRULE(this.process, { ARGS: [file] })) },
        {
          ALT: () => {
            const token = this.CONSUME(Logged);
            return this.ACTION(() => file.log.push(loggedAt(lineOf(token))));
          },
        },
        // People paste transaction lines without the `proc` above them; each still names both ends.
        { ALT: () => file.processes.push(this.SUBRULE(this.processBody, { ARGS: [file, null] })) },
      ]),
    );
    return file;
  });

  private readonly process = this.RULE("process", (file: BinderFile): BinderProcess => {
    const header = lineOf(this.CONSUME(Proc));
    const body = this.OPTION(() => this.SUBRULE(this.processBody, { ARGS: [file, header] }));
    return this.ACTION(() => body ?? emptyProcess(header));
  });

  private readonly processBody = this.RULE("processBody", (file: BinderFile, header: Line | null): BinderProcess => {
    const process = this.ACTION(() => emptyProcess(header));
    const parts = [
      {
        ALT: (): void => {
          const threadLine = lineOf(this.CONSUME(ThreadLine));
          const calls: Line[] = [];
          this.MANY(() => calls.push(lineOf(this.CONSUME(Call))));
          this.ACTION(() => process.threads.push(threadAt(threadLine, calls, file)));
        },
      },
      {
        ALT: (): void => {
          const line = lineOf(this.CONSUME(InProcess));
          this.ACTION(() => addToProcess(process, line, file));
        },
      },
    ];
    this.AT_LEAST_ONE(() => this.OR(parts));
    return process;
  });
}

function emptyProcess(header: Line | null): BinderProcess {
  const pid = header ? (numbersIn(header)[0] ?? 0) : 0;
  return { pid, context: null, threads: [], pending: [], pool: null, framing: header ? [quoteOf(header)] : [] };
}

const parser = lazy(() => new BinderParser());

export function parseBinder(lines: readonly Line[]): BinderFile {
  return parser().parse(lines);
}

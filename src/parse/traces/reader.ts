import type { IToken } from "chevrotain";
import { lineOf } from "../../../grammars/line-grammar.js";
import { parseTraces, Token, type TraceNode } from "../../../grammars/thread-dump.js";
import { elapsed, MINUTE } from "../../base/time.js";
import { deferThreads } from "../../model/deferred.js";
import type { ProcessDump, Stated, TraceSet } from "../../model/dump.js";
import { type Line, quoteOf } from "../../model/source.js";
import type { ParseContext } from "../context.js";
import { channelsFrom, dumpsFrom, kernelTaskFrom } from "./dumps.js";
import { quietDump } from "./quiet.js";
import { ThreadBuilder } from "./threads.js";

/** Stack lines are only read after one of these, so that an exception's trace is not taken for a dump. */
const OPENS_BLOCK = /^(?:"|---|Cmd ?line:|DALVIK|Subject:|Watchdog-Type:|\[\[)/;
/** The dumps of one trigger take 20 s at most on stock Android; vendors take longer. */
const LONGEST_PAUSE_IN_SET_MS = 2 * MINUTE;

export function stated(line: Line): Stated {
  return { ...quoteOf(line), value: line.content.slice(line.content.indexOf(":") + 1).trim() };
}

/** Collects the lines of one traces file, section or dropbox body, and cuts them into sets of dumps. */
export class TraceReader {
  readonly sets: TraceSet[] = [];
  private readonly builder = new ThreadBuilder();
  private lines: Line[] = [];
  private filler: "none" | "blank" | "text" = "none";
  private dumping: { pid: number; uptimeMs: number; line: Line } | null = null;

  constructor(
    private readonly context: ParseContext,
    private readonly origin: TraceSet["origin"],
  ) {}

  get isInBlock(): boolean {
    return this.lines.length > 0;
  }

  /** Takes a line that the grammar has a token for. */
  add(line: Line): void {
    const first = line.content.charCodeAt(0);
    if (!this.isInBlock && !OPENS_BLOCK.test(line.content)) return;
    if (first === 34) this.context.budget.spend("threads", 1, line.file);
    this.context.budget.spend("keptLines", 1, line.file);
    this.lines.push(line);
    this.filler = "none";
    if (first === 45 && line.content.startsWith("----- end ")) this.flush();
  }

  /** Takes any other line. One stands for its whole run, so runtime statistics cost no memory. */
  pass(line: Line): void {
    const filler = line.content === "" ? "blank" : "text";
    if (!this.isInBlock || this.filler === filler || this.filler === "text") return;
    this.filler = filler;
    this.lines.push(filler === "blank" ? line : { ...line, content: "..." });
  }

  flush(): void {
    const { lines } = this;
    if (!this.isInBlock) return;
    this.lines = [];
    const quiet = this.origin === "routine" ? quietDump(lines) : null;
    for (const node of parseTraces(quiet?.frame ?? lines)) this.addNode(node);
    const dump = this.sets.at(-1)?.dumps.at(-1);
    if (!quiet || !dump) return;
    const dumpsIn = (node: TraceNode): ProcessDump[] => this.dumpsIn(node, () => {});
    deferThreads(dump, quiet.threads, () =>
      parseTraces(lines)
        .flatMap(dumpsIn)
        .flatMap(({ threads }) => threads),
    );
  }

  private dumpsIn(node: TraceNode, warn: ParseContext["warn"]): ProcessDump[] {
    if (node.kind === "dump") return dumpsFrom(node, this.builder, warn);
    return node.kind === "channels" ? [channelsFrom(node.header, node.lines, node.end)] : [];
  }

  current(): TraceSet {
    return this.sets.at(-1) ?? this.startSet();
  }

  private startSet(): TraceSet {
    const set: TraceSet = {
      file: this.context.file,
      origin: this.origin,
      dropbox: null,
      subject: null,
      watchdogType: null,
      earlyDumpRecord: null,
      hasCriticalEventLog: false,
      firstPid: null,
      dumps: [],
      kernelSection: null,
      binder: null,
      load: null,
      truncated: null,
      framing: [],
      copies: [],
    };
    this.sets.push(set);
    return set;
  }

  /** A preamble after dumps is the start of the next file in a concatenation. */
  private preambleSet(): TraceSet {
    return this.current().dumps.length > 0 ? this.startSet() : this.current();
  }

  private addNode(node: TraceNode): void {
    switch (node.kind) {
      case "dump":
      case "channels":
        for (const dump of this.dumpsIn(node, this.context.warn)) this.addDump(dump);
        break;
      case "kernel-section":
        this.current().kernelSection = {
          header: quoteOf(lineOf(node.header)),
          tasks: node.stacks.map((stack) => kernelTaskFrom(stack, this.builder)),
        };
        break;
      case "critical-log":
        addCriticalEvents(this.preambleSet(), lineOf(node.header), node.lines.map(lineOf));
        break;
      case "line":
        this.addSingleLine(node.token);
    }
  }

  private addSingleLine(token: IToken): void {
    const line = lineOf(token);
    if (token.tokenType === Token.Subject) {
      const set = this.preambleSet();
      if (!set.subject?.value) set.subject = stated(line);
    } else if (token.tokenType === Token.WatchdogType) this.preambleSet().watchdogType = stated(line);
    else if (token.tokenType === Token.Truncated) {
      this.current().truncated = quoteOf(line);
      this.context.warn(line, "dropbox cut this entry at its size limit; the later threads are missing");
    } else if (token.tokenType === Token.Dumping) {
      const [pid = 0, uptimeMs = 0] = (line.content.match(/\d+/g) ?? []).map(Number);
      this.dumping = { pid, uptimeMs, line };
      const set = this.current();
      if (set.dumps.length > 0 || set.firstPid !== null) return;
      set.firstPid = pid;
      set.framing.push(quoteOf(line));
    }
  }

  private addDump(dump: ProcessDump): void {
    if (dump.threads.length === 0 && dump.time === null) return;
    if (this.dumping?.pid === dump.pid) {
      dump.uptimeMs = this.dumping.uptimeMs;
      dump.framing.push(quoteOf(this.dumping.line));
      this.dumping = null;
    }
    (this.startsAnotherSet(dump) ? this.startSet() : this.current()).dumps.push(dump);
  }

  /** Up to Android 8 the Watchdog appends its final dump to its early one, and vendors append ANR after ANR. */
  private startsAnotherSet(dump: ProcessDump): boolean {
    const { dumps } = this.current();
    const [first] = dumps;
    if (!first || dump.kind === "channels") return false;
    if (dump.kind === first.kind && dump.pid === first.pid) return true;
    return this.origin !== "routine" && Math.abs(elapsed(dumps.at(-1)?.time, dump.time) ?? 0) > LONGEST_PAUSE_IN_SET_MS;
  }
}

/** Each event has a timestamp above its kind; the log's own comes last. */
function addCriticalEvents(set: TraceSet, header: Line, lines: readonly Line[]): void {
  set.hasCriticalEventLog = true;
  set.framing.push(...[header, ...lines].map(quoteOf));
  const timeOf = (line: Line | undefined): number => Number(line && stated(line).value);
  const now = timeOf(lines.findLast((line) => line.content.startsWith("timestamp_ms")));
  lines.forEach((line, index) => {
    const agoMs = now - timeOf(lines[index - 1]);
    if (line.content.startsWith("half_watchdog") && agoMs >= 0 && agoMs < (set.earlyDumpRecord?.agoMs ?? Infinity)) {
      set.earlyDumpRecord = { quote: quoteOf(line), agoMs };
    }
  });
}

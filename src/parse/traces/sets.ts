import type { IToken } from "chevrotain";
import { lineOf } from "../../../grammars/line-grammar.js";
import { Token } from "../../../grammars/stack/tokens.js";
import type { DumpNode, TraceNode } from "../../../grammars/thread-dump.js";
import { elapsed, MINUTE } from "../../base/time.js";
import { respelledSubject } from "../../log-lines/subject-words.js";
import { newTraceSet, type ProcessDump, type Stated, type TraceSet } from "../../model/dump.js";
import { type Line, quoteOf } from "../../model/source.js";
import type { ParseContext } from "../context.js";
import { channelsFrom, dumpsFrom, kernelTaskFrom } from "./dumps.js";
import { areTwoProcesses } from "./processes.js";
import { describeSet, type ExportReport, reportIn } from "./report.js";
import type { ThreadBuilder } from "./threads.js";

/** The dumps of one trigger take 20 s at most on stock Android; vendors take longer. */
const LONGEST_PAUSE_IN_SET_MS = 2 * MINUTE;

export function stated(line: Line): Stated {
  return { ...quoteOf(line), value: line.content.slice(line.content.indexOf(":") + 1).trim() };
}

/** Sorts the parsed blocks of one file into sets of dumps. */
export class SetBuilder {
  readonly sets: TraceSet[] = [];
  private isInterrupted = false;
  private dumping: { pid: number; uptimeMs: number; line: Line } | null = null;

  constructor(
    private readonly context: ParseContext,
    private readonly origin: TraceSet["origin"],
    private readonly builder: ThreadBuilder,
  ) {}

  /** Only the last set can be without. */
  get hasDumps(): boolean {
    return (this.sets[0]?.dumps.length ?? 0) > 0;
  }

  current(): TraceSet {
    return this.sets.at(-1) ?? this.startSet();
  }

  /** Threads with no header that come after this are of another moment. */
  interrupt(): void {
    this.isInterrupted = true;
  }

  private startSet(): TraceSet {
    const set = newTraceSet(this.context.file, this.origin);
    this.sets.push(set);
    return set;
  }

  /** A preamble after dumps is the start of the next file in a concatenation. */
  private preambleSet(): TraceSet {
    return this.current().dumps.length > 0 ? this.startSet() : this.current();
  }

  /** `isAlone` says that no thread in the input has a header, so that a stack without one is all there is. */
  add(node: TraceNode, isAlone: boolean): void {
    switch (node.kind) {
      case "dump":
        this.addDumpNode(node, isAlone);
        break;
      case "channels":
        this.addDump(channelsFrom(node.header, node.lines, node.end));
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
      if (!set.subject?.value) set.subject = { ...quoteOf(line), value: respelledSubject(stated(line).value) };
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

  private addDumpNode(node: DumpNode, isAlone: boolean): void {
    const report = reportIn(node);
    const dumps = dumpsFrom(node, { builder: this.builder, warn: this.context.warn, report, isAlone });
    if (report.tool === null && !report.isAnr) {
      for (const [index, dump] of dumps.entries())
        this.addDump(dump, index > 0 && areTwoProcesses(dumps[index - 1], dump));
    } else if (dumps.some(({ threads }) => threads.length > 0)) this.addReport(report, dumps);
    else if (report.isAnr && report.reason && !this.hasDumps && report.headings.some(({ needsStack }) => !needsStack))
      describeSet(report, this.current());
  }

  /** Consoles export one process at a time, so each dump is another report. */
  private addReport(report: ExportReport, dumps: readonly ProcessDump[]): void {
    this.context.kinds.add(report.tool === null ? "traces" : "export");
    for (const [index, dump] of dumps.entries()) {
      const isOwnSet = index === 0 || report.tool !== null || !areTwoProcesses(dumps[index - 1], dump);
      const set = isOwnSet ? this.preambleSet() : this.current();
      set.dumps.push(dump);
      describeSet(index === 0 ? report : { ...report, reason: null, headings: [] }, set);
    }
  }

  private addDump(dump: ProcessDump, isOfSameMoment = false): void {
    if (dump.threads.length === 0 && dump.time === null) return;
    if (this.dumping?.pid === dump.pid) {
      dump.uptimeMs = this.dumping.uptimeMs;
      dump.framing.push(quoteOf(this.dumping.line));
      this.dumping = null;
    }
    (!isOfSameMoment && this.startsAnotherSet(dump) ? this.startSet() : this.current()).dumps.push(dump);
    this.isInterrupted = false;
  }

  /** Up to Android 8 the Watchdog appends its final dump to its early one, and vendors append ANR after ANR. */
  private startsAnotherSet(dump: ProcessDump): boolean {
    const { dumps, exportedBy, subject } = this.current();
    const [first] = dumps;
    if (first && (exportedBy !== null || (this.isInterrupted && dump.time === null))) return true;
    if (!first || dump.kind === "channels") return false;
    if (dump.kind === first.kind && dump.pid === first.pid) return true;
    // A dump that failed leaves Waiting Channels, and its fallback is written under the same subject however late.
    if (subject?.value && dumps.every(({ kind, pid }) => kind === "channels" && pid === dump.pid)) return false;
    return this.origin !== "routine" && Math.abs(elapsed(dumps.at(-1)?.time, dump.time) ?? 0) > LONGEST_PAUSE_IN_SET_MS;
  }
}

/** Each event has a timestamp above its kind; the log's own comes last. */
function addCriticalEvents(set: TraceSet, header: Line, lines: readonly Line[]): void {
  set.hasCriticalEventLog = true;
  set.framing.push(...[header, ...lines].map(quoteOf));
  const timeOf = (line: Line | undefined): number => Number(line && stated(line).value);
  const now = timeOf(lines.findLast((line) => line.content.startsWith("timestamp_ms")));
  if (Number.isSafeInteger(now)) set.criticalLogAt = { ms: now, clock: "epoch", precise: true };
  lines.forEach((line, index) => {
    const agoMs = now - timeOf(lines[index - 1]);
    if (line.content.startsWith("half_watchdog") && agoMs >= 0 && agoMs < (set.earlyDumpRecord?.agoMs ?? Infinity)) {
      set.earlyDumpRecord = { quote: quoteOf(line), agoMs };
    }
  });
}

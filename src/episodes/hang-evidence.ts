// The one place where lines, remarks and kernel tasks are joined to a hang: by time, by boot, and by the life of the
// process that they speak of. Rules, the timeline and the overview read the result, and choose no window of their own.

import { groupBy, lazy } from "../base/collections.js";
import { elapsed } from "../base/time.js";
import { LOG_LINES, type LogEventKind, type RemarkKind } from "../log-lines/table.js";
import type { Capture } from "../model/capture.js";
import type { KernelTask } from "../model/dump.js";
import type { LogEvent, Remark } from "../model/log.js";
import type { Quote, Span } from "../model/source.js";
import { KernelMoments, type KernelSighting } from "../passes/kernel-moments.js";
import type { Episode } from "./episode.js";
import { clocksOf, type EventIndex, inLogOrder, sortedRange } from "./event-index.js";
import { type HangSpan, hangSpanOf } from "./hang-span.js";
import { RemarkIndex } from "./remark-index.js";

/** People paste lines of several sources together, and those of one hang stand within this many lines of each other. */
const PASTED_WITHIN_LINES = 300;
const MOST_UNDATED = 2000;

/** Who wrote a line. A pid of null stands for lines that name no writer. */
export interface LineWriter {
  pid?: number | null;
  tid?: number;
}

/** The indexes that every hang of a capture shares. */
export class CaptureEvidence {
  readonly remarks: RemarkIndex;
  readonly byKindAndFile: Map<string, LogEvent[]>;
  readonly kernelMoments = lazy(() => new KernelMoments(this.capture));
  readonly onUptime = lazy(() =>
    groupBy(
      this.capture.events.filter(({ time, previousBoot }) => time?.clock === "uptime" && !previousBoot),
      ({ kind }) => kind,
    ),
  );

  constructor(
    readonly capture: Capture,
    readonly events: EventIndex,
  ) {
    this.remarks = new RemarkIndex(capture.remarks);
    this.byKindAndFile = groupBy(capture.events.toSorted(inLogOrder), ({ kind, file }) => `${kind} ${file}`);
  }
}

/** Where an episode stands in the files. */
function anchorsOf({ events, samples, subject }: Episode): Pick<Quote, "file" | "line">[] {
  const dumps = samples.map(({ dump: { span } }) => ({ file: span.file, line: span.first }));
  return [...events.slice(0, 4), ...dumps.slice(0, 4), ...(subject ? [subject] : [])];
}

function mayBeWriter(wanted: number | null | undefined, writer: number | null): boolean {
  return wanted === undefined || wanted === null || writer === null || writer === wanted;
}

export class HangEvidence {
  readonly span: HangSpan;
  readonly kernelTasks = lazy((): KernelTask[] =>
    this.whole.capture.kernelTasks.filter((task) => this.mayBeAtKernelTime(task)),
  );
  private readonly clocks;
  private readonly anchors = lazy(() => anchorsOf(this.episode));
  private readonly starts = lazy(() => this.lines("process-start").filter((line) => (this.offsetOf(line) ?? 1) <= 0));

  constructor(
    readonly episode: Episode,
    readonly whole: CaptureEvidence,
  ) {
    this.span = hangSpanOf(episode);
    this.clocks = clocksOf(episode);
  }

  /** Milliseconds from the hang to a line; null if no clock joins them. */
  offsetOf({ time }: Pick<LogEvent, "time">): number | null {
    return elapsed(
      this.clocks.find(({ clock }) => clock === time?.clock),
      time,
    );
  }

  /** The lines of a kind that can bear on this hang, oldest first. The table of lines says how far each kind reaches. */
  lines(kind: LogEventKind, writer: LineWriter = {}): LogEvent[] {
    const { fromMs, toMs } = this.span[LOG_LINES[kind].reach ?? "lead-up"];
    const timed = this.whole.events.around(this.episode, { kind, ...writer, beforeMs: -fromMs, afterMs: toMs });
    const near = timed.length > 0 ? timed : this.pastedBeside(kind, writer);
    return near.filter((line) => this.isOfSameBoot(line) && (!writer.pid || this.isInLifeOf(writer.pid, line)));
  }

  /** This boot's lines of a kind in a kernel log whose clock is not joined to the hang. Only what they name can tie them. */
  undatedKernelLines(kind: LogEventKind): LogEvent[] {
    const isUndated = !this.clocks.some(({ clock }) => clock === "uptime");
    const isOfThisBoot = !this.episode.events.some(({ previousBoot }) => previousBoot);
    return isUndated && isOfThisBoot ? (this.whole.onUptime().get(kind) ?? []).slice(-MOST_UNDATED) : [];
  }

  /** Those of `lines` from before the hang was declared, or that no clock places. */
  linesBefore(kind: LogEventKind, writer: LineWriter = {}): LogEvent[] {
    return this.lines(kind, writer).filter((line) => (this.offsetOf(line) ?? 0) <= 0);
  }

  /** Pids are used again, so a line from before a process started is about another. */
  isInLifeOf(pid: number, line: Pick<LogEvent, "time">): boolean {
    const start = this.starts().findLast(({ fields }) => Number(fields.pid) === pid);
    return (elapsed(start?.time, line.time) ?? 0) >= 0;
  }

  /** From the hang's own traces files and dropbox entries. */
  remarks(kind: RemarkKind): Remark[] {
    return this.episode.sets.flatMap((set) => this.whole.remarks.ofSet(kind, set));
  }

  /** For a kernel's time, which no clock may join to the hang: whether nothing speaks against it. */
  mayBeAtKernelTime(sighting: KernelSighting): boolean {
    return this.whole.kernelMoments().mayShow(sighting, { pid: this.episode.pid, times: this.clocks });
  }

  /** For lines that no clock places: whether they were pasted with the hang. */
  standsBeside({ file, first, last }: Span): boolean {
    return this.anchors().some(
      (anchor) =>
        anchor.file === file && anchor.line >= first - PASTED_WITHIN_LINES && anchor.line <= last + PASTED_WITHIN_LINES,
    );
  }

  /** A clock may start again at each boot, so a bugreport's log of the last boot can have the times of this one. */
  isOfSameBoot({ file, previousBoot = false }: Pick<LogEvent, "file" | "previousBoot">): boolean {
    const own = this.episode.events.filter((event) => event.file === file);
    return own.length === 0 || own.some((event) => (event.previousBoot ?? false) === previousBoot);
  }

  private pastedBeside(kind: LogEventKind, { pid, tid }: LineWriter): LogEvent[] {
    const near = this.anchors().flatMap(({ file, line }) =>
      sortedRange(
        this.whole.byKindAndFile.get(`${kind} ${file}`) ?? [],
        (event) => event.line,
        line - PASTED_WITHIN_LINES,
        line + PASTED_WITHIN_LINES,
        2 * PASTED_WITHIN_LINES,
      ),
    );
    return [...new Set(near)].filter(
      (line) => this.offsetOf(line) === null && mayBeWriter(pid, line.pid) && mayBeWriter(tid, line.tid),
    );
  }
}

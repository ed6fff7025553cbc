import { parseBinder } from "../../grammars/binder.js";
import { isHangSubject } from "../log-lines/triggers.js";
import type { BinderState } from "../model/binder.js";
import type { TraceSet } from "../model/dump.js";
import type { SystemLoad } from "../model/load.js";
import type { Line } from "../model/source.js";
import { BinderLines } from "./binder-lines.js";
import type { Section } from "./bugreport.js";
import type { ParseContext } from "./context.js";
import { isHangTag, readEntryHead } from "./dropbox.js";
import { KernelTaskReader } from "./kernel/tasks.js";
import { LoadReader } from "./load.js";
import { TraceReader } from "./traces/reader.js";

/** The dumps, load, binder state and kernel tasks of one file, section or dropbox entry. They belong together. */
export class SectionEvidence {
  readonly traces: TraceReader;
  readonly kernel: KernelTaskReader;
  /** The head of the dropbox entry that this is. */
  readonly head: Line[] = [];
  readonly binder: BinderLines;
  private readonly loads: { reader: LoadReader; dumpsBefore: number }[] = [];
  private dumpsSeen = 0;
  private isBelowHeader = false;

  constructor(
    private readonly context: ParseContext,
    readonly section: Section,
  ) {
    this.traces = new TraceReader(context, section.origin);
    this.binder = new BinderLines(context.budget);
    this.kernel = new KernelTaskReader(context, section.previousBoot);
  }

  addTraceLine(line: Line): boolean {
    if (line.content.startsWith("----- ")) this.isBelowHeader = !line.content.startsWith("----- end");
    if (line.content.startsWith("----- pid")) this.dumpsSeen++;
    return this.traces.add(line);
  }

  /** Threads pasted with no header belong to the hang declared above them, so the next such line ends them. */
  endPaste(): void {
    if (!this.isBelowHeader) this.traces.flush();
  }

  addLoadLine(line: Line): void {
    if (this.loads.at(-1)?.dumpsBefore !== this.dumpsSeen)
      this.loads.push({ reader: new LoadReader(), dumpsBefore: this.dumpsSeen });
    this.loads.at(-1)?.reader.add(line, line.content);
  }

  /** Takes figures that came with no dump or report. Those of a bugreport are from well after any hang. */
  addLoneLoad(load: SystemLoad): void {
    const { capture, kinds } = this.context;
    if (kinds.has("bugreport") || (!load.total && load.pressure.length + load.processes.length === 0)) return;
    capture.loneLoads.push(load);
    kinds.add("load");
  }

  close(): void {
    const { capture, kinds } = this.context;
    this.traces.flush();
    this.kernel.close();
    this.applyHead();
    const sets = this.traces.sets.filter(isWorthKeeping);
    const setAt = setFinder(sets);
    for (const { reader } of this.loads) {
      const set = setAt(reader.load?.lines[0]?.line ?? 0);
      if (set) set.load ??= reader.load;
      else if (reader.load) this.addLoneLoad(reader.load);
    }
    this.addBinder(setFinder(sets));
    for (const set of sets) capture.traceSets.push(set);
    if (sets.some((set) => !set.dropbox || set.dumps.length > 0)) kinds.add("traces");
  }

  private applyHead(): void {
    const [first, ...rest] = this.head;
    if (!first) return;
    const { dropbox, subject, framing } = readEntryHead([first, ...rest]);
    const hasBody = rest.length > 0 || this.traces.sets.length > 0;
    if (!hasBody) {
      if (dropbox?.tag && isHangTag(dropbox.tag)) this.context.capture.listedEntries.push(dropbox);
      return;
    }
    this.traces.current();
    // Up to Android 8 one entry holds the early dump and then the final one, which is what it was written for.
    const firstPid = this.traces.sets[0]?.dumps[0]?.pid;
    const isWatchdog = dropbox?.process === "system_server" && !dropbox.tag?.endsWith("_anr");
    const own = isWatchdog ? this.traces.sets.findLast((set) => set.dumps[0]?.pid === firstPid) : this.traces.sets[0];
    if (own)
      Object.assign(own, {
        dropbox,
        subject: own.subject?.value ? own.subject : subject,
        framing: [...framing, ...own.framing],
      });
  }

  private addBinder(setAt: (line: number) => TraceSet | undefined): void {
    if (this.binder.lines.length === 0) return;
    const { file, capture, kinds, warn } = this.context;
    const { processes, log, skipped } = parseBinder(this.binder.lines);
    if (skipped[0]) warn(skipped[0], `skipped ${skipped.length} binder lines that are cut short or out of place`);
    const newState = (): BinderState => ({
      file,
      atReportTime: this.section.holds === "binder",
      processes: [],
      log: [],
    });
    const apart = { ...newState(), log };
    for (const process of processes) {
      const set = setAt((process.framing[0] ?? process.threads[0]?.header)?.line ?? 0);
      if (set) set.binder ??= newState();
      (set?.binder ?? apart).processes.push(process);
    }
    if (apart.processes.length > 0 || log.length > 0) capture.binderStates.push(apart);
    kinds.add("binder");
  }
}

function isWorthKeeping(set: TraceSet): boolean {
  if (set.dumps.length > 0 || set.kernelSection || set.isReportedAnr) return true;
  return set.dropbox?.tag ? isHangTag(set.dropbox.tag) : isHangSubject(set.subject?.value ?? "");
}

/** Load and binder blocks come before or among the dumps that they belong to. Ask in the order of the lines. */
function setFinder(sets: readonly TraceSet[]): (line: number) => TraceSet | undefined {
  let index = 0;
  return (line) => {
    while (index < sets.length - 1 && (sets[index]?.dumps.at(-1)?.span.last ?? 0) < line) index++;
    return sets[index];
  };
}

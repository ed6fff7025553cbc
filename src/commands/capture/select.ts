import { CHECKERS } from "../../android/releases.js";
import { counterpartIn, mainThreadOf, threadsNamed } from "../../android/threads.js";
import { append, groupBy, isPresent } from "../../base/collections.js";
import type { Diagnosis } from "../../diagnose/incident.js";
import { isWatchdogKind, subjectDump } from "../../episodes/episode.js";
import type { SearchedAnalysis } from "../../leads/second-look.js";
import { LOG_LINES } from "../../log-lines/table.js";
import { WATCHDOG_SETTING_REMARKS } from "../../log-lines/watchdog-settings.js";
import type { BinderState } from "../../model/binder.js";
import type { ProcessDump, Thread, TraceSet } from "../../model/dump.js";
import type { LogEvent, Remark } from "../../model/log.js";
import { type Quote, type Span, spanOf } from "../../model/source.js";
import { undecorated } from "../../parse/wrappers/clean.js";

/** How much is kept. Each step is tried only if the one before changes the verdict. */
export const EXTENTS = ["threads", "dumps", "files"] as const;
export type Extent = (typeof EXTENTS)[number];

const MOST_REPEATS = 40;
const MOST_FOLDS = 2;

function involvedThreads({ hang }: Diagnosis): { pid: number | null; thread: Thread }[] {
  if (!hang) return [];
  const { graph, chain, others } = hang;
  const onChains = [chain, ...others].flatMap(({ nodes }) => nodes);
  const pools = onChains.flatMap((thread) => graph.edgeOf(thread)?.pool?.flat() ?? []);
  const threads = [...onChains, ...pools, ...[...graph.queuedBehind(chain).values()].flat()];
  return threads.map((thread) => ({ pid: graph.moment.dumpOf(thread).pid, thread }));
}

class Selection {
  readonly spans: Span[] = [];
  private readonly sysTids = new Set<number | null>();
  private readonly dumps = new Set<ProcessDump>();
  private readonly pids = new Set<number | null>();

  constructor(
    private readonly analysis: SearchedAnalysis,
    private readonly extent: Extent,
  ) {
    for (const diagnosis of analysis.diagnoses) this.addIncident(diagnosis);
    const { capture } = analysis;
    for (const state of capture.binderStates) this.addBinder(state);
    // A lead is kept as evidence, but some formats print its time and ids on the line above.
    this.add([...analysis.leads.values()].flat().map(({ prefix }) => prefix));
    this.add(analysis.namings.flatMap((line) => [line.prefix, line]));
    this.addKernelTasks();
    this.addEvents();
    this.addRemarks();
    this.addSectionTitles();
  }

  private add(quotes: readonly (Quote | null | undefined)[]): void {
    for (const quote of quotes) if (quote) this.spans.push(spanOf(quote));
  }

  private addIncident(diagnosis: Diagnosis): void {
    const { episode, incident } = diagnosis;
    const involved = groupBy(involvedThreads(diagnosis), ({ pid }) => pid);
    const named = isWatchdogKind(episode.kind)
      ? ["watchdog", ...[...CHECKERS, ...incident.checkers].map(({ thread }) => thread)]
      : [];
    const companions = episode.companions.filter(({ dumps }) => dumps.some(({ pid }) => involved.has(pid)));
    const sets = new Set(
      [...episode.sets, ...episode.samples.map(({ set }) => set), episode.preDump, ...companions].filter(isPresent),
    );
    for (const set of [...sets].flatMap((each) => [each, ...each.copies.filter((copy) => copy.dropbox)])) {
      const first = set.origin === "routine" ? undefined : subjectDump(set);
      const second = set.dumps.find(({ pid }) => pid !== first?.pid);
      for (const dump of set.dumps) {
        const isOwn = dump.pid === episode.pid || dump === first;
        const counterparts = (involved.get(dump.pid) ?? involved.get(null) ?? []).map(({ thread }) =>
          counterpartIn(dump, thread),
        );
        const own = isOwn
          ? [dump.threads[0], mainThreadOf(dump), ...named.flatMap((name) => threadsNamed(dump, name))]
          : [];
        // The phone process marks a Watchdog dump as the final one.
        const isMarker = named.length > 0 && dump.name === "com.android.phone";
        // An ANR goes from the app straight on to system_server, and is told from a dump on request by that.
        const isNext = first !== undefined && dump === second;
        if (isOwn || isMarker || isNext || involved.has(dump.pid))
          this.addDump(dump, [...counterparts, ...own].filter(isPresent));
      }
      this.addSet(set);
    }
    this.add([...incident.evidence, ...incident.against, ...incident.timeline, ...(episode.load?.lines ?? [])]);
  }

  private addDump(dump: ProcessDump, threads: readonly Thread[]): void {
    this.pids.add(dump.pid);
    this.dumps.add(dump);
    this.add(dump.framing);
    for (const thread of this.extent === "dumps" ? dump.threads : threads) {
      this.sysTids.add(thread.sysTid);
      this.spans.push({ file: thread.header.file, first: thread.header.line, last: thread.lastLine });
      this.add(thread.kernel);
      // MediaTek prints a thread's kernel frames above it, under a header of their own.
      const [top] = thread.kernel;
      if (top && top.line < thread.header.line && dump.kind === "native") this.add([{ ...top, line: top.line - 1 }]);
    }
    if (dump.kind === "channels")
      this.add(dump.threads.filter(({ sysTid }) => this.sysTids.has(sysTid)).map(({ header }) => header));
  }

  private addSet(set: TraceSet): void {
    if (set.subject) this.addFolded(set.subject, set.subject.value);
    this.add([...set.framing, set.watchdogType, set.truncated, set.kernelSection?.header, ...(set.load?.lines ?? [])]);
    for (const task of set.kernelSection?.tasks ?? [])
      if (this.sysTids.has(task.sysTid)) this.add([task.header, ...task.frames]);
    if (set.binder) this.addBinder(set.binder);
  }

  private addBinder({ processes }: BinderState): void {
    const calls = processes.flatMap(({ threads }) =>
      threads.flatMap((thread) => thread.calls.map(({ transaction }) => transaction)),
    );
    const peers = new Set(calls.filter(({ fromPid }) => this.pids.has(fromPid)).map(({ toPid }) => toPid));
    for (const { pid, framing, threads, pending, pool } of processes) {
      const isInvolved = this.pids.has(pid) || peers.has(pid) || pid === 0;
      const hasWork = pending.length > 0 || threads.some(({ calls: own }) => own.length > 0);
      if (!isInvolved || !(hasWork || pool || this.extent === "dumps")) continue;
      this.add([
        ...framing,
        ...pending,
        ...threads.flatMap(({ header, calls: own }) => [header, ...own.map(({ transaction }) => transaction)]),
      ]);
    }
  }

  /** A log's stacks have no ids, and are lent their kernel frames by name. */
  private addKernelTasks(): void {
    const { capture, diagnoses } = this.analysis;
    const lent = new Set(diagnoses.flatMap(involvedThreads).map(({ thread }) => thread.kernel));
    for (const task of capture.kernelTasks)
      if (this.sysTids.has(task.sysTid) || lent.has(task.frames)) this.add([task.header, ...task.frames]);
  }

  private addEvents(): void {
    const { capture, diagnoses } = this.analysis;
    const quoted = new Set(this.spans.map(({ file, first }) => `${Math.floor(first)} ${file}`));
    const own = new Set(diagnoses.flatMap(({ episode }) => episode.events));
    const isQuoted = ({ file, line }: Quote): boolean => quoted.has(`${Math.floor(line)} ${file}`);
    const hasWatchdog = diagnoses.some(({ episode }) => isWatchdogKind(episode.kind));
    // A quoted line may stand for a run of like ones, such as the waits for one service.
    const runs = groupBy(capture.events, ({ kind, pid, tid, detail }) => `${kind} ${pid} ${tid} ${detail}`);
    const repeats = new Set(
      [...runs.values()].filter((run) => run.some(isQuoted)).flatMap((run) => run.slice(-MOST_REPEATS)),
    );
    const isKept = (event: LogEvent): boolean =>
      own.has(event) ||
      isQuoted(event) ||
      repeats.has(event) ||
      (hasWatchdog && LOG_LINES[event.kind].retention === "setting") ||
      (this.extent === "dumps" && event.kind !== "activity");
    for (const event of capture.events.filter(isKept)) {
      this.add([event.prefix, ...(event.stacks?.framing ?? []), ...(event.anr?.lines ?? [])]);
      this.add([event, ...(event.folds ?? [])]);
    }
  }

  /** Those of the dumps that are kept, and those that set a timeout. The rest name other apps, and are a last resort. */
  private addRemarks(): void {
    const spansIn = groupBy(
      [...this.dumps].map(({ span }) => span),
      ({ file }) => file,
    );
    const isKept = ({ kind, file, line }: Remark): boolean =>
      this.extent === "dumps" ||
      kind in WATCHDOG_SETTING_REMARKS ||
      (spansIn.get(file) ?? []).some(({ first, last }) => first <= line && line <= last);
    this.add(this.analysis.capture.remarks.filter(isKept));
  }

  /** A subject may go on in the lines below its own. */
  private addFolded(quote: Quote, subject: string): void {
    const isWhole = undecorated(quote.text).includes(subject) || !Number.isInteger(quote.line);
    this.spans.push({ ...spanOf(quote), last: quote.line + (isWhole ? 0 : MOST_FOLDS) });
  }

  /** A line means what its section says, so each kept line keeps the title above it. */
  private addSectionTitles(): void {
    const firstLines = new Map<string, number[]>();
    for (const { file, first } of this.spans) append(firstLines, file, first);
    for (const { file, framing, multiplier } of this.analysis.capture.bugreports) {
      const kept = (firstLines.get(file) ?? []).sort((a, b) => a - b);
      let at = 0;
      const hasKeptLine = ({ line, text }: Quote, index: number): boolean => {
        while ((kept[at] ?? Infinity) < line) at++;
        const next = framing[index + 1];
        return (
          !text.includes("------") || text.includes("PROPERTIES") || (kept[at] ?? Infinity) < (next?.line ?? Infinity)
        );
      };
      if (kept.length > 0 || multiplier !== null) this.add(framing.filter(hasKeptLine));
    }
  }
}

function merged(spans: readonly Span[]): Span[] {
  return [...groupBy(spans, ({ file }) => file).values()].flatMap((own) => {
    const runs: Span[] = [];
    for (const span of own.sort((a, b) => a.first - b.first)) {
      const last = runs.at(-1);
      if (last && (span.first <= last.last || span.first === last.last + 1)) last.last = Math.max(last.last, span.last);
      else runs.push({ ...span });
    }
    return runs;
  });
}

/** The runs of lines to keep, in the order of each file. */
export function selectSpans(analysis: SearchedAnalysis, extent: Extent): Span[] {
  if (extent === "files")
    return analysis.capture.sources.map(({ file, lines }) => ({ file, first: 1, last: lines + 1 }));
  return merged(new Selection(analysis, extent).spans);
}

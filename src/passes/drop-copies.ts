import { stackKey } from "../android/frames.js";
import { groupBy, maxBy } from "../base/collections.js";
import type { Capture } from "../model/capture.js";
import { threadCount } from "../model/deferred.js";
import type { ProcessDump, Thread, TraceSet } from "../model/dump.js";
import type { Frame } from "../model/frame.js";
import type { LogEvent } from "../model/log.js";

/** No device dumps one process more often in a second. It bounds the cost of made-up input. */
const MOST_COMPARED = 20;

function threadsIn(set: TraceSet): number {
  return set.dumps.reduce((sum, dump) => sum + threadCount(dump), 0);
}

/** A console's report has no time. Two ANRs of one bug have the same stack, but hardly the same thread id too. */
function identityOfReport({ isReportedAnr, dumps: [first] }: TraceSet): string | undefined {
  const thread = isReportedAnr ? first?.threads[0] : undefined;
  const id = thread?.sysTid ?? first?.pid;
  return thread && id ? `${id} ${first?.name} ${thread.name}\n${stackKey(thread)}` : undefined;
}

/** Times may have only whole seconds, so the first thread's counters tell two dumps of one second apart. */
function identityOf(set: TraceSet): unknown {
  const [first] = set.dumps;
  if (!first?.time)
    return set.dropbox?.time
      ? `${set.dropbox.tag} ${set.dropbox.time.ms} ${set.dropbox.process}`
      : (identityOfReport(set) ?? set);
  return `${first.pid} ${first.time.ms} ${set.origin === "routine" || first.threads[0]?.counters?.runMs}`;
}

/** Either may be cut short, even in the middle of its last frame. */
function framesDiffer(a: readonly Frame[], b: readonly Frame[]): boolean {
  const whole = a.slice(0, Math.max(0, Math.min(a.length, b.length) - 1));
  return whole.some(({ symbol, pc }, index) => symbol !== b[index]?.symbol || pc !== b[index]?.pc);
}

function threadsDiffer(a: Thread, b: Thread): boolean {
  const [top, otherTop] = [a.java[0]?.symbol ?? "", b.java[0]?.symbol ?? ""];
  if (!top.startsWith(otherTop) && !otherTop.startsWith(top)) return true;
  if (a.counters && b.counters && a.counters.runMs !== b.counters.runMs) return true;
  return framesDiffer(a.java, b.java) || framesDiffer(a.native, b.native);
}

/** Only what both show can differ, since a copy may have lost threads. */
function dumpsDiffer(a: ProcessDump, b: ProcessDump | undefined): boolean {
  if (!b || a.pid !== b.pid || a.kind !== b.kind) return false;
  const byId = groupBy(b.threads, ({ name, tid, sysTid }) => `${tid ?? sysTid} ${name}`);
  return a.threads.some((thread) =>
    byId.get(`${thread.tid ?? thread.sysTid} ${thread.name}`)?.every((other) => threadsDiffer(thread, other)),
  );
}

/** Parts the sets of one identity into those that are copies of each other. */
function byContent(sets: readonly TraceSet[]): TraceSet[][] {
  const groups: [TraceSet, ...TraceSet[]][] = [];
  for (const set of sets) {
    const copies = groups
      .slice(-MOST_COMPARED)
      .find(([first]) => !set.dumps.some((dump, index) => dumpsDiffer(dump, first.dumps[index])));
    if (copies) copies.push(set);
    else groups.push([set]);
  }
  return groups;
}

/** The fullest copy, with what only the others say of it: a dropbox entry is cut short but has the load. */
function mergeCopies(copies: TraceSet[]): TraceSet {
  const fullest = maxBy(copies, (set) => threadsIn(set) + (set.truncated ? 0 : 0.5)) as TraceSet;
  for (const copy of copies.filter((set) => set !== fullest)) {
    fullest.dropbox ??= copy.dropbox;
    fullest.load ??= copy.load;
    if (!fullest.subject?.value) fullest.subject = copy.subject ?? fullest.subject;
    if (fullest.origin === "bare") fullest.origin = copy.origin;
    fullest.copies.push(copy);
  }
  return fullest;
}

/** Lines with no time can only be told apart by counting: the second like line of one file is that of another. */
function eventIdentities(): (event: LogEvent) => string {
  const seen = new Map<string, number>();
  return ({ kind, time, pid, message, file, anr }) => {
    const identity = `${kind} ${time?.ms} ${pid} ${anr?.pid} ${message}`;
    if (time) return identity;
    const nth = (seen.get(`${file} ${identity}`) ?? 0) + 1;
    seen.set(`${file} ${identity}`, nth);
    return `${nth} ${identity}`;
  };
}

function richness(event: LogEvent): number {
  return (event.stacks?.framing.length ?? 0) + (event.anr?.lines.length ?? 0);
}

/** The same dump is often there twice (inline, under FS/, in dropbox), and so is the same stretch of log. */
export function dropCopies(capture: Capture): void {
  capture.traceSets = [...groupBy(capture.traceSets, identityOf).values()].flatMap(byContent).map(mergeCopies);
  capture.events = [...groupBy(capture.events, eventIdentities()).values()].map(
    (copies) => maxBy(copies, richness) as LogEvent,
  );
}

import { groupBy, maxBy } from "../base/collections.js";
import type { Capture } from "../model/capture.js";
import { threadCount } from "../model/deferred.js";
import type { TraceSet } from "../model/dump.js";
import type { LogEvent } from "../model/log.js";

function threadsIn(set: TraceSet): number {
  return set.dumps.reduce((sum, dump) => sum + threadCount(dump), 0);
}

/** Times may have only whole seconds, so the first thread's counters tell two dumps of one second apart. */
function identityOf(set: TraceSet): unknown {
  const [first] = set.dumps;
  if (!first?.time) return set.dropbox?.time ? `${set.dropbox.tag} ${set.dropbox.time.ms}` : set;
  return `${first.pid} ${first.time.ms} ${set.origin === "routine" || first.threads[0]?.counters?.runMs}`;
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
  capture.traceSets = [...groupBy(capture.traceSets, identityOf).values()].map(mergeCopies);
  capture.events = [...groupBy(capture.events, eventIdentities()).values()].map(
    (copies) => maxBy(copies, richness) as LogEvent,
  );
}

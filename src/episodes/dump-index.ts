import { append, groupBy, isPresent } from "../base/collections.js";
import type { Instant } from "../base/time.js";
import type { ProcessDump, TraceSet } from "../model/dump.js";
import { bestDump } from "./episode.js";
import { sortedRange } from "./event-index.js";

export interface FoundDump {
  set: TraceSet;
  dump: ProcessDump;
}

const MOST_DUMPS = 8;

/** Finds the dumps of a process around a moment, whatever they were taken for. */
export class DumpIndex {
  private readonly byPid = new Map<number | null, FoundDump[]>();

  constructor(sets: readonly TraceSet[]) {
    for (const set of sets) {
      const dumps = [...groupBy(set.dumps, (dump) => dump.pid).values()].map(bestDump).filter(isPresent);
      for (const dump of dumps) if (dump.time) append(this.byPid, dump.pid, { set, dump });
    }
    for (const found of this.byPid.values()) found.sort((a, b) => timeOf(a) - timeOf(b));
  }

  around(pid: number | null, time: Instant | null, beforeMs: number, afterMs: number): FoundDump[] {
    if (pid === null || time?.clock !== "local") return [];
    return sortedRange(this.byPid.get(pid) ?? [], timeOf, time.ms - beforeMs, time.ms + afterMs, MOST_DUMPS);
  }
}

function timeOf({ dump }: FoundDump): number {
  return dump.time?.ms ?? 0;
}

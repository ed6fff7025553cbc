// Dumps of an ANR's process that were not written to the ANR's own file.

import { isIdle } from "../android/activity.js";
import { mainThreadOf } from "../android/threads.js";
import { MINUTE, SECOND } from "../base/time.js";
import type { TraceSet } from "../model/dump.js";
import type { DumpIndex, FoundDump } from "./dump-index.js";
import type { Episode } from "./episode.js";

const LATE_ANSWER_MS = MINUTE;
const BEFORE_EVENT_MS = 30 * SECOND;

/** A process that answers after the request timed out is dumped alone, to `trace_NN`. */
function isLateAnswer({ set, dump }: FoundDump): boolean {
  return dump.kind === "java" && set.dumps.every(({ pid }) => pid === dump.pid);
}

function showsMainAtWork({ dump }: FoundDump): boolean {
  const main = mainThreadOf(dump);
  return main !== undefined && !isIdle(main);
}

/** Takes from `free` the dumps that it gives to an ANR. */
export function adoptStrayDumps(anr: Episode, free: Set<TraceSet>, dumps: DumpIndex): void {
  const around = (beforeMs: number, afterMs: number): FoundDump[] =>
    dumps.around(anr.pid, anr.time, beforeMs, afterMs).filter(({ set }) => free.has(set));
  const hasJava = (): boolean => anr.samples.some(({ dump }) => dump.kind === "java");
  const late = hasJava() ? undefined : around(0, LATE_ANSWER_MS).find(isLateAnswer);
  if (late) {
    anr.samples.push({ ...late, role: "final" });
    anr.sets.push(late.set);
    free.delete(late.set);
  }
  // An idle dump from before must not stand in for a missing one.
  const earlier = around(BEFORE_EVENT_MS, -1).findLast(({ set }) => set.origin === "bare");
  if (earlier && (hasJava() || showsMainAtWork(earlier))) {
    anr.samples.unshift({ ...earlier, role: "before" });
    if (earlier.set.dumps[0]?.pid === anr.pid) free.delete(earlier.set);
  }
}

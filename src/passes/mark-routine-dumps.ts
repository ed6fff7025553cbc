import type { Capture } from "../model/capture.js";
import type { TraceSet } from "../model/dump.js";

const FEWEST_PROCESSES_IN_ROUTINE_DUMP = 8;

/** An ANR's dump starts with the app. dumpstate goes through /proc, so its starts with a daemon, or rises by pid. */
function isRoutine(set: TraceSet): boolean {
  if (set.origin !== "bare" || set.subject || set.dropbox) return set.origin === "routine";
  const pids = [...new Set(set.dumps.map((dump) => dump.pid ?? 0))];
  if (pids.length < FEWEST_PROCESSES_IN_ROUTINE_DUMP) return false;
  return set.dumps[0]?.name?.startsWith("/") === true || pids.every((pid, index) => pid > (pids[index - 1] ?? 0));
}

export function markRoutineDumps({ traceSets }: Capture): void {
  for (const set of traceSets) if (isRoutine(set)) set.origin = "routine";
}

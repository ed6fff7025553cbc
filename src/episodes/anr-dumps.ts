// What a set of dumps says of why it was taken.

import { isSystemServer } from "../android/threads.js";
import { elapsed, isWithin, SECOND } from "../base/time.js";
import { baseName } from "../base/wording.js";
import type { TraceSet } from "../model/dump.js";

/** Android gives each ANR a file of its own with this name. */
const ANR_FILE = /^anr_\d{4}(?:-\d\d){5}-\d{3}/;
/** The dumps of one ANR share a budget of 20 s. */
const NEXT_DUMP_MS = 20 * SECOND;

export function isDeclaredAnr(set: TraceSet): boolean {
  return set.dropbox !== null || set.isReportedAnr || Boolean(set.subject?.value);
}

/** An ANR dumps the app and goes straight on to system_server. A person may too, so it does not prove one. */
function hasAnrOrder({ dumps }: TraceSet): boolean {
  const [app] = dumps;
  const next = dumps.find(({ pid }) => pid !== app?.pid);
  if (app?.kind !== "java" || !next || !isWithin(elapsed(app.time, next.time), 0, NEXT_DUMP_MS)) return false;
  return !isSystemServer(app) && isSystemServer(next);
}

/** The Watchdog names its files the same way, but starts them with system_server, or failing that with a daemon. */
function isAnrFile({ file, dumps: [first] }: TraceSet): boolean {
  return ANR_FILE.test(baseName(file)) && first?.name?.startsWith("/") === false && !isSystemServer(first);
}

/** Whether it shows an ANR with no log line to say so. */
export function isAnrDump(set: TraceSet): boolean {
  return isDeclaredAnr(set) || set.origin === "anr-folder" || isAnrFile(set);
}

/** Whether each of two sets of one process is the start of an ANR's dumps, however close they are. */
export function areOfTwoAnrs(a: TraceSet, b: TraceSet): boolean {
  const both = (holds: (set: TraceSet) => boolean): boolean => holds(a) && holds(b);
  if (!both(({ dumps }) => dumps.length > 0)) return false;
  return both(isDeclaredAnr) || both(hasAnrOrder) || (a.file !== b.file && both(isAnrDump));
}

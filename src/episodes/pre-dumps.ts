// When input times out while one of its locks is held, the window manager first dumps system_server to `anr_*_pre`.
// That is no ANR of system_server, and an app's ANR may or may not follow.

import { isSystemServer, isTakingDump } from "../android/threads.js";
import { msOf, SECOND } from "../base/time.js";
import { isDeferred } from "../model/deferred.js";
import type { ProcessDump, TraceSet } from "../model/dump.js";
import { mayBeInputReason } from "./anr-sighting.js";
import { type Episode, timeOfSet } from "./episode.js";
import { sortedRange } from "./event-index.js";

const PRE_DUMP_FILE = /anr_[\d-]+_pre\b/;
const PRE_DUMP_FRAME = /\.preDumpIfLockTooSlow$/;
/** The ANR is declared once the lock is free, and the Watchdog does not let a lock be held much longer than this. */
const PRE_DUMP_TO_ANR_MS = 90 * SECOND;
const MOST_ANRS = 64;

function showsPreDumping(dump: ProcessDump): boolean {
  if (isDeferred(dump) || !isSystemServer(dump)) return false;
  return dump.threads.some((each) => isTakingDump(each) && each.java.some(({ symbol }) => PRE_DUMP_FRAME.test(symbol)));
}

export function isPreDump(set: TraceSet): boolean {
  if (set.subject?.value) return set.subject.value === "Pre-dump";
  const [first] = set.dumps;
  if (!first || set.dropbox) return false;
  return [set, ...set.copies].some(({ file }) => PRE_DUMP_FILE.test(file)) || showsPreDumping(first);
}

/** Gives each pre-dump to the first input ANR after it. */
export function attachPreDumps(anrs: readonly Episode[], preDumps: readonly TraceSet[]): void {
  const timed = anrs
    .filter((anr) => anr.time?.clock === "local" && mayBeInputReason(anr.subject?.value))
    .sort((a, b) => msOf(a) - msOf(b));
  for (const set of preDumps) {
    const at = timeOfSet(set)?.ms;
    const [anr] = at === undefined ? [] : sortedRange(timed, msOf, at - SECOND, at + PRE_DUMP_TO_ANR_MS, MOST_ANRS);
    if (anr) anr.preDump ??= set;
  }
}

// The crashes of native processes. The log and a tombstone give the same account: a head that names the process, then
// its signal, its abort message and its backtrace.

import { shortSymbol } from "../android/frames.js";
import { groupBy, memoize } from "../base/collections.js";
import { elapsed, type Instant, MINUTE, parseWallTime } from "../base/time.js";
import { baseName } from "../base/wording.js";
import type { Capture } from "../model/capture.js";
import type { LogEvent, Remark } from "../model/log.js";
import { inLogOrder } from "./event-index.js";

type CrashLine = LogEvent | Remark;

export interface NativeCrash {
  /** Its fields have the `pid` and the `program`. */
  head: CrashLine;
  time: Instant | null;
  signal?: CrashLine;
  abort?: CrashLine;
  /** The first frame that is not of the code that aborts, or that was only handed a bad pointer. */
  frame?: CrashLine;
}

const STAMP_TO_HEAD_LINES = 12;
/** An abort message may have many lines, and in the log other processes write between them. */
const CRASH_LINES = 400;
const CRASHES_FOR_OTHERS = /\/(?:libc|libc\+\+|libbase|liblog|libsigchain|libart(?:base)?)\.so$|^\[vdso\]/;

/** `lines` are of one file and one writer, in order. */
function crashesAmong(lines: readonly CrashLine[]): NativeCrash[] {
  const crashes: NativeCrash[] = [];
  let stamp: CrashLine | undefined;
  let depth = -1;
  for (const line of lines) {
    const { time, program, signal, abort, library } = line.fields;
    const crash = crashes.at(-1);
    if (time) stamp = line;
    else if (program) {
      const stamped = stamp && line.line - stamp.line <= STAMP_TO_HEAD_LINES ? stamp.fields.time : "";
      crashes.push({ head: line, time: "time" in line ? line.time : parseWallTime(stamped ?? "") });
      depth = -1;
    } else if (!crash || line.line - crash.head.line > CRASH_LINES) continue;
    else if (signal) crash.signal ??= line;
    else if (abort !== undefined) crash.abort ??= line;
    else if (library) {
      // A second backtrace is of another thread, or of where the memory was freed.
      depth = Number(line.fields.depth) > depth ? Number(line.fields.depth) : Infinity;
      if (depth < Infinity && !CRASHES_FOR_OTHERS.test(library)) crash.frame ??= line;
    }
  }
  return crashes;
}

export const nativeCrashesIn = memoize(
  ({ events, remarks }: Capture): Record<"logged" | "tombstones", NativeCrash[]> => {
    const logged = events.filter(
      ({ tag, kind }) => tag === "DEBUG" && (kind === "service-fault" || kind === "crash-detail"),
    );
    const written = remarks.filter(({ kind }) => kind.startsWith("tombstone"));
    return {
      logged: [...groupBy(logged.sort(inLogOrder), ({ file, pid }) => `${pid} ${file}`).values()].flatMap(crashesAmong),
      // Each further thread of a tombstone has a head and no signal, as has a dump that was asked for.
      tombstones: [...groupBy(written, ({ file }) => file).values()]
        .flatMap(crashesAmong)
        .filter(({ signal }) => signal),
    };
  },
);

/** `Class::method (libname.so)`, or the library alone where the frame has no symbol. */
export function crashPlace({ fields: { library = "", symbol } }: Pick<CrashLine, "fields">): string {
  const name = symbol
    ?.replaceAll("(anonymous namespace)::", "")
    .replace(/[(<].*/, "")
    .split(" ")
    .at(-1);
  return name ? `${shortSymbol(name)} (${baseName(library)})` : baseName(library);
}

/** The dumper's account of the crash whose `Fatal signal` line this is. */
export function accountOf({ fields, pid, time }: LogEvent, capture: Capture): NativeCrash | undefined {
  const { logged, tombstones } = nativeCrashesIn(capture);
  return [...logged, ...tombstones].find(
    (crash) =>
      Number(crash.head.fields.pid) === Number(fields.pid ?? pid) && Math.abs(msToCrash(time, crash) ?? 0) <= MINUTE,
  );
}

/** A log with no year is dated in a stand-in year, which a tombstone must then share. */
export function msToCrash(origin: Instant | null, { time }: NativeCrash): number | null {
  if (origin?.clock !== "yearless" || time?.clock !== "local") return elapsed(origin, time);
  return new Date(time.ms).setUTCFullYear(new Date(origin.ms).getUTCFullYear()) - origin.ms;
}

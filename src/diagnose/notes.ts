import { activityOf } from "../android/activity.js";
import { CHECKERS } from "../android/releases.js";
import { isSystemServer } from "../android/threads.js";
import { uniqueBy } from "../base/collections.js";
import { elapsed, formatInstant, isWithin, MINUTE } from "../base/time.js";
import { listOf } from "../base/wording.js";
import { transactionsOf } from "../model/binder.js";
import type { Capture } from "../model/capture.js";
import { isDeferred, threadCount } from "../model/deferred.js";
import type { Warning } from "../model/warning.js";
import type { Report } from "../report/report.js";
import { watchedThread } from "../watchdog/observations.js";
import type { Diagnosis } from "./incident.js";

const MOST_LISTED = 5;
const FEWEST_BLOCKED_CHECKERS = 3;

export function parsedCounts(capture: Capture): Report["parsed"] {
  const dumps = capture.traceSets.flatMap((set) => set.dumps).filter((dump) => dump.kind !== "channels");
  const states = [...capture.binderStates, ...capture.traceSets.flatMap((set) => set.binder ?? [])];
  return {
    threads: dumps.reduce((sum, dump) => sum + threadCount(dump), 0),
    logRecords: capture.logRecords,
    binderTransactions: uniqueBy(
      states.flatMap((state) => state.processes.flatMap(transactionsOf)),
      ({ id }) => id,
    ).length,
    dropboxEntries: capture.dropboxEntries,
  };
}

/** Pids and times of different devices would be joined as if they were of one. */
export function mixedCaptures({ bugreports }: Capture): Warning[] {
  const reports = uniqueBy(
    bugreports.filter(({ time }) => time),
    ({ time }) => time?.ms,
  );
  const message = `${reports.length} bugreports were read as one capture from one device; for several devices use hangdog triage`;
  return reports.length > 1 ? [{ kind: "mixed-captures", file: null, line: null, message }] : [];
}

function hungTasks({ kernelTasks }: Capture): Warning[] {
  const hung = kernelTasks.filter(({ isHung }) => isHung);
  return hung.slice(0, MOST_LISTED).map(({ header: { file, line }, name, frames }) => {
    const where = frames.find(({ symbol }) => !/schedule|^__switch_to/.test(symbol));
    return {
      kind: "other-hang",
      file,
      line,
      message: `the kernel reports ${name} as hung${where ? ` in ${where.symbol}` : ""}, though no Watchdog event or ANR is in the input`,
    };
  });
}

/** Hangs that the capture hints at without holding enough to make an incident of. */
export function hintsOfOtherHangs(capture: Capture, diagnoses: readonly Diagnosis[]): Warning[] {
  const listed = capture.listedEntries
    .slice(-MOST_LISTED)
    .filter(({ time }) => !diagnoses.some(({ episode }) => isWithin(elapsed(episode.time, time), -MINUTE, 2 * MINUTE)))
    .map(
      ({ header: { file, line }, tag, time }): Warning => ({
        kind: "other-hang",
        file,
        line,
        message: `dropbox lists a ${tag} entry of ${formatInstant(time)} without its text: adb shell dumpsys dropbox --print ${tag}`,
      }),
    );
  const explained = new Set(diagnoses.flatMap(({ episode }) => episode.samples.map(({ dump }) => dump)));
  const routine = capture.traceSets.filter((set) => set.origin === "routine").flatMap((set) => set.dumps);
  const blocked = routine
    .filter((dump) => !explained.has(dump) && !isDeferred(dump) && dump.kind === "java" && isSystemServer(dump))
    .flatMap((dump): Warning[] => {
      const threads = CHECKERS.flatMap(({ thread }) => watchedThread(dump, thread) ?? []).filter(
        (thread) => activityOf(thread).kind === "monitor",
      );
      const message = `${listOf(threads.map(({ name }) => name))} wait for locks in this routine dump; if the device was hung then, analyze it with --pid ${dump.pid}`;
      return threads.length >= FEWEST_BLOCKED_CHECKERS
        ? [{ kind: "other-hang", file: dump.span.file, line: dump.span.first, message }]
        : [];
    });
  return [...listed, ...blocked, ...(diagnoses.length === 0 ? hungTasks(capture) : [])];
}

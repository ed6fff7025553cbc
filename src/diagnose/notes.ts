import { activityOf } from "../android/activity.js";
import { belowScheduler } from "../android/frames.js";
import { CHECKERS } from "../android/releases.js";
import { isSystemServer } from "../android/threads.js";
import { groupBy, isPresent, uniqueBy } from "../base/collections.js";
import { formatInstant } from "../base/time.js";
import { count, listOf } from "../base/wording.js";
import type { Episode } from "../episodes/episode.js";
import type { ListedHang } from "../episodes/listed-hangs.js";
import { onlyListed } from "../episodes/only-listed.js";
import { isPreDump } from "../episodes/pre-dumps.js";
import { describeReset, resetsIn } from "../episodes/resets.js";
import { transactionsOf } from "../model/binder.js";
import type { Capture } from "../model/capture.js";
import { isDeferred, threadCount } from "../model/deferred.js";
import { quoteOf } from "../model/source.js";
import type { Warning } from "../model/warning.js";
import { LISTED_NOUNS } from "../report/overview.js";
import type { Report } from "../report/report.js";
import { watchedThread } from "../watchdog/observations.js";
import type { Diagnosis } from "./incident.js";
import { lookAlikes } from "./look-alikes.js";
import { crashWarnings } from "./words/crash.js";

const MOST_LISTED = 5;
/** The overview in the JSON has the rest. */
const MOST_DATED = 10;
const MOST_NAMED = 50;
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

/** Whether two archives have no build in common. One may well hold two, as dumps outlive an update. */
function hasArchivesOfOtherBuilds({ bugreports, traceSets }: Capture): boolean {
  const stated = [
    ...bugreports,
    ...traceSets.flatMap(({ file, dumps }) => dumps.map(({ fingerprint }) => ({ file, fingerprint }))),
  ].filter(({ file, fingerprint }) => file.includes("!") && fingerprint);
  const [first = [], ...others] = groupBy(stated, ({ file }) => file.split("!", 1)[0]).values();
  const builds = new Set(first.map(({ fingerprint }) => fingerprint));
  return others.some((own) => !own.some(({ fingerprint }) => builds.has(fingerprint)));
}

/** Pids and times of different devices would be joined as if they were of one. */
export function mixedCaptures(capture: Capture): Warning[] {
  const reports = uniqueBy(
    capture.bugreports.filter(({ time }) => time),
    ({ time }) => time?.ms,
  );
  if (reports.length < 2 && !hasArchivesOfOtherBuilds(capture)) return [];
  const what = reports.length > 1 ? `${reports.length} bugreports` : "archives of different builds";
  const message = `${what} were read as one capture from one device; for several devices use hangdog triage, and name each`;
  return [{ kind: "mixed-captures", file: null, line: null, message }];
}

function hungTasks({ kernelTasks }: Capture): Warning[] {
  const hung = kernelTasks.filter(({ isHung }) => isHung);
  return hung.slice(0, MOST_LISTED).map(({ header: { file, line }, name, frames }) => {
    const where = belowScheduler(frames);
    return {
      kind: "other-hang",
      file,
      line,
      message: `the kernel reports ${name} as hung${where ? ` in ${where.symbol}` : ""}, though no Watchdog event or ANR is in the input`,
    };
  });
}

/** Too many to name each: their span of time, and how many each process had. */
function inBrief(hangs: readonly ListedHang[]): string {
  const times = hangs.flatMap(({ time }) => formatInstant(time) ?? []).sort();
  const counted = [...groupBy(hangs, ({ process }) => process)].flatMap(([process, own]) =>
    process === null ? [] : `${own.length} in ${process}`,
  );
  const span = times.length > 0 ? `${times[0]} to ${times.at(-1)}` : "at unknown times";
  return counted.length > 0 ? `${listOf(counted, MOST_NAMED)}, ${span}` : span;
}

/** One warning for the hangs of one kind in one list. */
function listedHangs(hangs: readonly ListedHang[]): Warning[] {
  const [first] = hangs;
  if (!first) return [];
  const { list, kind, tag, quote } = first;
  const each = ({ process, time }: ListedHang): string =>
    [process, formatInstant(time) ?? "an unknown time"].filter(isPresent).join(" at ");
  const which = hangs.length <= MOST_DATED ? listOf(hangs.map(each), MOST_DATED) : inBrief(hangs);
  const amount = count(hangs.length, LISTED_NOUNS[kind]);
  const message = {
    dropbox: `dropbox lists ${count(hangs.length, `${tag} entry`, `${tag} entries`)} without the text (${which}): adb shell dumpsys dropbox --print ${tag}`,
    "critical-event-log": `the CriticalEventLog lists ${amount} whose stacks are not in the input: ${which}`,
    "exit-info": `the exit records list ${amount} whose stacks are not in the input: ${which}`,
  }[list];
  return [{ kind: "other-hang", file: quote.file, line: quote.line, message, text: quote.text, list }];
}

function lonePreDumps({ traceSets }: Capture, episodes: readonly Episode[]): Warning[] {
  const used = new Set(episodes.flatMap(({ preDump, samples }) => [preDump, ...samples.map(({ set }) => set)]));
  return traceSets
    .filter((set) => !used.has(set) && isPreDump(set))
    .flatMap(({ dumps }) => dumps.slice(0, 1))
    .slice(-MOST_LISTED)
    .map(({ span, pid }) => ({
      kind: "other-hang",
      file: span.file,
      line: span.first,
      message: `input timed out while a lock of system_server was held, and no ANR in the input follows this pre-dump${pid === null ? "" : `; analyze it with --pid ${pid}`}`,
    }));
}

function unexplainedResets({ events }: Capture, episodes: readonly Episode[]): Warning[] {
  const explained = new Set(episodes.map(({ reset }) => reset));
  return resetsIn(events)
    .filter((reset) => !explained.has(reset))
    .map((reset) => ({ kind: "other-hang", ...quoteOf(reset), message: describeReset(reset) }));
}

/** Hangs that the capture hints at without holding enough to make an incident of. */
export function hintsOfOtherHangs(capture: Capture, diagnoses: readonly Diagnosis[]): Warning[] {
  const episodes = [...new Set(diagnoses.map(({ episode }) => episode))];
  const listed = [
    ...groupBy(onlyListed(capture, episodes), ({ list, kind, tag }) => `${list} ${tag ?? kind}`).values(),
  ].flatMap(listedHangs);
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
  return [
    ...listed,
    ...lonePreDumps(capture, episodes),
    ...unexplainedResets(capture, episodes),
    ...blocked,
    ...(diagnoses.length === 0 ? hungTasks(capture) : []),
    ...(diagnoses.length + listed.length === 0 ? lookAlikes(capture) : []),
    ...crashWarnings(capture, episodes),
  ];
}

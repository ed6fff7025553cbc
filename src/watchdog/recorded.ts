// What the device says that its Watchdog did: the subjects and the times that the predictions are held against.

import { parseSubject } from "../../grammars/subject.js";
import { DUMP_BUDGET_MS, HEARTBEAT_SUBJECT, HEARTBEAT_THREAD } from "../android/releases.js";
import { uniqueBy } from "../base/collections.js";
import { elapsed, type Instant, isWithin, SECOND } from "../base/time.js";
import { type Episode, type Sample, samplesWithRole, wasClockSetBack } from "../episodes/episode.js";
import { SAME_DUMP_MS } from "../episodes/watchdog-marks.js";
import { DUMP_TO_KILL_MS } from "../episodes/watchdog-phases.js";
import type { Stated, TraceSet } from "../model/dump.js";
import { uptimeBetween } from "../model/dump.js";
import type { LogEvent } from "../model/log.js";
import type { BlockedChecker } from "../model/subject.js";
import type { DurationRange, Settings } from "./settings.js";

/** Headers and subjects are rounded to a second, and no round ends exactly on time. */
export const TOLERANCE_MS = 2 * SECOND;
export const TYPICAL_DUMP_MS = 2 * SECOND;
/** A dump that begins later than this after its round may show a hang that has ended since. */
const PROMPT_DUMP_MS = 5 * SECOND;
/** From OVERDUE to the kill line, some vendors sleep this much more. */
export const VENDOR_SLEEP_MS = 10 * SECOND;

/** A record of one round. It is made in the round, at the start of its dump, or when all its dumps are done. */
export interface Stamp {
  time: Instant;
  made: "in-round" | "at-dump" | "after-dumps";
}

/** A time that the input gives only roughly. */
export interface Estimate extends DurationRange {
  ms: number;
}

export interface Gap extends Estimate {
  /** The most that can have passed since the early dump was done, where the input says. */
  sinceDumpMs: number;
  /** Whether it leaves out the time that the device slept. */
  isUptime: boolean;
  /** Whether the early dump is known only from the CriticalEventLog, which also lists those of other hangs. */
  isFromList: boolean;
}

export interface Recorded {
  isOverdue: boolean;
  /** The checkers in the episode's subject, and in that of its early dump. They are the same without OVERDUE. */
  named: BlockedChecker[];
  earlyNamed: BlockedChecker[];
  /** The threads whose stacks follow the kill line. Only an OVERDUE checker's is printed. */
  printed: string[];
  /** The most exact first. */
  early: Stamp[];
  overdue: Stamp[];
  /** The kill line, or the line that says why there was none. */
  end: LogEvent | undefined;
  isSpared: boolean;
  /** Between the two dumps. */
  uptimeGapMs: number | null;
  /** How much further the wall clock went than the uptime. */
  sleptMs: number;
  /** Whether OVERDUE is dated before its early dump, or sooner after it than the uptime allows. */
  isClockSetBack: boolean;
  listedGapMs: number | null;
  isDumpPrompt: boolean;
}

function checkersIn(subject: Stated | null | undefined): BlockedChecker[] {
  const text = subject?.value ?? "";
  if (!HEARTBEAT_SUBJECT.test(text)) return uniqueBy(parseSubject(text), ({ thread }) => thread);
  return [
    { description: "heartbeat", thread: HEARTBEAT_THREAD, monitor: text === "null" ? null : text, seconds: null },
  ];
}

/** Whether a subject ends as a clause does. A log record or a paste may cut one anywhere. */
export function isWhole(subject: Stated | null | undefined): boolean {
  return /(?:\)|\ds)$/.test(subject?.value ?? "");
}

/** The CriticalEventLog is read as the subject is built. Its time is UTC, and the dump's header has the zone. */
function subjectTime(sample: Sample | undefined): Instant | undefined {
  const [utc, header] = [sample?.set?.criticalLogAt, sample?.dump.time];
  if (!utc || header?.zoneMs === undefined) return undefined;
  const time = { ...header, ms: utc.ms + header.zoneMs, precise: true };
  return isWithin(elapsed(time, header), -SECOND, DUMP_TO_KILL_MS) ? time : undefined;
}

function stampsOf(episode: Episode, role: "early" | "final", end: LogEvent | undefined): Stamp[] {
  const [sample] = samplesWithRole(episode, role);
  const line = episode.events.find(({ kind, time }) => time && kind === (role === "early" ? "early-dump" : "overdue"));
  const isEarlyEntry = ({ dropbox }: TraceSet): boolean | undefined => dropbox?.tag?.endsWith("pre_watchdog");
  const entry = episode.sets.find((set) => isEarlyEntry(set) === (role === "early"));
  const stamps: [Instant | null | undefined, Stamp["made"]][] = [
    [line?.time, "in-round"],
    [subjectTime(sample), "in-round"],
    [sample?.dump.time, "at-dump"],
    [entry?.dropbox?.time, "after-dumps"],
    [end?.time, "after-dumps"],
  ];
  // A vetoed kill repeats, and the subject is that of the first OVERDUE.
  const isOfLaterRound = (time: Instant, made: Stamp["made"]): boolean =>
    role === "final" && made !== "after-dumps" && (elapsed(episode.overdueAt[0], time) ?? 0) > SAME_DUMP_MS;
  return stamps.flatMap(([time, made]) => (time && !isOfLaterRound(time, made) ? [{ time, made }] : []));
}

export function recordedIn(episode: Episode): Recorded {
  const isOverdue = episode.kind === "watchdog";
  const end = episode.events.find(({ kind }) => kind === "kill" || kind === "spared");
  const sysrq = episode.events.find(({ kind }) => kind === "sysrq-failure");
  const [early, overdue] = [
    stampsOf(episode, "early", undefined),
    isOverdue ? stampsOf(episode, "final", end ?? sysrq) : [],
  ];
  const [[first], [final]] = [samplesWithRole(episode, "early"), samplesWithRole(episode, "final")];
  const uptimeGapMs = Math.max(0, uptimeBetween(first?.dump, final?.dump) ?? 0) || null;
  const wallGapMs = elapsed(first?.dump.time, final?.dump.time);
  const sleptMs = uptimeGapMs !== null && wallGapMs !== null ? wallGapMs - uptimeGapMs : 0;
  const own = isOverdue ? overdue : early;
  const lagMs = elapsed(own[0]?.time, own.find(({ made }) => made === "at-dump")?.time);
  return {
    isOverdue,
    named: checkersIn(episode.subject),
    earlyNamed: checkersIn(episode.watchdog?.earlySubject),
    printed: samplesWithRole(episode, "log").flatMap(({ dump }) => dump.threads.map(({ name }) => name)),
    early,
    overdue,
    end,
    isSpared: episode.events.some(({ kind }) => kind === "spared") || episode.overdueAt.length > 1,
    uptimeGapMs,
    sleptMs,
    isClockSetBack: sleptMs < -TOLERANCE_MS || wasClockSetBack(episode),
    listedGapMs: final?.set?.earlyDumpRecord?.agoMs ?? null,
    isDumpPrompt: (lagMs ?? 0) <= PROMPT_DUMP_MS,
  };
}

/** The best record of the step that ends the episode. */
export function lastStamp({ isOverdue, overdue, early }: Recorded): Stamp | undefined {
  return (isOverdue ? overdue : early)[0];
}

/** How long after its round a stamp was made. */
export function lagOf(made: Stamp["made"], { finalDumpMs: { leastMs, mostMs } }: Settings): Estimate {
  if (made === "in-round") return { ms: 0, leastMs: 0, mostMs: 0 };
  if (made === "at-dump") return { ms: 0, leastMs: 0, mostMs: DUMP_BUDGET_MS };
  return { ms: leastMs + TYPICAL_DUMP_MS, leastMs, mostMs: mostMs + VENDOR_SLEEP_MS };
}

function gapBetween(from: Stamp["made"], to: Stamp["made"], ms: number, isUptime: boolean, settings: Settings): Gap {
  const [first, second] = [lagOf(from, settings), lagOf(to, settings)];
  const mostMs = ms - second.leastMs + first.mostMs;
  return {
    ms: ms - second.ms + first.ms,
    leastMs: ms - second.mostMs + first.leastMs,
    mostMs,
    sinceDumpMs: from === "at-dump" && settings.profile.awaitsDump ? ms - second.leastMs : mostMs,
    isUptime,
    isFromList: false,
  };
}

/** From the round of the early dump to that of OVERDUE. Null if the input does not say, or its clock went back and it gives no uptime. */
export function gapIn(recorded: Recorded, settings: Settings): Gap | null {
  const { early, overdue, uptimeGapMs, sleptMs, listedGapMs } = recorded;
  const offMs = Math.abs(sleptMs) > TOLERANCE_MS ? sleptMs : 0;
  for (const to of overdue) {
    for (const from of early) {
      const wallMs = elapsed(from.time, to.time);
      if (wallMs === null) continue;
      // The rounds are no further from their dumps than a dump can lag, unless the jump fell between the two.
      if (offMs && uptimeGapMs && Math.abs(wallMs - offMs - uptimeGapMs) > DUMP_BUDGET_MS)
        return gapBetween("at-dump", "at-dump", uptimeGapMs, true, settings);
      const isUptime = uptimeGapMs !== null || to.time.clock === "uptime";
      return wallMs < offMs ? null : gapBetween(from.made, to.made, wallMs - offMs, isUptime, settings);
    }
  }
  if (listedGapMs === null) return null;
  return { ...gapBetween("in-round", "in-round", listedGapMs, false, settings), isFromList: true };
}

// When the Watchdog acts on a checker that stays stuck, found by running its loop in every way that it can go.

import { isPresent } from "../base/collections.js";
import { isWithin } from "../base/time.js";
import { type CheckerModel, type Interval, type Machine, type Round, runWatchdog } from "./machine.js";
import { TOLERANCE_MS } from "./recorded.js";
import type { CheckerTimeouts, DurationRange, Settings } from "./settings.js";

/** The step of the Watchdog's that ends an episode. */
export type LastStep = "early-dump" | "kill";

/** One way in which a hang can go. */
export interface HangCourse {
  /** How long the early dump takes, and how many rounds pass before a changed setting is read. */
  earlyDumpMs: number;
  formerRounds: number;
  /** How long the probe has waited at the early dump, if that is its own, and at OVERDUE. */
  earlyMs: number | null;
  overdueMs: number;
  /** The timeout in force at each. */
  timeoutAt: Record<LastStep, number>;
}

export interface Forecast {
  /** With an early dump of its own. */
  courses: HangCourse[];
  earlyWait: DurationRange;
  overdueWait: DurationRange;
  /** From the early dump to OVERDUE: if it is its own, and if the checker stuck just after another's. */
  ownGap: DurationRange;
  inheritedGap: DurationRange;
  /** The shortest timeout that can have been in force at each step. */
  timeoutAt: Record<LastStep, number>;
}

export const ALWAYS: readonly Interval[] = [[0, Infinity]];
const MOST_ROUNDS = 400;
/** Ten minutes at the quickest stock pace. */
const MOST_FORMER_ROUNDS = 41;
const DUMP_LENGTHS = 30;
const MOST_REMEMBERED = 256;
const forecasts = new Map<string, Forecast | null>();

export function modelOf(
  { thread, monitor, timeoutMs, formerTimeoutMs }: CheckerTimeouts & { thread: string; monitor?: string | null },
  stuck: readonly Interval[],
): CheckerModel {
  const monitors = monitor ? [{ name: monitor, blocked: stuck }] : [];
  return { thread, timeoutMs, formerTimeoutMs, busy: monitor ? [] : stuck, monitors, paused: [] };
}

export function machineOf(
  settings: Settings,
  checkers: readonly CheckerModel[],
  { formerRounds = 0, ...more }: Partial<Machine> & { formerRounds?: number } = {},
): Machine {
  return {
    intervalMs: settings.intervalMs,
    divisor: settings.profile.divisor,
    earlyDumpMs: settings.earlyDumpMs.leastMs,
    finalDumpMs: settings.finalDumpMs.leastMs,
    spared: false,
    hasDumpedEarly: false,
    former: settings.former ? { rounds: formerRounds, intervalMs: settings.former.settings.intervalMs } : undefined,
    checkers,
    ...more,
  };
}

/** The rounds up to the kill, or to the one that `isLast` picks. */
export function play(machine: Machine, isLast: (round: Round) => boolean = () => false): Round[] {
  const rounds: Round[] = [];
  for (const round of runWatchdog(machine)) if (rounds.push(round) === MOST_ROUNDS || isLast(round)) break;
  return rounds;
}

function rangeOf(values: readonly number[]): DurationRange {
  return { leastMs: Math.min(...values), mostMs: Math.max(...values) };
}

/** A dump longer by a whole interval only takes the place of a round, so one interval and the longest cover all. */
function dumpLengths({ earlyDumpMs: { leastMs, mostMs }, intervalMs }: Settings): number[] {
  const stepMs = Math.min(mostMs - leastMs, intervalMs) / DUMP_LENGTHS;
  const roundedMs = stepMs > 500 ? Math.ceil(stepMs / 1000) * 1000 : 500;
  const lengths = Array.from({ length: DUMP_LENGTHS + 1 }, (_, step) => leastMs + step * roundedMs);
  return [...lengths.filter((ms) => ms < mostMs), mostMs];
}

/** Whether the setting changed after the last of the former rounds began, and before the next one did. */
function fitsChange(rounds: readonly Round[], formerRounds: number, step: LastStep, settings: Settings): boolean {
  const { former, intervalMs } = settings;
  const stepMs = (rounds.find(({ action }) => action === step) ?? rounds.at(-1))?.atMs ?? 0;
  if (!former) return true;
  const fromMs = (rounds[formerRounds - 1]?.atMs ?? -Infinity) - former.settings.intervalMs;
  const toMs = (rounds[formerRounds]?.atMs ?? Infinity) - intervalMs;
  return isWithin(stepMs, fromMs + former.agoMs.leastMs - TOLERANCE_MS, toMs + former.agoMs.mostMs + TOLERANCE_MS);
}

function coursesOf(timeouts: CheckerTimeouts, step: LastStep, settings: Settings, isInherited: boolean): HangCourse[] {
  const checkers = [modelOf({ thread: "", ...timeouts }, ALWAYS)];
  const played: { course: HangCourse; fits: boolean }[] = [];
  for (const earlyDumpMs of isInherited ? [0] : dumpLengths(settings)) {
    for (let formerRounds = 0; formerRounds <= (settings.former ? MOST_FORMER_ROUNDS : 0); formerRounds++) {
      const rounds = play(machineOf(settings, checkers, { earlyDumpMs, hasDumpedEarly: isInherited, formerRounds }));
      const [early, kill] = [rounds.findIndex(({ action }) => action === "early-dump"), rounds.length - 1];
      if (rounds[kill]?.action !== "kill") break;
      const inForce = (round: number): number =>
        (round < formerRounds && timeouts.formerTimeoutMs) || timeouts.timeoutMs;
      const timeoutAt = { "early-dump": inForce(early < 0 ? kill : early), kill: inForce(kill) };
      const times = { earlyMs: rounds[early]?.atMs ?? null, overdueMs: rounds[kill].atMs };
      const course = { earlyDumpMs, formerRounds, timeoutAt, ...times };
      played.push({ course, fits: fitsChange(rounds, formerRounds, step, settings) });
      if (formerRounds > kill) break;
    }
  }
  const fitting = played.map(({ course, fits }) => fits && course).filter(isPresent);
  // Sleep puts the wall time of the change out of step with the rounds.
  return fitting.length > 0 ? fitting : played.map(({ course }) => course);
}

function simulate(timeouts: CheckerTimeouts, step: LastStep, settings: Settings): Forecast | null {
  const inherited = coursesOf(timeouts, step, settings, true);
  const courses = inherited.length > 0 ? coursesOf(timeouts, step, settings, false) : [];
  if (courses.length === 0) return null;
  const all = [...courses, ...inherited];
  const earlyOf = ({ earlyMs, overdueMs }: HangCourse): number => earlyMs ?? overdueMs;
  const { leastMs, mostMs } = settings.earlyDumpMs;
  return {
    courses,
    earlyWait: rangeOf(courses.map(earlyOf)),
    overdueWait: rangeOf(all.map(({ overdueMs }) => overdueMs)),
    ownGap: rangeOf(courses.map((course) => course.overdueMs - earlyOf(course))),
    inheritedGap: rangeOf(inherited.flatMap(({ overdueMs }) => [leastMs + overdueMs, mostMs + overdueMs])),
    timeoutAt: {
      "early-dump": Math.min(...courses.map(({ timeoutAt }) => timeoutAt["early-dump"])),
      kill: Math.min(...all.map(({ timeoutAt }) => timeoutAt.kill)),
    },
  };
}

/** Null if the timeout is too many rounds away to play. Most hangs share their settings, so it is remembered. */
export function forecastFor(timeouts: CheckerTimeouts, step: LastStep, settings: Settings): Forecast | null {
  const { release, baseMs, multiplier, former } = settings;
  const change = former ? [step, former.settings.baseMs, former.agoMs.leastMs, former.agoMs.mostMs] : [];
  const key = [timeouts.timeoutMs, timeouts.formerTimeoutMs, release, baseMs, multiplier, ...change].join();
  if (forecasts.size > MOST_REMEMBERED) forecasts.clear();
  if (!forecasts.has(key)) forecasts.set(key, simulate(timeouts, step, settings));
  return forecasts.get(key) ?? null;
}

// What the Watchdog would do, from the stacks and the settings alone. Nothing here sees a subject or a timestamp.

import { isPresent } from "../base/collections.js";
import { type CheckerModel, type Interval, type Machine, type Round, runWatchdog } from "./machine.js";
import { isBlocked, type Observation } from "./observations.js";
import { type DurationRange, type Settings, timeoutOf } from "./settings.js";

/** One way in which a hang can go. */
export interface HangCourse {
  /** How long the early dump takes. */
  earlyDumpMs: number;
  /** How long the probe has waited at the early dump, if that is its own, and at OVERDUE. */
  earlyMs: number | null;
  overdueMs: number;
}

/** What the Watchdog does about a checker that stays stuck, for each length that the early dump can have. */
export interface Forecast {
  /** With an early dump of its own. */
  runs: HangCourse[];
  earlyWait: DurationRange;
  overdueWait: DurationRange;
  /** From the early dump to OVERDUE: if it is its own, and if the checker stuck just after another's. */
  ownGap: DurationRange;
  inheritedGap: DurationRange;
}

export interface Prediction extends Observation {
  timeoutMs: number;
  /** Whether a history that fits its stacks makes the Watchdog name it, and whether the simplest one does. */
  canBeNamed: boolean;
  isExpected: boolean;
  /** Null if the timeout is too many rounds away to play. */
  forecast: Forecast | null;
}

export const MOST_ROUNDS = 400;
export const ALWAYS: readonly Interval[] = [[0, Infinity]];
const DUMP_LENGTHS = 30;
const MOST_REMEMBERED = 256;
const forecasts = new Map<string, Forecast | null>();

export function modelOf(
  { thread, monitor, timeoutMs }: Pick<Prediction, "thread" | "monitor" | "timeoutMs">,
  stuck: readonly Interval[],
): CheckerModel {
  const monitors = monitor ? [{ name: monitor, blocked: stuck }] : [];
  return { thread, timeoutMs, busy: monitor ? [] : stuck, monitors, paused: [] };
}

export function machineOf(settings: Settings, checkers: readonly CheckerModel[], more: Partial<Machine> = {}): Machine {
  return {
    intervalMs: settings.intervalMs,
    divisor: settings.profile.divisor,
    earlyDumpMs: settings.earlyDumpMs.leastMs,
    finalDumpMs: settings.finalDumpMs.leastMs,
    spared: false,
    hasDumpedEarly: false,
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

function simulate(timeoutMs: number, settings: Settings): Forecast | null {
  const checkers = [modelOf({ thread: "", monitor: null, timeoutMs }, ALWAYS)];
  const runOf = (earlyDumpMs: number, hasDumpedEarly: boolean): HangCourse | null => {
    const rounds = play(machineOf(settings, checkers, { earlyDumpMs, hasDumpedEarly }));
    const timeOf = (action: Round["action"]): number | null =>
      rounds.find((round) => round.action === action)?.atMs ?? null;
    const overdueMs = timeOf("kill");
    return overdueMs === null ? null : { earlyDumpMs, earlyMs: timeOf("early-dump"), overdueMs };
  };
  const inherited = runOf(0, true);
  if (!inherited) return null;
  const runs = dumpLengths(settings)
    .map((ms) => runOf(ms, false))
    .filter(isPresent);
  const earlyOf = ({ earlyMs, overdueMs }: HangCourse): number => earlyMs ?? overdueMs;
  const { leastMs, mostMs } = settings.earlyDumpMs;
  return {
    runs,
    earlyWait: rangeOf(runs.map(earlyOf)),
    overdueWait: rangeOf([...runs, inherited].map(({ overdueMs }) => overdueMs)),
    ownGap: rangeOf(runs.map((run) => run.overdueMs - earlyOf(run))),
    inheritedGap: { leastMs: leastMs + inherited.overdueMs, mostMs: mostMs + inherited.overdueMs },
  };
}

/** Most hangs share their settings, so the runs are remembered. */
function forecastFor(timeoutMs: number, settings: Settings): Forecast | null {
  const key = [timeoutMs, settings.release, settings.baseMs, settings.multiplier].join();
  if (forecasts.size > MOST_REMEMBERED) forecasts.clear();
  if (!forecasts.has(key)) forecasts.set(key, simulate(timeoutMs, settings));
  return forecasts.get(key) ?? null;
}

/** The threads that the simplest history has stuck from the start. A running one counts only if none is blocked. */
export function likelyStuck<Seen extends Observation>(observations: readonly Seen[]): Seen[] {
  const throughout = observations.filter(({ sight }) => sight === "throughout");
  if (throughout.length > 0) return throughout;
  const atWork = observations.filter(({ sight }) => sight === "once");
  const blocked = atWork.filter(({ early, last }) => isBlocked(last ?? early));
  const isOwner = ({ last }: Observation): boolean =>
    blocked.some((victim) => victim.last?.locks.some(({ ownerTid }) => ownerTid !== null && ownerTid === last?.tid));
  if (blocked.length > 0) return atWork.filter((each) => blocked.includes(each) || isOwner(each));
  return atWork.length === 1 ? atWork : [];
}

/** `paused` are the threads whose checker was paused, and `action` is the Watchdog's step that is to be predicted. */
export function predict(
  observations: readonly Observation[],
  paused: ReadonlySet<string>,
  action: "early-dump" | "kill",
  settings: Settings,
): Prediction[] {
  const timed = observations.map((each) => ({ ...each, timeoutMs: timeoutOf(each, settings) }));
  const namedWhen = (stuck: typeof timed): string[] => {
    const checkers = stuck.map((each) => ({ ...modelOf(each, ALWAYS), paused: paused.has(each.thread) ? ALWAYS : [] }));
    const isOver = (round: Round): boolean =>
      round.action === action || round.checkers.every(({ state }) => state === "COMPLETED");
    return play(machineOf(settings, checkers), isOver).at(-1)?.subject ?? [];
  };
  const expected = namedWhen(likelyStuck(timed));
  return timed.map((each) => ({
    ...each,
    canBeNamed: each.sight !== "idle" && each.sight !== "unseen" && namedWhen([each]).length > 0,
    isExpected: expected.includes(each.thread),
    forecast: forecastFor(each.timeoutMs, settings),
  }));
}

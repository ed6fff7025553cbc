import { activityOf } from "../android/activity.js";
import { DAY, elapsed, SECOND } from "../base/time.js";
import type { Episode } from "../episodes/episode.js";
import type { EventIndex } from "../episodes/event-index.js";
import type { CheckerModel, Interval, Machine } from "./machine.js";
import { isAtWork, isBlocked, isStuckThroughout, type Observation } from "./observations.js";
import type { Settings } from "./settings.js";
import type { Timing } from "./timing.js";

/** Clocks in the input are rounded to a second, and a dump's header lags the round that ordered it. */
export const TOLERANCE_MS = 3 * SECOND;

export interface Scenario {
  episode: Episode;
  settings: Settings;
  observations: readonly Observation[];
  /** The checkers whose probe is taken to have been stuck from the start. */
  stuck: readonly Observation[];
  timeoutMs: number;
  timing: Timing;
}

/** With no subject, the stacks alone must say. A thread that is merely running counts only if nothing is blocked. */
export function inferStuck(observations: readonly Observation[]): Observation[] {
  const throughout = observations.filter(isStuckThroughout);
  if (throughout.length > 0) return throughout;
  const onlySample = ({ early, last }: Observation): Observation["last"] =>
    early && last ? undefined : (last ?? early);
  const blocked = observations.filter((each) => isBlocked(onlySample(each)));
  const running = observations.filter((each) => isAtWork(onlySample(each)));
  const isOwner = ({ last }: Observation): boolean =>
    blocked.some((victim) => victim.last?.locks.some(({ ownerTid }) => ownerTid !== null && ownerTid === last?.tid));
  if (blocked.length > 0) return running.filter((each) => blocked.includes(each) || isOwner(each));
  return running.length === 1 ? running : [];
}

/** When the stacks say that the thread was inside one message. The subject only dates what they confirm or lack. */
function stuckInterval(observation: Observation, { stuck, timing, settings }: Scenario): Interval[] {
  const { named, early, last } = observation;
  const earlyMs = timing.earlyMs ?? timing.dueEarlyMs;
  if (!stuck.includes(observation)) {
    const isLate = isBlocked(last) && activityOf(last).kind === "monitor";
    return isStuckThroughout(observation) ? [[1, Infinity]] : isLate ? [[earlyMs + 1, Infinity]] : [];
  }
  const probeMs = named?.seconds && timing.triggerMs ? timing.triggerMs - named.seconds * SECOND : 0;
  const from = probeMs < TOLERANCE_MS ? 0 : probeMs - settings.intervalMs + 1;
  const until = last && !isAtWork(last) ? (isAtWork(early) ? earlyMs + 1 : 0) : Infinity;
  // Idle in the early dump, it cannot have been stuck since before it.
  return [[early && !isAtWork(early) ? Math.max(from, earlyMs + 1) : from, until]];
}

function pausesOf({ description }: Observation, { episode, timing }: Scenario, events: EventIndex): Interval[] {
  const own = (kind: "pause" | "resume"): number[] =>
    events
      .around(episode, { kind, pid: episode.pid, beforeMs: DAY, afterMs: 0 })
      .filter((event) => event.detail === description)
      .flatMap((event) => elapsed(timing.origin, event.time) ?? []);
  const resumes = own("resume");
  return own("pause").map((from): Interval => [from, resumes.find((to) => to >= from) ?? Infinity]);
}

function modelOf(observation: Observation, scenario: Scenario, events: EventIndex): CheckerModel {
  const { thread, timeoutMs, named, last } = observation;
  const blocked = stuckInterval(observation, scenario);
  const monitor = last ? observation.monitor : (named?.monitor ?? observation.monitor);
  const paused = pausesOf(observation, scenario, events);
  if (monitor) return { thread, timeoutMs, busy: [], monitors: [{ name: monitor, blocked }], paused };
  return { thread, timeoutMs, busy: blocked, monitors: [], paused };
}

/** The machine that the observations describe, with its rounds pinned to the times that the device recorded. */
export function machineFor(scenario: Scenario, events: EventIndex): Machine {
  const { episode, settings, timing, timeoutMs } = scenario;
  const { triggerMs, earlyMs, dueEarlyMs } = timing;
  const [first, second] = episode.overdueAt;
  return {
    intervalMs: settings.intervalMs,
    divisor: settings.profile.divisor,
    strictSubject: false,
    earlyDumpMs: timing.earlyDumpMs,
    finalDumpMs: Math.max(0, (elapsed(first, second) ?? 0) - settings.intervalMs),
    spared: episode.events.some((event) => event.kind === "spared"),
    checkers: scenario.observations.map((observation) => modelOf(observation, scenario, events)),
    roundEnd(dueMs) {
      if (dueMs === dueEarlyMs) return Math.max(dueMs, earlyMs ?? 0);
      if (triggerMs === null || dueMs < timeoutMs - TOLERANCE_MS || triggerMs < timeoutMs - TOLERANCE_MS) return dueMs;
      return dueMs <= triggerMs + settings.intervalMs / 2 ? Math.max(triggerMs, timeoutMs) : dueMs;
    },
  };
}

// Whom the Watchdog would name, from the stacks and the settings alone. Nothing here sees a subject.

import { ALWAYS, type Forecast, forecastFor, type LastStep, machineOf, modelOf, play } from "./forecast.js";
import type { Round } from "./machine.js";
import { isBlocked, type Observation } from "./observations.js";
import { type CheckerTimeouts, type Settings, timeoutsOf } from "./settings.js";

export interface Prediction extends Observation, CheckerTimeouts {
  /** Whether a history that fits its stacks makes the Watchdog name it, and whether the simplest one does. */
  canBeNamed: boolean;
  isExpected: boolean;
  forecast: Forecast | null;
}

/** Of threads that are each seen at work, those likely to be stuck. A running one counts only if none is blocked. */
export function likelyAmong<Seen extends Observation>(atWork: readonly Seen[]): Seen[] {
  const blocked = atWork.filter(({ early, last }) => isBlocked(last ?? early));
  const isOwner = ({ last }: Observation): boolean =>
    blocked.some((victim) => victim.last?.locks.some(({ ownerTid }) => ownerTid !== null && ownerTid === last?.tid));
  if (blocked.length > 0) return atWork.filter((each) => blocked.includes(each) || isOwner(each));
  return atWork.length === 1 ? [...atWork] : [];
}

/** The threads that the simplest history has stuck from the start. */
function likelyStuck<Seen extends Observation>(observations: readonly Seen[]): Seen[] {
  const throughout = observations.filter(({ sight }) => sight === "throughout");
  if (throughout.length > 0) return throughout;
  return likelyAmong(observations.filter(({ sight }) => sight === "once" || sight === "advanced"));
}

/** `paused` are the threads whose checker was paused, and `action` is the Watchdog's step that is to be predicted. */
export function predict(
  observations: readonly Observation[],
  paused: ReadonlySet<string>,
  action: LastStep,
  settings: Settings,
): Prediction[] {
  const timed = observations.map((each) => ({ ...each, ...timeoutsOf(each, settings) }));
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
    forecast: forecastFor(each, action, settings),
  }));
}

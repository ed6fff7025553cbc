// The Watchdog's loop on a virtual clock: schedule every checker, wait, take the worst state, act.
import { CHECKER_STATES, type Checker, type CheckerState, type ReplayRound } from "../report/replay.js";

/** From, and up to but not including, in virtual ms. */
export type Interval = readonly [from: number, to: number];

export interface CheckerModel {
  thread: string;
  timeoutMs: number;
  /** Its timeout before the setting changed, if that was another. */
  formerTimeoutMs?: number;
  /** When the thread is inside one message. */
  busy: readonly Interval[];
  /** Run in this order, in one probe. `blocked` is when each would not return. */
  monitors: readonly { name: string; blocked: readonly Interval[] }[];
  paused: readonly Interval[];
}

export interface Machine {
  intervalMs: number;
  /** The early dump is due at a checker's timeout divided by this. */
  divisor: number;
  earlyDumpMs: number;
  finalDumpMs: number;
  /** An activity controller, a debugger or `am hang` keeps the Watchdog from killing. */
  spared: boolean;
  checkers: readonly CheckerModel[];
  /** Another checker has had the early dump, and there is only one until every probe has returned. */
  hasDumpedEarly: boolean;
  /** The setting is read at the start of a round, so this many rounds keep to what it was before a change. */
  former?: { rounds: number; intervalMs: number };
}

export interface Round {
  atMs: number;
  checkers: (Checker & { waitedMs: number })[];
  action: ReplayRound["action"];
  /** The threads that the subject of this round's dump names. */
  subject: string[];
}

/** The first moment from `ms` on that is in none of the intervals. */
function firstFree(intervals: readonly Interval[], ms: number): number {
  const within = intervals.find(([from, to]) => from <= ms && ms < to);
  return within ? firstFree(intervals, within[1]) : ms;
}

/** The state of a probe that has not returned. */
export function stateAfter(waitedMs: number, timeoutMs: number, divisor: number): CheckerState {
  if (waitedMs >= timeoutMs) return "OVERDUE";
  return waitedMs >= Math.floor(timeoutMs / divisor) ? "WAITED_HALF" : "WAITING";
}

class HandlerChecker {
  private postedAt: number | null = null;

  constructor(private readonly model: CheckerModel) {}

  schedule(now: number): void {
    const { monitors, busy, paused } = this.model;
    const isIdle = monitors.length === 0 && firstFree(busy, now) === now;
    if (isIdle || firstFree(paused, now) !== now) this.postedAt = null;
    else if (this.probeAt(now).isDone) this.postedAt = now;
  }

  evaluate(now: number, divisor: number, isFormer: boolean): Checker & { waitedMs: number } {
    const { thread, formerTimeoutMs } = this.model;
    const timeoutMs = (isFormer && formerTimeoutMs) || this.model.timeoutMs;
    const { isDone, monitor } = this.probeAt(now);
    const waitedMs = isDone ? 0 : now - (this.postedAt ?? now);
    return { thread, monitor, state: isDone ? "COMPLETED" : stateAfter(waitedMs, timeoutMs, divisor), waitedMs };
  }

  /** The probe goes to the front of the queue, so it runs when the current message ends. A pause completes it. */
  private probeAt(now: number): { isDone: boolean; monitor: string | null } {
    const { postedAt } = this;
    if (postedAt === null || this.model.paused.some(([from]) => postedAt <= from && from <= now))
      return { isDone: true, monitor: null };
    let reached = firstFree(this.model.busy, postedAt);
    if (reached > now) return { isDone: false, monitor: null };
    for (const { name, blocked } of this.model.monitors) {
      reached = firstFree(blocked, reached);
      if (reached > now) return { isDone: false, monitor: name };
    }
    return { isDone: true, monitor: null };
  }
}

/** Yields rounds until the Watchdog kills; without a kill it never ends. */
export function* runWatchdog(machine: Machine): Generator<Round> {
  const checkers = machine.checkers.map((model) => new HandlerChecker(model));
  let { hasDumpedEarly } = machine;
  for (let now = 0, round = 0; ; round++) {
    for (const checker of checkers) checker.schedule(now);
    const former = machine.former && round < machine.former.rounds ? machine.former : undefined;
    const atMs = now + (former ?? machine).intervalMs;
    const states = checkers.map((checker) => checker.evaluate(atMs, machine.divisor, former !== undefined));
    const worst = CHECKER_STATES[Math.max(0, ...states.map(({ state }) => CHECKER_STATES.indexOf(state)))];
    let action: Round["action"] = "none";
    if (worst === "COMPLETED") hasDumpedEarly = false;
    else if (worst === "OVERDUE") action = machine.spared ? "spared" : "kill";
    else if (worst === "WAITED_HALF" && !hasDumpedEarly) {
      action = "early-dump";
      hasDumpedEarly = true;
    }
    const named = action === "none" ? [] : states.filter(({ state }) => state === worst);
    yield { atMs, checkers: states, action, subject: named.map(({ thread }) => thread) };
    if (action === "kill") return;
    now = atMs + (action === "early-dump" ? machine.earlyDumpMs : action === "spared" ? machine.finalDumpMs : 0);
  }
}

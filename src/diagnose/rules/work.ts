import { hasStack } from "../../model/dump.js";
import { type ChainEnd, type Facts, isVictimUnseen } from "../facts.js";
import type { Finding } from "../finding.js";
import { isWorkingOrLocking } from "../hang-chain.js";
import { BUSY_PROCESS_PERCENT, computedMuch, QUIET_PROCESS_PERCENT, tooLittle } from "../readings/lifetime.js";
import { ground, lastOf } from "../signs.js";
import { activityGround, busyEnd, busyMain, slowStatements } from "./grounds.js";

/**
 * What one dump's totals and the CPU table say of work. Neither is of this thread during this hang, so they only
 * suggest, except that a total sets a bound.
 */
function figures(facts: Facts, { thread, dump }: ChainEnd): Required<Pick<Finding, "supports" | "contradicts">> {
  const { episode } = facts;
  const at = episode.load?.processes.find(({ pid }) => pid === (dump.pid ?? episode.pid));
  const row = at && ({ is: "own-cpu", at, figure: at.percent } as const);
  return {
    supports: ground("inferred", computedMuch(thread), row && row.figure >= BUSY_PROCESS_PERCENT && row),
    contradicts: [
      ...ground("seen", tooLittle("runMs", facts)),
      ...ground("inferred", row && row.figure < QUIET_PROCESS_PERCENT && row),
    ],
  };
}

/** A thread that is plainly computing, or whose calls are known to keep returning. */
export function work(facts: Facts): Finding | undefined {
  const { end } = facts;
  if (!end || !hasStack(end.thread)) return undefined;
  const { thread, activity, progress, grounds } = end;
  const moving = [...(progress === "slow" ? grounds : []), ...busyEnd(facts)];
  const isComputing = activity.kind === "running" && (moving.length > 0 || !isWorkingOrLocking(thread));
  const isInCalls = moving.length > 0 && (activity.kind === "binder-call" || activity.kind === "native-wait");
  if (!isComputing && !isInCalls) return undefined;
  const asleep = thread.kernelState === "D" && thread.counters;
  // The signs of movement are one witness, and the stack is another only if it shows work itself.
  const [movement] = moving;
  const counted = movement ? undefined : figures(facts, end);
  return {
    cause: end.isVictim ? "handler-overload" : "busy-lock-holder",
    claim: { is: "work" },
    depth: "immediate",
    supports: [
      ...(isComputing ? activityGround(end) : ground("inferred", { is: "activity", thread })),
      ...(movement ? ground(movement.how, ...moving.flatMap(({ signs }) => signs)) : []),
      ...(counted?.supports ?? []),
    ],
    contradicts: [
      ...ground("seen", asleep && { is: "uninterruptible", at: asleep }),
      ...(progress === "stuck" ? grounds : []),
      ...(counted?.contradicts ?? []),
    ],
    context: slowStatements(facts),
  };
}

/** Without a kernel state or native frames, a native method that computes looks like one that waits. */
export function nativeWork({ end }: Facts): Finding | undefined {
  const isOpaque = end?.activity.name === "native-code" && end.thread.kernelState === null && !end.known;
  const totals = isOpaque && end.progress === "unknown" && computedMuch(end.thread);
  if (!end || !totals) return undefined;
  return {
    cause: end.isVictim ? "handler-overload" : "busy-lock-holder",
    claim: { is: "native-work", runMs: totals.runMs },
    depth: "immediate",
    supports: ground("inferred", { is: "activity", thread: end.thread }, totals),
  };
}

/** For a main thread whose stack shows no work: it is missing, idle, or caught in a wait between two pieces of it. */
export function measuredWork(facts: Facts): Finding | undefined {
  const { episode, evidence, end } = facts;
  const row = busyMain(facts);
  const isBetweenWork = end?.activity.kind === "blocking-wait" && busyEnd(facts).length > 0;
  if (!row || !(isVictimUnseen(facts) || isBetweenWork)) return undefined;
  return {
    cause: "handler-overload",
    claim: { is: "busy-main", percent: row.figure },
    depth: "immediate",
    supports: ground("measured", row),
    context: lastOf(evidence.lines("skipped-frames", { pid: episode.pid })),
    restsOn: "no-thread",
  };
}

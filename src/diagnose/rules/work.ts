import { hasStack } from "../../model/dump.js";
import { type Facts, isVictimUnseen } from "../facts.js";
import type { Finding } from "../finding.js";
import { isWorkingOrLocking } from "../hang-chain.js";
import { ground, lastOf } from "../signs.js";
import { activityGround, busyEnd, busyMain, slowStatements } from "./grounds.js";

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
  return {
    cause: end.isVictim ? "handler-overload" : "busy-lock-holder",
    claim: { is: "work" },
    depth: "immediate",
    supports: [
      ...(isComputing ? activityGround(end) : ground("inferred", { is: "activity", thread })),
      ...(movement ? ground(movement.how, ...moving.flatMap(({ signs }) => signs)) : []),
    ],
    contradicts: [
      ...ground("seen", asleep && { is: "uninterruptible", at: asleep }),
      ...(progress === "stuck" ? grounds : []),
    ],
    context: slowStatements(facts),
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

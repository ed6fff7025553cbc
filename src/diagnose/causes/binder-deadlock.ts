import { sentences } from "../../base/wording.js";
import type { Facts, Finding } from "../facts.js";
import { cycleOf } from "./cycle.js";

export function binderDeadlock(facts: Facts): Finding | undefined {
  const cycle = cycleOf(facts, "binder-deadlock");
  if (!cycle) return undefined;
  return {
    cause: "binder-deadlock",
    confidence: "high",
    summary: sentences(
      `${cycle.names} are deadlocked through binder: a call cannot be served until its own caller lets go.`,
      cycle.clauses,
    ),
    evidence: [],
    nextSteps: [
      `Break the loop of ${cycle.waits}: make no synchronous binder call while holding a lock that the callee's callback needs, or make the callback oneway.`,
    ],
  };
}

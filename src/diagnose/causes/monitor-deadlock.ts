import type { Facts, Finding } from "../facts.js";
import { cycleOf } from "./cycle.js";

export function monitorDeadlock(facts: Facts): Finding | undefined {
  const cycle = cycleOf(facts, "monitor-deadlock");
  if (!cycle) return undefined;
  const { members, graph, names, waits } = cycle;
  // ART samples threads one by one, so an owner that does not show the lock may have been named a moment too early.
  const isUnconfirmed = members.some(
    (thread) => (graph.edgeOf(thread)?.proof.length ?? 0) < 2 && thread.state !== "MONITOR",
  );
  return {
    cause: "monitor-deadlock",
    confidence: isUnconfirmed && facts.suspect?.reading.progress !== "stuck" ? "medium" : "high",
    summary: `${names} are deadlocked: each waits for a lock that ${members.length === 2 ? "the other" : "the next"} holds.`,
    evidence: [],
    nextSteps: [
      `Give ${waits} one order, and change the path that breaks it: release the first lock before the call that takes the second, or post that call to a handler.`,
    ],
  };
}

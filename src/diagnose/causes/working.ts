import { hasStack } from "../../model/dump.js";
import { evidenceAt } from "../../report/evidence.js";
import { activityEvidence } from "../describe.js";
import { slowStatements } from "../evidence/database.js";
import type { Facts, Finding, Suspect } from "../facts.js";

/** A thread caught in a call that keeps returning is working too. */
export function isWorking({ thread, activity, reading }: Suspect): boolean {
  if (!hasStack(thread)) return false;
  return (
    activity.kind === "running" ||
    (reading.progress === "slow" && (activity.kind === "binder-call" || activity.kind === "native-wait"))
  );
}

/** What the two rules for a working root share. */
export function workFinding(
  facts: Facts,
  suspect: Suspect,
): Pick<Finding, "confidence" | "evidence" | "against" | "needs"> {
  const { thread, reading, activity } = suspect;
  const isSlow = reading.progress === "slow";
  const isInKernel = thread.kernelState === "D" && thread.counters;
  const unmoved = reading.progress === "stuck" ? reading.proof : [];
  // A log prints no thread state and no counters, so one stack in it cannot tell working from starved or stalled.
  const isGuess = !activity.direct && !isSlow;
  return {
    confidence:
      isInKernel || isGuess || unmoved.length > 0 ? "low" : isSlow && activity.kind === "running" ? "high" : "medium",
    evidence: [...activityEvidence(suspect), ...(isSlow ? reading.proof : []), ...slowStatements(facts)],
    against: [
      ...(isInKernel ? [evidenceAt(isInKernel, "the kernel has it in uninterruptible sleep, not on a CPU")] : []),
      ...unmoved,
    ],
    needs: isSlow ? [] : [isInKernel ? "kernel-stack" : "second-dump"],
  };
}

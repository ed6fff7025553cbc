import { sentences } from "../../base/wording.js";
import { activityEvidence } from "../describe.js";
import { exhaustedSwap, lowMemoryKills } from "../evidence/device-faults.js";
import type { Facts, Finding, Suspect } from "../facts.js";
import type { SystemPressure } from "../pressure.js";

/** A process with this much of a core was getting its work done, whatever the rest of the device did. */
const FED_PROCESS_PERCENT = 50;

/** Under memory pressure these stall for want of pages, whatever their stacks say. A lock or a binder call does not. */
function isExposed({ activity, thread, reading }: Suspect, { ownPercent, othersPercent }: SystemPressure): boolean {
  if (activity.kind === "page-fault") return true;
  if (activity.kind !== "running") return thread.kernelState === "D" && !activity.direct;
  const isUnfed = othersPercent > 0 && ownPercent < FED_PROCESS_PERCENT && reading.progress !== "slow";
  return isUnfed || thread.kernelState === "D" || reading.progress === "starved" || reading.progress === "stuck";
}

export function memoryPressure(facts: Facts): Finding | undefined {
  const { suspect, pressure, lateness } = facts;
  if (!suspect) return undefined;
  const isReclaiming = suspect.activity.kind === "reclaim";
  const isFaulting = suspect.activity.kind === "page-fault";
  const [kills, swap] = [lowMemoryKills(facts), exhaustedSwap(facts)];
  const isShort = pressure.memory.length > 0 || (isFaulting && (kills.areMany || swap.length > 0));
  if (!(isReclaiming || (isShort && isExposed(suspect, pressure)))) return undefined;
  const isInKernel = isReclaiming || isFaulting;
  const stalled = isInKernel ? `is ${suspect.activity.what}` : "is likely stalled for want of pages";
  return {
    cause: "memory-pressure",
    confidence: isInKernel && pressure.memory.length > 0 ? "high" : "medium",
    summary: `The device is short of memory: ${suspect.name} ${stalled}, and the code that it was caught in is incidental.`,
    evidence: [
      ...activityEvidence(suspect),
      ...pressure.memory,
      ...kills.evidence,
      ...swap,
      ...(lateness ? [lateness] : []),
    ],
    needs: ["meminfo"],
    nextSteps: [
      sentences(
        "Find the process or driver whose memory grew, and why lmkd did not kill in time.",
        pressure.io.length > 0 && "The high IO wait is the paging, not a disk fault.",
      ),
    ],
    identity: [],
  };
}

import { MINUTE } from "../../base/time.js";
import { count } from "../../base/wording.js";
import { evidenceAt } from "../../report/evidence.js";
import { activityEvidence, type Facts, type Finding, type Suspect } from "../facts.js";

/** A healthy device kills a cached app now and then. */
const KILLS_UNDER_PRESSURE = 5;

/** Under memory pressure these stall for want of pages, whatever their stacks say. A lock or a binder call does not. */
function isExposed({ activity, thread, reading }: Suspect): boolean {
  if (activity.kind === "page-fault") return true;
  if (activity.kind === "running")
    return thread.kernelState === "D" || reading.progress === "starved" || reading.progress === "stuck";
  return thread.kernelState === "D" && !activity.direct;
}

export function memoryPressure({ suspect, pressure, episode, events }: Facts): Finding | undefined {
  const isReclaiming = suspect?.activity.kind === "reclaim";
  const kills = events.around(episode, { kind: "low-memory", beforeMs: 3 * MINUTE, afterMs: 0 });
  const isShort =
    pressure.memory.length > 0 || (suspect?.activity.kind === "page-fault" && kills.length >= KILLS_UNDER_PRESSURE);
  if (!suspect || !(isReclaiming || (isShort && isExposed(suspect)))) return undefined;
  const killed = kills
    .slice(-1)
    .map((kill) =>
      evidenceAt(kill, `the low memory killer acted ${count(kills.length, "time")} in the 3 minutes before`),
    );
  const isInKernel = isReclaiming || suspect.activity.kind === "page-fault";
  return {
    cause: "memory-pressure",
    confidence: isInKernel && pressure.memory.length > 0 ? "high" : "medium",
    summary: `The device is out of memory: ${suspect.name} is ${isInKernel ? suspect.activity.what : "stalled"}, and the code that it was running is incidental.`,
    evidence: [activityEvidence(suspect), ...pressure.memory, ...killed],
    missing: [
      "Who holds the memory: adb shell dumpsys meminfo, and adb shell cat /proc/meminfo, as the pressure builds",
    ],
    nextSteps: [
      "Find the process or driver whose memory grew, and why lmkd did not kill in time. High iowait here is the paging, not a disk fault.",
    ],
    identity: [],
  };
}

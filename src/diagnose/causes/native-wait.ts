import type { ActivityName } from "../../android/activities.js";
import { MINUTE } from "../../base/time.js";
import { evidenceAt } from "../../report/evidence.js";
import { activityEvidence, COLLECT, type Facts, type Finding, isDoing, waitConfidence } from "../facts.js";

const ADVICE: Partial<Record<ActivityName, string>> = {
  fence: "Find why the fence was not signalled: look in the kernel log for GPU or display driver faults.",
  "native-mutex":
    "Dumps do not name the owner of a native mutex: look for another thread of this process inside the same library.",
  driver: "Find the driver from the kernel stack, and check the kernel log for its errors.",
};

export function nativeWait({ suspect, hang, episode, events }: Facts): Finding | undefined {
  if (suspect?.activity.kind !== "native-wait" || !hang?.root) return undefined;
  const { thread, activity } = suspect;
  const fences =
    activity.name === "fence"
      ? events.around(episode, { kind: "fence-timeout", pid: episode.pid, beforeMs: 2 * MINUTE, afterMs: 0 })
      : [];
  const nativeStack =
    "The native stack, which a Java stack does not show: adb shell debuggerd -b <pid> (as root), or the traces in /data/anr";
  return {
    cause: "native-wait",
    confidence: waitConfidence(suspect),
    summary: `${isDoing(suspect)}; what it waits for is not in the input.`,
    evidence: [
      activityEvidence(suspect),
      ...fences.slice(-1).map((line) => evidenceAt(line, "a fence did not signal")),
    ],
    missing: thread.native.length === 0 ? [nativeStack] : thread.kernel.length === 0 ? [COLLECT.kernelStack] : [],
    nextSteps: [ADVICE[activity.name] ?? "Symbolize the native frames, and find what should wake this thread."],
  };
}

import { hasStack } from "../../model/dump.js";
import { activityEvidence, COLLECT, type Facts, type Finding, isDoing, waitConfidence } from "../facts.js";

export function diskIo({ suspect, pressure }: Facts): Finding | undefined {
  if (!suspect) return undefined;
  const { activity, thread } = suspect;
  const isInIo = activity.kind === "disk" || activity.kind === "page-fault";
  const isLikelyInIo = thread.kernelState === "D" && !activity.direct && hasStack(thread) && pressure.io.length > 0;
  if (!isInIo && !isLikelyInIo) return undefined;
  const isFuse = activity.name === "fuse";
  // A page read back from storage is as often a sign of low memory as of a slow disk.
  const isAmbiguous = activity.kind === "page-fault" && pressure.memory.length === 0;
  const confidence = waitConfidence(suspect);
  return {
    cause: "disk-io",
    confidence: isAmbiguous && confidence === "high" ? "medium" : confidence,
    summary: `${isDoing(suspect)}${pressure.io.length > 0 ? ", and storage is slow for the whole device" : ""}.`,
    evidence: [activityEvidence(suspect), ...pressure.io],
    missing: [
      ...(thread.kernel.length > 0 ? [] : [COLLECT.kernelStack]),
      ...(pressure.io.length > 0
        ? []
        : ["Whether storage or memory was under pressure: adb shell cat /proc/pressure/io /proc/pressure/memory"]),
    ],
    nextSteps: [
      suspect.isVictim ? `Move this IO off ${thread.name}.` : "Do this IO without holding what the other threads need.",
      isFuse
        ? "Look at the FUSE daemon (MediaProvider, or sdcard before Android 11): it is not answering."
        : "Check the kernel log for storage errors, and whether /data is nearly full.",
    ],
  };
}

import type { ActivityName } from "../../android/activities.js";
import { evidenceAt } from "../../report/evidence.js";
import { activityEvidence, COLLECT, type Facts, type Finding, isDoing, waitConfidence } from "../facts.js";

const ADVICE: Partial<Record<ActivityName, string>> = {
  sleeping: "Remove the sleep, or sleep on another thread with no lock held.",
  child: "Run the child process from another thread, with a timeout; then find why it did not exit.",
};

export function blockingWait({ suspect, episode, events }: Facts): Finding | undefined {
  if (suspect?.activity.kind !== "blocking-wait") return undefined;
  const isSleep = suspect.activity.name === "sleeping";
  const requested = events
    .around(episode, { kind: "hang-request", pid: episode.pid, beforeMs: 3_600_000, afterMs: 0 })
    .at(-1);
  const isRequested =
    requested && suspect.thread.java.some(({ symbol }) => symbol.endsWith("ActivityManagerService.hang"));
  return {
    cause: "blocking-wait",
    confidence: waitConfidence(suspect),
    summary: `${isDoing(suspect)}${isRequested ? ", as `am hang` asked" : isSleep ? "" : "; what should end the wait is not visible"}.`,
    evidence: [activityEvidence(suspect), ...(isRequested ? [evidenceAt(requested, "the hang was asked for")] : [])],
    missing: isSleep || isRequested || episode.events.length > 0 ? [] : [COLLECT.logcat],
    nextSteps: [
      ADVICE[suspect.activity.name] ??
        "Find in the source what should end this wait, and why it did not happen; give the wait a timeout.",
    ],
  };
}

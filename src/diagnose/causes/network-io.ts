import { activityEvidence, type Facts, type Finding, isDoing, waitConfidence } from "../facts.js";

export function networkIo({ suspect }: Facts): Finding | undefined {
  if (suspect?.activity.kind !== "socket") return undefined;
  const peer = suspect.thread.java.some(({ symbol }) => /Zygote(?:Process|State)|zygoteSend/.test(symbol))
    ? "; the other end is zygote"
    : "";
  return {
    cause: "network-io",
    confidence: waitConfidence(suspect),
    summary: `${isDoing(suspect)}${peer}.`,
    evidence: [activityEvidence(suspect)],
    missing: ["The socket's peer, during the hang: adb shell ss -ap (as root)"],
    nextSteps: [
      "Move the socket call to a thread of its own, with a timeout and no lock held; then find why the peer did not answer.",
    ],
  };
}

import { callMadeBy, callName, likelyPeer } from "../../android/binder-calls.js";
import { evidenceAt } from "../../report/evidence.js";
import { activityEvidence, COLLECT, type Facts, type Finding, waitConfidence } from "../facts.js";

export function binderStall({ suspect, hang }: Facts): Finding | undefined {
  const edge = suspect && hang?.graph.edgeOf(suspect.thread);
  if (!suspect || !hang || (suspect.activity.kind !== "binder-call" && edge?.kind !== "binder")) return undefined;
  const call = callMadeBy(suspect.thread);
  const { moment } = hang.graph;
  const guess = likelyPeer(suspect.thread);
  // A service's own process calls it directly, so from there a Proxy leads somewhere else.
  const likely = guess === moment.dumpOf(suspect.thread).name ? null : guess;
  const known = edge?.peerPid
    ? (moment.dumpOfPid(edge.peerPid)?.name ?? `pid ${edge.peerPid}${likely ? ` (likely ${likely})` : ""}`)
    : null;
  const peer = known ?? likely ?? "the other process";
  const confidence = waitConfidence(suspect);
  // Without counters, one call that never returns and many that do look the same.
  const isCounted = typeof suspect.reading.comparison?.runMs === "number";
  return {
    cause: "binder-stall",
    confidence: confidence === "high" && !isCounted ? "medium" : confidence,
    summary: `${suspect.name} is waiting${suspect.where} for a reply to ${call ? callName(call) : "a binder call"}${known || likely ? `, ${known ? "" : "likely "}from ${peer}` : ""}; no thread in the input is seen serving it.`,
    evidence: [
      call ? evidenceAt(call.frame, `${suspect.name} calls ${callName(call)}`) : activityEvidence(suspect),
      ...(edge?.proof ?? []),
    ],
    missing: [
      `The stacks of ${peer} during the hang: adb shell debuggerd -b <pid> (as root)`,
      ...(known ? [] : [COLLECT.binder]),
    ],
    nextSteps: [
      `Find why ${peer} does not answer: the cause is there.`,
      suspect.isVictim
        ? `Make the call off ${suspect.thread.name}.`
        : "Make the call without holding what the other threads need.",
    ],
  };
}

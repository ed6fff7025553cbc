import { evidenceAt } from "../../report/evidence.js";
import { activityEvidence, COLLECT, type Facts, type Finding, isDoing } from "../facts.js";

export function debuggerStop({ suspect, episode, hang }: Facts): Finding | undefined {
  const attached = episode.events.find(({ kind, detail }) => kind === "spared" && detail.startsWith("Debugger"));
  const isStopped = suspect?.activity.kind === "debugger";
  // At a breakpoint a thread looks as if it were running, but gets nowhere.
  const isMotionless =
    suspect?.activity.kind === "running" &&
    (suspect.reading.progress === "stuck" || /^suspended$/i.test(suspect.thread.state ?? ""));
  if (!isStopped && !(attached && (isMotionless || !hang))) return undefined;
  const summary = isStopped
    ? isDoing(suspect)
    : `A debugger is attached and has likely stopped ${suspect?.name ?? "system_server"}`;
  return {
    cause: "debugger",
    confidence: isStopped ? "high" : suspect ? "medium" : "low",
    summary: `${summary}; this is not a fault in the code.`,
    evidence: [
      ...(suspect ? [activityEvidence(suspect)] : []),
      ...(attached ? [evidenceAt(attached, "a debugger is attached")] : []),
    ],
    missing: suspect ? [] : [COLLECT.traces],
    nextSteps: ["Resume or detach the debugger. If none should be there: adb shell am clear-debug-app"],
    identity: [episode.name ?? ""],
  };
}

import { evidenceAt } from "../../model/report.js";
import { activityEvidence, type Facts, type Finding, isDoing } from "../facts.js";

export function debuggerStop({ suspect, episode }: Facts): Finding | undefined {
  const attached = episode.events.find(({ kind, detail }) => kind === "spared" && detail.startsWith("Debugger"));
  const isStopped = suspect?.activity.kind === "debugger";
  if (!suspect || !(isStopped || (attached && /^suspended$/i.test(suspect.thread.state ?? "")))) return undefined;
  return {
    cause: "debugger",
    confidence: isStopped ? "high" : "medium",
    summary: `${isStopped ? isDoing(suspect) : `${suspect.name} is suspended while a debugger is attached`}; this is not a fault in the code.`,
    evidence: [
      isStopped ? activityEvidence(suspect) : evidenceAt(suspect.thread.header, `${suspect.name} is suspended`),
      ...(attached ? [evidenceAt(attached, "a debugger is attached")] : []),
    ],
    nextSteps: ["Resume or detach the debugger. If none should be there: adb shell am clear-debug-app"],
    identity: [episode.name ?? ""],
  };
}

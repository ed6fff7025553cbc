import { SERVES_DUMP } from "../../android/activity-patterns.js";
import { userFrames } from "../../model/dump.js";
import { evidenceAt } from "../../report/evidence.js";
import { adviceFor } from "../advice.js";
import { activityEvidence, isDoing } from "../describe.js";
import type { Facts, Finding } from "../facts.js";

export function pipeBlockedIo(facts: Facts): Finding | undefined {
  const { suspect } = facts;
  if (suspect?.activity.kind !== "pipe") return undefined;
  const { thread, activity } = suspect;
  const dump = thread.java.find(({ symbol }) => SERVES_DUMP.test(symbol));
  const isChild =
    activity.name === "child-output" ||
    userFrames(thread).some(({ symbol }) => /Process\w*(?:In|Out)putStream|ForkExecvp|^popen$/.test(symbol));
  const otherEnd = dump
    ? "dumpsys, or whatever asked for the dump and stopped reading"
    : isChild
      ? "a child process"
      : null;
  return {
    cause: "pipe-blocked-io",
    confidence: activity.direct ? "high" : "medium",
    summary: `${isDoing(suspect)}${otherEnd ? `; the other end is likely ${otherEnd}` : ""}.`,
    evidence: [...activityEvidence(suspect), ...(dump ? [evidenceAt(dump, "it is serving a dump request")] : [])],
    needs: activity.direct ? ["pipe-peer"] : ["kernel-stack", "pipe-peer"],
    nextSteps: dump
      ? [
          "Write the dump to a buffer under the lock, and to the descriptor after releasing it.",
          "Find the caller that does not drain the output, such as a script that waits for dumpsys to exit before reading.",
        ]
      : adviceFor(facts, "IO", ["Find why the other end of the pipe stalled."]),
  };
}

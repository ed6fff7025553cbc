import { hasStack } from "../../model/dump.js";
import { adviceFor } from "../advice.js";
import { readerOf } from "../collect.js";
import { slowStatements } from "../evidence/database.js";
import { storageErrors } from "../evidence/device-faults.js";
import { type Facts, type Finding, type Suspect, waitConfidence } from "../facts.js";
import { explainWait } from "../other-end.js";

function adviceOnStorage(facts: Facts, { activity }: Suspect, hasErrors: boolean): string[] {
  if (activity.name === "database")
    return ["Make the statement or transaction shorter: check its query plan and indexes, and work in batches."];
  if (readerOf(facts) !== "platform") return [];
  if (activity.name === "fuse")
    return ["Look at the FUSE daemon (MediaProvider, or sdcard before Android 11): it is not answering."];
  return hasErrors ? [] : ["Check whether /data is nearly full, and what else was writing at the time."];
}

export function diskIo(facts: Facts): Finding | undefined {
  const { suspect, pressure } = facts;
  if (!suspect) return undefined;
  const { activity, thread } = suspect;
  const errors = storageErrors(facts);
  const isInIo = activity.kind === "disk" || activity.kind === "page-fault";
  const isLikelyInIo =
    thread.kernelState === "D" && !activity.direct && hasStack(thread) && pressure.io.length + errors.length > 0;
  if (!isInIo && !isLikelyInIo) return undefined;
  // A page read back from storage is as often a sign of low memory as of a slow disk.
  const isAmbiguous = activity.kind === "page-fault" && pressure.memory.length === 0 && errors.length === 0;
  const confidence = waitConfidence(suspect);
  const device =
    errors.length > 0
      ? "The kernel is logging storage errors."
      : pressure.io.length > 0
        ? "Storage is slow for the whole device."
        : "";
  const isOnCpu = thread.kernelState === "R";
  const explained = explainWait(
    facts,
    suspect,
    isOnCpu ? "It is on a CPU, so the time may go into the work itself and not into waiting for storage." : device,
  );
  const advice = adviceFor(facts, "IO", adviceOnStorage(facts, suspect, errors.length > 0));
  return {
    cause: "disk-io",
    confidence: isAmbiguous && confidence === "high" ? "medium" : confidence,
    summary: explained.summary,
    evidence: [...explained.evidence, ...slowStatements(facts), ...errors, ...pressure.io],
    needs: [...explained.needs, ...(isOnCpu || errors.length > 0 ? [] : (["kernel-stack", "pressure"] as const))],
    nextSteps:
      errors.length > 0
        ? [
            "Take the storage errors to the storage driver's owner, and check the health of the part: while they last, any IO can hang.",
          ]
        : advice,
  };
}

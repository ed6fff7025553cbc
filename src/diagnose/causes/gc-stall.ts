import { activityOf } from "../../android/activity.js";
import { count } from "../../base/wording.js";
import type { Thread } from "../../model/dump.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import { activityEvidence, type Facts, type Finding, waitConfidence } from "../facts.js";

/** No dump says who is in a critical section. A JNI method that takes an array and then blocks is the usual one. */
function likelyInCriticalSection(threads: readonly Thread[]): Evidence[] {
  const leads = threads
    .filter((thread) => activityOf(thread).kind === "binder-call")
    .flatMap((thread) => {
      const frame = thread.native.find(({ parameters }) => /_j\w+Array\*/.test(parameters));
      return frame
        ? [evidenceAt(frame, `a lead: ${thread.name} makes a binder call from a JNI method that takes an array`)]
        : [];
    });
  return leads.length === 1 ? leads : [];
}

export function gcStall({ suspect, hang }: Facts): Finding | undefined {
  if (!hang?.root || suspect?.activity.kind !== "gc") return undefined;
  const { threads, name } = hang.graph.moment.dumpOf(suspect.thread);
  const waiting = threads.filter((thread) => thread !== suspect.thread && activityOf(thread).kind === "gc").length;
  const isFlipHeld = suspect.thread.state === "WaitingForGcThreadFlip";
  const isCollector = hang.chain.nodes.slice(-2, -1).some((thread) => hang.graph.edgeOf(thread)?.kind === "gc");
  const doing =
    isFlipHeld && isCollector
      ? "cannot go on collecting until every thread has left its JNI critical section"
      : `is ${isCollector ? "collecting garbage" : suspect.activity.what}`;
  return {
    cause: "gc-stall",
    confidence: waitConfidence(suspect),
    summary: `${suspect.name} ${doing}${waiting > 0 ? `, and ${count(waiting, "other thread waits", "other threads wait")} for the collector` : ""}.`,
    evidence: [activityEvidence(suspect), ...(isFlipHeld ? likelyInCriticalSection(threads) : [])],
    missing: isFlipHeld ? [] : ["What fills the heap: adb shell am dumpheap <pid> /data/local/tmp/heap.hprof"],
    nextSteps: [
      isFlipHeld
        ? "Find the thread that blocks between GetPrimitiveArrayCritical or GetStringCritical and its Release: look for one in a binder call or IO directly under a JNI method that takes an array."
        : "Compare the Heap line of the dump with the heap limit. A heap near its limit makes every allocation wait for a collection; look for the leak.",
    ],
    identity: [name ?? "", isFlipHeld ? "thread flip" : "collection"],
  };
}

import { activityOf } from "../../android/activity.js";
import { count, sentences } from "../../base/wording.js";
import type { Thread } from "../../model/dump.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import { adviceFor } from "../advice.js";
import { activityEvidence, knownWaitOf } from "../describe.js";
import { type HeapReading, readHeap } from "../evidence/heap.js";
import { type Facts, type Finding, waitConfidence } from "../facts.js";
import { explainWait } from "../other-end.js";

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

function stepFor(heap: HeapReading, isFlipHeld: boolean): string {
  if (isFlipHeld)
    return "Find the thread that blocks between GetPrimitiveArrayCritical or GetStringCritical and its Release: look for one in a binder call or IO directly under a JNI method that takes an array.";
  if (heap.isFull)
    return "Find what fills the heap: at its limit, every allocation waits for a collection that frees next to nothing.";
  return heap.hasRoom
    ? "Find what allocates so fast, or why the collector gets so little CPU. One dump can also land in an ordinary pause."
    : "Check how near the heap is to its limit; if it is near, look for the leak.";
}

export function gcStall(facts: Facts): Finding | undefined {
  const { suspect, hang } = facts;
  if (!hang?.root || !suspect || (suspect.activity.kind !== "gc" && suspect.activity.kind !== "running"))
    return undefined;
  const { thread, dump, activity } = suspect;
  const heap = readHeap(facts, dump);
  if (activity.kind === "gc" && knownWaitOf(suspect) && !heap.isFull) {
    const identity = [dump.name ?? "", "collection"];
    return {
      cause: "gc-stall",
      confidence: waitConfidence(suspect),
      ...explainWait(facts, suspect),
      nextSteps: adviceFor(facts, "collection"),
      identity,
    };
  }
  // With a full heap, a thread that is caught running spends the rest of its time waiting for collections.
  if (activity.kind === "running" && !heap.isFull) return undefined;
  const waiting = dump.threads.filter((other) => other !== thread && activityOf(other).kind === "gc").length;
  const isFlipHeld = thread.state === "WaitingForGcThreadFlip";
  const isCollector = hang.chain.nodes.slice(-2, -1).some((waiter) => hang.graph.edgeOf(waiter)?.kind === "gc");
  const doing = isCollector
    ? isFlipHeld
      ? "cannot go on collecting until every thread has left its JNI critical section"
      : "is collecting garbage"
    : `is ${activity.what}${suspect.where}`;
  const others =
    waiting > 0 ? `, and ${count(waiting, "other thread waits", "other threads wait")} for the collector` : "";
  return {
    cause: "gc-stall",
    confidence: activity.kind === "running" ? "medium" : waitConfidence(suspect),
    summary: sentences(`${suspect.name} ${doing}${others}.`, !isFlipHeld && heap.says),
    evidence: [...activityEvidence(suspect), ...(isFlipHeld ? likelyInCriticalSection(dump.threads) : heap.evidence)],
    needs: isFlipHeld || heap.hasRoom ? [] : ["heap"],
    nextSteps: [stepFor(heap, isFlipHeld)],
    identity: [dump.name ?? "", isFlipHeld ? "thread flip" : "collection"],
  };
}

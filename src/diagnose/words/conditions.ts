// Causes that lie in the state of a process or of the device, and not in the code that a thread was caught in.

import { activityOf } from "../../android/activity.js";
import { callMadeBy, callName } from "../../android/binder-calls.js";
import { count, opening, sentences } from "../../base/wording.js";
import type { Thread } from "../../model/dump.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import { searchStep } from "../../report/step.js";
import type { Facts } from "../facts.js";
import type { HaltedProcess } from "../finding.js";
import type { HeapReading } from "../readings/heap.js";
import { adviceFor } from "./advice.js";
import { describe, isDoing, knownWaitOf } from "./describe.js";
import { memoryHolderNote } from "./memory-holder.js";
import { explainWait } from "./other-end.js";
import { cpuSplit } from "./signs.js";
import type { ChainFacts, ClaimOf, Wording } from "./wording.js";

export function descriptors({ most }: ClaimOf<"descriptors">): Wording {
  const share = most ? ` (${most.times} of ${most.total} are ${most.target})` : "";
  return {
    summary: `system_server had nearly used up its file descriptors${share}, which the Watchdog of a debuggable build kills for. No thread hung.`,
    needs: ["descriptors"],
    nextSteps: [
      most
        ? `Find what opens ${most.target} and does not close it.`
        : "Count the targets in the anr_fd_* list: the most common kind is the leak.",
    ],
  };
}

export function debuggerStop({ isSeen }: ClaimOf<"debugger">, { hang }: Facts): Wording {
  const end = hang && describe(hang.end, hang);
  return {
    summary:
      end && isSeen
        ? `${isDoing(end)}; this is not a fault in the code.`
        : `A debugger is attached and has likely stopped ${end?.name ?? "system_server"}. If it was not at a breakpoint, the hang is real.`,
    needs: end ? [] : ["traces"],
    nextSteps: ["Resume or detach the debugger. If none should be there: adb shell am clear-debug-app"],
  };
}

export function profiler({ hang }: ChainFacts): Wording {
  return {
    summary: `A sampling profiler is running in the process, and suspends ${describe(hang.end, hang).name} for every sample. The code that it was caught in is likely incidental.`,
    nextSteps: [
      "Stop the profiler (adb shell am profile stop <process>), or find the Debug.startMethodTracingSampling call that starts it.",
    ],
  };
}

const HALTED = { frozen: "frozen", "likely-frozen": "likely frozen", stopped: "stopped by a signal" };

function labelOf({ name, pid }: HaltedProcess): string {
  return name ?? (pid === null ? "the process" : `pid ${pid}`);
}

function resumeStep(process: HaltedProcess): string | false {
  return process.how === "stopped" && `Find what sent SIGSTOP to ${labelOf(process)}; kill -CONT resumes it.`;
}

export function haltedVictim({ process }: ClaimOf<"halted-victim">): Wording {
  return {
    summary: opening(
      `${labelOf(process)} was ${HALTED[process.how]}, so none of its threads could run. Its own code is not at fault.`,
    ),
    nextSteps: [
      resumeStep(process) ||
        "Find why the freezer took a process that still had work to do, or why that work did not thaw it.",
    ],
  };
}

export function haltedPeer({ process }: ClaimOf<"halted-peer">, { hang, end }: ChainFacts): Wording {
  const { name, where } = describe(end.thread, hang);
  const call = callMadeBy(end.thread);
  const [label, halted] = [labelOf(process), HALTED[process.how]];
  const waits = `${name} is waiting${where} for a reply${call ? ` to ${callName(call)}` : ""}`;
  return {
    summary:
      end.dump.pid === process.pid
        ? `${name} cannot run, because its process is ${halted}.`
        : `${waits}${hang.onward.length > 0 ? ", which depends on" : " from"} ${label}, which is ${halted} and cannot answer.`,
    nextSteps: [
      resumeStep(process) ||
        `Keep ${label} from being frozen while it has clients, by binding to it, or make the call oneway.`,
    ],
  };
}

export function starved({ thread, sinceStart }: ClaimOf<"starved">, { hang, device: { hog } }: Facts): Wording {
  const name = hang ? describe(thread, hang).name : thread.name;
  return {
    summary: sentences(
      `${name} is not getting CPU${hog ? `: ${hog.name} had it (${hog.figure}% of a core)` : ""}. The code that it was caught in is incidental.`,
      sinceStart && `Since its process started, it ${cpuSplit(sinceStart)}.`,
    ),
    needs: ["load"],
    nextSteps: [
      hog
        ? `Find why ${hog.name} used so much CPU, and lower its priority or cap it.`
        : "Find what ran instead, or what confined the thread to a few slow cores (its cgroup and nice value).",
      searchStep("Check for thermal throttling and offline cores."),
    ],
  };
}

export function shortOfMemory({ isInKernel }: ClaimOf<"short-of-memory">, facts: ChainFacts): Wording {
  const { hang, end, device } = facts;
  const holder = memoryHolderNote(facts);
  const stalled = isInKernel ? `is ${end.activity.what}` : "is likely stalled for want of pages";
  return {
    summary: sentences(
      `The device is short of memory: ${describe(end.thread, hang).name} ${stalled}, and the code that it was caught in is incidental.`,
      holder.says,
    ),
    evidence: holder.evidence,
    needs: ["meminfo"],
    nextSteps: [
      sentences(
        `Find ${holder.toFind}, and why lmkd did not kill in time.`,
        device.io.length > 0 && "The high IO wait is the paging, not a disk fault.",
      ),
    ],
  };
}

/** No dump says who is in a critical section. A JNI method that takes an array and then blocks is the usual one. */
function likelyInCriticalSection(threads: readonly Thread[]): Evidence[] {
  const leads = threads.flatMap((thread) => {
    const frame = thread.native.find(({ parameters }) => /_j\w+Array\*/.test(parameters));
    return frame && activityOf(thread).kind === "binder-call"
      ? [evidenceAt(frame, `a lead: ${thread.name} makes a binder call from a JNI method that takes an array`)]
      : [];
  });
  return leads.length === 1 ? leads : [];
}

const HEAP_STEPS: Record<HeapReading["state"], string> = {
  full: "Find what fills the heap: at its limit, every allocation waits for a collection that frees next to nothing.",
  roomy:
    "Find what allocates so fast, or why the collector gets so little CPU. One dump can also land in an ordinary pause.",
  unknown: "Check how near the heap is to its limit; if it is near, look for the leak.",
};
const FLIP_STEP =
  "Find the thread that blocks between GetPrimitiveArrayCritical or GetStringCritical and its Release: look for one in a binder call or IO directly under a JNI method that takes an array.";

function heapSentence({ state, use }: HeapReading): string {
  const inUse = use && `${use.used} of ${use.of} in use`;
  if (state === "unknown") return inUse ? `The Java heap has ${inUse}.` : "";
  return `The Java heap is ${state === "full" ? "full" : "not at its limit"}${inUse ? `, with ${inUse}` : ""}.`;
}

export function collector({ heap, isFlipHeld }: ClaimOf<"collector">, facts: ChainFacts): Wording {
  const { hang } = facts;
  const end = describe(hang.end, hang);
  if (end.activity.kind === "gc" && knownWaitOf(end) && heap.state !== "full")
    return { ...explainWait(facts), nextSteps: adviceFor(facts, "collection") };
  const waiting = end.dump.threads.filter((other) => other !== end.thread && activityOf(other).kind === "gc").length;
  const isCollector = hang.chain.nodes.slice(-2, -1).some((waiter) => hang.graph.edgeOf(waiter)?.kind === "gc");
  const collecting = isFlipHeld
    ? "cannot go on collecting until every thread has left its JNI critical section"
    : "is collecting garbage";
  const others =
    waiting > 0 ? `, and ${count(waiting, "other thread waits", "other threads wait")} for the collector` : "";
  return {
    summary: sentences(
      `${end.name} ${isCollector ? collecting : `is ${end.activity.what}${end.where}`}${others}.`,
      !isFlipHeld && heapSentence(heap),
    ),
    evidence: isFlipHeld ? likelyInCriticalSection(end.dump.threads) : [],
    needs: isFlipHeld || heap.state === "roomy" ? [] : ["heap"],
    nextSteps: [isFlipHeld ? FLIP_STEP : HEAP_STEPS[heap.state]],
  };
}

// A shortage on the whole device, or in the process's heap. The code that a thread was caught in is then incidental.

import { activityOf } from "../../android/activity.js";
import { isTakingDump } from "../../android/threads.js";
import { SECOND } from "../../base/time.js";
import { newThread, type Thread } from "../../model/dump.js";
import type { ChainEnd, Facts } from "../facts.js";
import type { Finding } from "../finding.js";
import type { DeviceState } from "../readings/device.js";
import { readHeap } from "../readings/heap.js";
import { starvedSinceStart, tooLittle } from "../readings/lifetime.js";
import { cpuGain, runShare, youngCall } from "../readings/progress.js";
import { heldVictim } from "../readings/shared-driver.js";
import { type Ground, ground, type Sign } from "../signs.js";
import { activityGround, waitGrounds } from "./grounds.js";

/** A thread that got this much of a core was working, however busy the device. */
const FED_SHARE = 0.3;
/** The same for a whole process, of which the root is one thread among many. */
const FED_PROCESS_PERCENT = 50;
const OTHERS_TO_OWN = 4;
const LIFETIME_QUEUE_TO_RUN = 2;
const LIFETIME_QUEUE_MS = 30 * SECOND;

/** Totals since the thread began: weak evidence, as they may be from any earlier time. */
function longQueued(thread: Thread): Sign | undefined {
  const { queuedMs, runMs = 0 } = thread.counters ?? {};
  const isLong = queuedMs && queuedMs >= Math.max(LIFETIME_QUEUE_MS, runMs * LIFETIME_QUEUE_TO_RUN);
  return thread.counters && isLong
    ? { is: "lifetime-cpu", at: thread.counters, thread, runMs, queuedMs, isYoung: false }
    : undefined;
}

function isCrowdedOut({ cpu, ownPercent, othersPercent }: DeviceState): boolean {
  return cpu.length > 0 && ownPercent < FED_PROCESS_PERCENT && othersPercent >= ownPercent * OTHERS_TO_OWN;
}

/** A wait with a short limit only overruns if the thread, or the one that it waits for, is not scheduled. */
function wantsCpu({ activity, thread }: ChainEnd): boolean {
  if (activity.kind === "running" || thread.kernelState === "R") return thread.kernelState !== "D";
  return isTakingDump(thread) && longQueued(thread) !== undefined;
}

function starvation({ device }: Facts, thread: Thread, supports: Ground[]): Finding {
  return {
    cause: "cpu-starvation",
    claim: { is: "starved", thread },
    depth: "underlying",
    supports,
    // It only suggests otherwise, as a thread may be confined to a few cores.
    contradicts: ground("inferred", ...device.spareCpu),
    context: [...(device.hog ? [device.hog] : []), ...device.cpu, ...device.lateness],
    identity: [device.hog?.name ?? ""],
  };
}

/** Wherever such a main thread was caught, even in a wait, it has spent the timeout in the run queue. */
export function starvedAtStart(facts: Facts): Finding | undefined {
  const { hang, device, evidence } = facts;
  const counted = starvedSinceStart(facts);
  if (!hang || !counted || counted.queuedMs < evidence.span.timeoutMs / 2) return undefined;
  const { thread, runMs, queuedMs } = counted;
  const finding = starvation(
    facts,
    thread,
    ground("measured", counted, youngCall(thread, hang.graph), ...device.otherAnrs),
  );
  return { ...finding, claim: { is: "starved", thread, sinceStart: { runMs, queuedMs } }, restsOn: "victim" };
}

export function starved(facts: Facts): Finding | undefined {
  const { end, device, hang } = facts;
  if (!end || !hang?.root) return undefined;
  const crowd = ground("measured", device.hog, ...device.cpu);
  if (end.progress === "starved") return starvation(facts, end.thread, [...end.grounds, ...(device.hog ? crowd : [])]);
  if (!isCrowdedOut(device) || !wantsCpu(end)) return undefined;
  // The table is of the whole device and of its own window, so the thread's own counters count for more.
  const finding = starvation(facts, end.thread, ground("stated", longQueued(end.thread), device.hog, ...device.cpu));
  const wasFed = end.pair !== null && (runShare(end.pair) ?? 0) >= FED_SHARE;
  return {
    ...finding,
    contradicts: [
      ...ground(wasFed ? "measured" : "inferred", cpuGain(end.pair)),
      ...ground("measured", !end.pair && tooLittle("queuedMs", facts)),
    ],
  };
}

/** Under memory pressure these stall for want of pages, whatever their stacks say. A lock or a binder call does not. */
function isExposed({ activity, thread, progress }: ChainEnd, { ownPercent, othersPercent }: DeviceState): boolean {
  if (activity.kind === "page-fault") return true;
  if (activity.kind !== "running") return thread.kernelState === "D" && !activity.direct;
  const isUnfed = othersPercent > 0 && ownPercent < FED_PROCESS_PERCENT && progress !== "slow";
  return isUnfed || thread.kernelState === "D" || progress === "starved" || progress === "stuck";
}

export function shortOfMemory({ end, device }: Facts): Finding | undefined {
  if (!end) return undefined;
  const isFaulting = end.activity.kind === "page-fault";
  const isShort = device.memory.length > 0 || (isFaulting && device.memoryLines.length > 0);
  if (end.activity.kind !== "reclaim" && !(isShort && isExposed(end, device))) return undefined;
  const isInKernel = isFaulting || end.activity.kind === "reclaim";
  return {
    cause: "memory-pressure",
    claim: { is: "short-of-memory", isInKernel },
    depth: "underlying",
    supports: [
      ...ground(isInKernel ? "seen" : "inferred", { is: "activity", thread: end.thread }),
      ...ground("measured", ...device.memory),
    ],
    context: [...device.memoryLines, ...device.lateness],
    identity: [],
  };
}

/** For a thread that was not dumped, whose kernel stack waits for storage while that is in trouble. */
export function storageInKernel(facts: Facts): Finding | undefined {
  const { hang, device, evidence } = facts;
  const strain = [...device.storageErrors, ...device.io];
  const task = hang || strain.length === 0 ? undefined : heldVictim(facts)?.task;
  if (!task) return undefined;
  const thread = { ...newThread(task.name ?? "", task.header), kernel: task.frames, kernelState: task.state };
  if (activityOf(thread).kind !== "disk") return undefined;
  return {
    cause: "disk-io",
    claim: { is: "storage-in-kernel" },
    depth: "immediate",
    supports: ground(evidence.offsetOf(task) === null ? "inferred" : "stated", ...strain),
    restsOn: "no-thread",
  };
}

export function collector({ end, hang, evidence }: Facts): Finding | undefined {
  if (!hang?.root || (end?.activity.kind !== "gc" && end?.activity.kind !== "running")) return undefined;
  const heap = readHeap(evidence, end.dump);
  // With a full heap, a thread that is caught running spends the rest of its time waiting for collections.
  if (end.activity.kind === "running" && heap.state !== "full") return undefined;
  const isFlipHeld = end.thread.state === "WaitingForGcThreadFlip";
  return {
    cause: "gc-stall",
    claim: { is: "collector", heap, isFlipHeld },
    depth: "underlying",
    supports:
      end.activity.kind === "gc"
        ? waitGrounds(end).supports
        : ground("measured", ...activityGround(end).flatMap(({ signs }) => signs), ...heap.signs),
    context: isFlipHeld ? [] : heap.signs,
    identity: [end.dump.name ?? "", isFlipHeld ? "thread flip" : "collection"],
  };
}

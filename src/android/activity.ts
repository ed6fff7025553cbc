import { memoize } from "../base/collections.js";
import { hasStack, type Thread } from "../model/dump.js";
import type { LockNote } from "../model/frame.js";
import { type Activity, type ActivityName, activityAt } from "./activities.js";
import {
  type ActivityPattern,
  OVERRIDING_PATTERNS,
  SERVES_SPECIAL_FILE,
  WAITING_PATTERNS,
} from "./activity-patterns.js";
import { idleProof, nestedLoop, RUNS_HEAP_TASKS } from "./idle.js";
import { heavyWorkFrame, isComputingNatively, isPlainlyComputing } from "./reading/computing.js";
import { crashFrame, isStoppedByDump, ownNativeFrames, topFrames } from "./reading/stack-top.js";
import { inLightOfCallers } from "./reading/waits-on.js";

const RUNNING_STATES = /^runnable$/i;
const SUSPENDED = /^suspended$/i;
const BLOCKED = /^(?:Blocked|MONITOR|WaitingForLockInflation)$/;
const SERVES_HERE = /^android::BBinder::transact$/;
const JAVA_PATTERNS = WAITING_PATTERNS.filter(({ layer }) => layer === "java");
const KERNEL_PATTERNS = WAITING_PATTERNS.filter(({ layer }) => layer === "kernel");
const ON_THIS_THREAD_PATTERNS = WAITING_PATTERNS.filter(
  ({ name, layer }) => name !== "binder-call" || layer === "native",
);

export function wantedLock(thread: Thread): LockNote | undefined {
  return thread.locks.find((note) => note.action === "wanted" && (note.address !== null || note.ownerTid !== null));
}

/** A thread in Object.wait lists that monitor as locked further down, but has released it. */
export function heldLocks(thread: Thread): LockNote[] {
  const notHeld = new Set(thread.locks.filter((note) => note.action !== "locked").map((note) => note.address));
  return thread.locks.filter((note) => note.action === "locked" && !notHeld.has(note.address));
}

/** The outermost note by which `holder` holds the lock that `waiter` wants. */
export function heldFor(holder: Thread, waiter: Thread): LockNote | undefined {
  const address = wantedLock(waiter)?.address;
  return heldLocks(holder).findLast((note) => note.address === address);
}

/** ART shows a wait for another thread's static initializer as a wait on the class, under a frame that is not Object.wait. */
export function awaitedClass({ locks, java }: Thread): { name: string; note: LockNote } | undefined {
  const note = locks.find(({ action, frame }) => action === "waiting-on" && frame <= 0);
  const name = /^java\.lang\.Class<(.+)>$/.exec(note?.type ?? "")?.[1];
  return note && name && !java[0]?.symbol.startsWith("java.lang.Object.wait") ? { name, note } : undefined;
}

function firstMatch(thread: Thread, patterns: readonly ActivityPattern[]): Activity | undefined {
  const layers = { kernel: thread.kernel, native: ownNativeFrames(thread), java: thread.java };
  for (const { name, layer, pattern, depth, weak } of patterns) {
    const proof =
      layer === "state"
        ? pattern.test(thread.state ?? "") && thread.header
        : topFrames(layers[layer], depth).find((frame) => pattern.test(frame.symbol));
    if (proof) return activityAt(proof, name, !weak);
  }
  return undefined;
}

/** Some frames mean something narrower in the light of the frames below them. */
function refined(activity: Activity, thread: Thread): Activity {
  const special = activity.kind === "disk" && thread.kernel.find(({ symbol }) => SERVES_SPECIAL_FILE.test(symbol));
  if (special) return firstMatch(thread, KERNEL_PATTERNS) ?? activityAt(special, "special-file");
  const work = activity.name === "database" && heavyWorkFrame(thread);
  if (work) return activityAt(work, "running-native");
  const meant = inLightOfCallers(activity, thread);
  // A thread that the kernel lists as runnable has been woken, so that sleep may be over.
  const isWoken = thread.kernelState === "R" && (meant.kind === "native-wait" || meant.kind === "blocking-wait");
  return isWoken ? { ...meant, direct: false } : meant;
}

function fallback(thread: Thread): Activity {
  const [top] = thread.java;
  const proof = ownNativeFrames(thread)[0] ?? top ?? thread.kernel[0] ?? thread.header;
  const guess = (name: ActivityName): Activity => activityAt(proof, name, false);
  if (!hasStack(thread))
    return guess(thread.kernel.length > 1 && thread.kernelState === "D" ? "uninterruptible" : "unknown");
  const isInJava = top && !top.isNativeMethod && !/^native$/i.test(thread.state ?? "");
  if (thread.kernelState === "R" || isComputingNatively(thread))
    return guess(isInJava && proof === top ? "running" : "running-native");
  if (isInJava && /^sleeping$/i.test(thread.state ?? "")) return guess("sleeping");
  if (isInJava && thread.state === null && isPlainlyComputing(thread)) return activityAt(top, "running");
  if (isInJava) return guess(/wait/i.test(thread.state ?? "") ? "runtime-wait" : "no-wait-shown");
  return guess(thread.kernelState === "D" ? "uninterruptible" : "native-code");
}

/** A thread that is stopped on its way out of a native method has just spent its time in that method. */
function atWork(thread: Thread): Activity {
  const [top] = thread.java;
  const isSuspended = SUSPENDED.test(thread.state ?? "");
  const isReturning = top?.isNativeMethod && (isSuspended || isStoppedByDump(thread));
  const left = isReturning ? firstMatch(thread, JAVA_PATTERNS) : undefined;
  if (left && top === left.proof)
    return activityAt(top, left.name === "binder-call" ? "binder-return" : left.name, false);
  return activityAt(top ?? thread.header, isSuspended ? "suspended" : "running", thread.kernelState !== "D");
}

/** What stands above the cut is only the C library or the runtime, which every thread ends in. */
function isCutTooEarly({ isCut, java, native }: Thread): boolean {
  return isCut && java.length === 0 && native.every(({ library }) => /lib(?:c|art|utils|binder)\.so$/.test(library));
}

function readActivity(thread: Thread): Activity {
  const lock = wantedLock(thread);
  if (lock) return activityAt(lock, "monitor");
  const unnamed = thread.locks.find(({ action }) => action === "wanted");
  if (unnamed?.type) return activityAt(unnamed, "unnamed-monitor");
  // On older releases the heap's daemon waits for its next task in this state.
  if (BLOCKED.test(thread.state ?? "") && thread.java[0]?.symbol !== RUNS_HEAP_TASKS)
    return activityAt(thread.java[0] ?? thread.header, "unnamed-monitor");
  if (thread.debugSuspension) return activityAt(thread.debugSuspension, "breakpoint");
  const overriding = firstMatch(thread, OVERRIDING_PATTERNS);
  const crash = overriding?.name !== "frozen" && crashFrame(thread);
  if (crash) return activityAt(crash, "native-crash");
  if (overriding) return overriding;
  const initializing = awaitedClass(thread);
  if (initializing) return activityAt(initializing.note, "class-init");
  const idle = idleProof(thread);
  const nested = idle && nestedLoop(thread);
  if (idle) return nested ? activityAt(nested, "nested-loop") : activityAt(idle, "idle");
  if (isCutTooEarly(thread)) return activityAt(thread.native.at(-1) ?? thread.header, "cut-off", false);
  if (RUNNING_STATES.test(thread.state ?? "") || SUSPENDED.test(thread.state ?? "") || isStoppedByDump(thread))
    return atWork(thread);
  // A Proxy whose service lives in this process runs it on this stack, so the Java frames mislead.
  const isServedHere = ownNativeFrames(thread).some(({ symbol }) => SERVES_HERE.test(symbol));
  const waiting = firstMatch(thread, isServedHere ? ON_THIS_THREAD_PATTERNS : WAITING_PATTERNS);
  return waiting ? refined(waiting, thread) : fallback(thread);
}

export const activityOf = memoize(readActivity);

export function isIdle(thread: Thread): boolean {
  return activityOf(thread).kind === "idle";
}

import { memoize } from "../base/collections.js";
import { hasStack, type Thread } from "../model/dump.js";
import type { Frame, LockNote } from "../model/frame.js";
import type { Quote } from "../model/source.js";
import { type Activity, type ActivityName, activityAt } from "./activities.js";
import {
  type ActivityPattern,
  ENTERS_RUNTIME,
  HOSTS_POOL_LOOP,
  IDLE_JAVA,
  IDLE_KERNEL,
  JNI_BINDER_CALLS,
  LOOPER_POLL,
  NATIVE_LOOP,
  OVERRIDING_PATTERNS,
  POLLS_FOR_SERVICE,
  SERVES_DUMP,
  STACK_DUMPER,
  WAITING_PATTERNS,
  WAITS_FOR_WORK,
} from "./activity-patterns.js";

const RUNNING_STATES = /^(?:Runnable|Suspended|RUNNABLE|SUSPENDED)$/;
const PARKED = /^java\.lang\.Object\.wait|Unsafe\.park$/;
const SERVES_CALL = /IPCThreadState::executeCommand$/;
const IDLE_DEPTH = 12;

export function wantedLock(thread: Thread): LockNote | undefined {
  return thread.locks.find((note) => note.action === "wanted" && (note.address !== null || note.ownerTid !== null));
}

/** A thread in Object.wait lists that monitor as locked further down, but has released it. */
export function heldLocks(thread: Thread): LockNote[] {
  const notHeld = new Set(thread.locks.filter((note) => note.action !== "locked").map((note) => note.address));
  return thread.locks.filter((note) => note.action === "locked" && !notHeld.has(note.address));
}

/** The native frames that say what the thread does now: not the stack dumper's, and not an outer binder call's. */
export function ownNativeFrames({ native }: Thread): Frame[] {
  const start = native.findLastIndex((frame) => STACK_DUMPER.test(frame.symbol)) + 1;
  const end = native.findIndex((frame) => SERVES_CALL.test(frame.symbol));
  return native.slice(start, end < 0 ? undefined : end);
}

function firstMatch(thread: Thread, patterns: readonly ActivityPattern[]): Activity | undefined {
  const layers = { kernel: thread.kernel, native: ownNativeFrames(thread), java: thread.java };
  for (const { name, layer, pattern, depth, weak } of patterns) {
    const proof =
      layer === "state"
        ? pattern.test(thread.state ?? "") && thread.header
        : layers[layer].slice(0, depth).find((frame) => pattern.test(frame.symbol));
    if (proof) return activityAt(proof, name, !weak);
  }
  return undefined;
}

/** Whether native code runs above the event loop: a callback, which the Java stack hides. Null with no loop frame. */
function worksAboveLoop({ native }: Thread): boolean | null {
  const loop = native.findIndex((frame) => NATIVE_LOOP.test(frame.symbol));
  if (loop < 0) return null;
  const above = native.slice(0, loop);
  return above.some(({ symbol, library }) =>
    symbol ? !WAITS_FOR_WORK.test(symbol) : !/libc\.so|vdso|libart|libbinder|^\?*$/.test(library),
  );
}

/** A dump by the runtime stops each thread that leaves native code meanwhile. That wait is the dump's, not the hang's. */
function isStoppedByDump({ state, native }: Thread): boolean {
  const wait = native.slice(0, 4).findLastIndex(({ symbol }) => symbol.startsWith("art::ConditionVariable::Wait"));
  return state !== null && wait >= 0 && ENTERS_RUNTIME.test(native[wait + 1]?.symbol ?? "");
}

function idleProof(thread: Thread): Quote | undefined {
  const [top] = thread.java;
  if (top && LOOPER_POLL.test(top.symbol)) return worksAboveLoop(thread) && !isStoppedByDump(thread) ? undefined : top;
  if (top && PARKED.test(top.symbol)) {
    const caller = thread.java
      .slice(0, IDLE_DEPTH)
      .find(({ symbol }) => IDLE_JAVA.test(symbol) || !/^(?:java|sun|jdk)\./.test(symbol));
    return caller && IDLE_JAVA.test(caller.symbol) ? caller : undefined;
  }
  if (top?.symbol === "dalvik.system.VMRuntime.runHeapTasks") return top;
  const isInRuntime = top?.symbol === "dalvik.system.NativeStart.run" && thread.java.length === 1;
  if (top && !isInRuntime && !HOSTS_POOL_LOOP.test(top.symbol)) return undefined;
  if (thread.native.length > 0) return worksAboveLoop(thread) === false ? thread.native[0] : undefined;
  if (top) return thread.state === "NATIVE" ? top : undefined;
  return thread.kernel.find(({ symbol }) => IDLE_KERNEL.test(symbol));
}

/** Some frames mean something narrower in the light of the frames below them. */
function refined(activity: Activity, thread: Thread): Activity {
  if (activity.name === "file-write" && thread.kernelState !== "D") {
    const dump = thread.java.find((frame) => SERVES_DUMP.test(frame.symbol));
    if (dump) return activityAt(activity.proof, "dump-output", false);
  }
  if (activity.name === "sleeping") {
    const polls = ownNativeFrames(thread).find((frame) => POLLS_FOR_SERVICE.test(frame.symbol));
    if (polls) return activityAt(polls, "service-wait");
  }
  return activity;
}

function fallback(thread: Thread): Activity {
  const [top] = thread.java;
  const proof = ownNativeFrames(thread)[0] ?? top ?? thread.kernel[0] ?? thread.header;
  const guess = (name: ActivityName): Activity => activityAt(proof, name, false);
  if (!hasStack(thread)) return guess("unknown");
  if (thread.kernelState === "R") return guess("running-native");
  const isInJava = top && !top.isNativeMethod && !/^(?:Native|NATIVE)$/.test(thread.state ?? "");
  if (isInJava)
    return /Blocked|MONITOR|[Ww]ait|WAIT/.test(thread.state ?? "") ? guess("runtime-wait") : guess("running");
  if (thread.native.length === 0 && JNI_BINDER_CALLS.some(([method]) => method.test(top?.symbol ?? ""))) {
    return guess("jni-binder-call");
  }
  return guess(thread.kernelState === "D" ? "uninterruptible" : "native-code");
}

function readActivity(thread: Thread): Activity {
  const lock = wantedLock(thread);
  if (lock) return activityAt(lock, "monitor");
  if (thread.debugSuspension) return activityAt(thread.debugSuspension, "breakpoint");
  const overriding = firstMatch(thread, OVERRIDING_PATTERNS);
  if (overriding) return overriding;
  const idle = idleProof(thread);
  if (idle) return activityAt(idle, "idle");
  if (RUNNING_STATES.test(thread.state ?? "") || isStoppedByDump(thread)) {
    return activityAt(thread.java[0] ?? thread.header, "running", thread.kernelState !== "D");
  }
  const waiting = firstMatch(thread, WAITING_PATTERNS);
  return waiting ? refined(waiting, thread) : fallback(thread);
}

export const activityOf = memoize(readActivity);

export function isIdle(thread: Thread): boolean {
  return activityOf(thread).kind === "idle";
}

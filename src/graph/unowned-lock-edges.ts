// Locks whose owner no dump prints: native mutexes, java.util.concurrent locks, and monitors without a lock line.
// A class's lock is taken in its own methods, so the owner is another thread inside that class.

import type { ActivityName } from "../android/activities.js";
import { activityOf } from "../android/activity.js";
import { classOf, compiledJavaFrames, methodOf, namedNativeFrames, ownJavaFrames } from "../android/frames.js";
import { append, memoize } from "../base/collections.js";
import type { ProcessDump, Thread } from "../model/dump.js";
import type { Frame } from "../model/frame.js";
import { type Inference, resolveAmong } from "./candidates.js";
import type { Candidate, WaitEnd } from "./edge.js";

const WAITS_AT_DOOR = new Set<ActivityName>([
  "native-mutex",
  "native-condition",
  "monitor",
  "unnamed-monitor",
  "concurrent-lock",
  // With no thread state, a top frame inside the class is as likely at its lock.
  "no-wait-shown",
  "signal",
]);
const LOCK_WRAPPER = /Mutex|Autolock|lock_guard/;

function codeFrames(thread: Thread, layer: "native" | "java"): Frame[] {
  if (layer === "native") return namedNativeFrames(thread).filter(({ symbol }) => !LOCK_WRAPPER.test(symbol));
  return thread.java.length > 0 ? ownJavaFrames(thread) : compiledJavaFrames(thread);
}

/** Threads inside each class, apart from those that wait for its own lock or have released it in a wait. */
function threadsByClass(layer: "native" | "java"): (dump: ProcessDump) => Map<string, Candidate[]> {
  return memoize((dump) => {
    const inside = new Map<string, Candidate[]>();
    for (const thread of dump.threads) {
      const frames = codeFrames(thread, layer);
      const classes = new Map(frames.map((frame) => [classOf(frame.symbol), frame]));
      if (WAITS_AT_DOOR.has(activityOf(thread).name)) classes.delete(classOf(frames[0]?.symbol ?? ""));
      for (const [name, frame] of classes) append(inside, name, { thread, frame });
    }
    return inside;
  });
}

const INSIDE = { native: threadsByClass("native"), java: threadsByClass("java") };

export function unownedLockEnd(thread: Thread, dump: ProcessDump): WaitEnd | undefined {
  const layer = activityOf(thread).name === "native-mutex" ? "native" : "java";
  const owner = classOf(codeFrames(thread, layer)[0]?.symbol ?? "");
  if (layer === "native" ? !/(?:^|::)[A-Z]\w*$/.test(owner) : owner === "") return undefined;
  const name = methodOf(owner);
  const inference: Inference = {
    kind: layer === "native" ? "native-mutex" : "monitor",
    what: `${layer === "native" ? "the mutex" : "a lock"} of ${name}`,
    why: `is the only other thread inside ${name}`,
  };
  return resolveAmong(thread, INSIDE[layer](dump).get(owner) ?? [], inference);
}

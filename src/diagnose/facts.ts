import type { Activity } from "../android/activities.js";
import type { Episode } from "../episodes/episode.js";
import type { EventIndex } from "../episodes/event-index.js";
import type { Capture } from "../model/capture.js";
import type { Thread } from "../model/dump.js";
import { type Evidence, evidenceAt } from "../report/evidence.js";
import type { Cause, Confidence } from "../report/incident.js";
import type { HangChain } from "./hang-chain.js";
import type { SystemPressure } from "./pressure.js";
import type { ProgressReading } from "./progress.js";

/** The thread at the end of the chain. It is the root unless it has no stack or is idle. */
export interface Suspect {
  thread: Thread;
  /** Its name, with its process if that is another one. */
  name: string;
  /** ` in Class.method`, or empty. */
  where: string;
  activity: Activity;
  reading: ProgressReading;
  /** Whether it is the thread that hung, not one that this waits for. */
  isVictim: boolean;
}

/** All that a rule may look at. */
export interface Facts {
  episode: Episode;
  events: EventIndex;
  /** The checkers' threads that the Watchdog named or the replay found. */
  heads: readonly string[];
  hang: HangChain | undefined;
  suspect: Suspect | undefined;
  pressure: SystemPressure;
  descriptors: Capture["descriptors"];
}

export interface Finding {
  cause: Cause;
  /** What the cause's own evidence allows; the chain's may lower it. */
  confidence: Confidence;
  /** One sentence on what the root does. */
  summary: string;
  evidence: Evidence[];
  against?: Evidence[];
  missing?: string[];
  nextSteps: string[];
  /** What makes this bug this bug, where the root's frames do not. */
  identity?: string[];
}

export type Rule = (facts: Facts) => Finding | undefined;

export function activityEvidence({ name, activity }: Suspect): Evidence {
  return evidenceAt(activity.proof, `${name} is ${activity.what}`);
}

export function isDoing({ name, activity, where }: Suspect): string {
  return `${name} is ${activity.what}${where}`;
}

/** High for a wait that the stack shows directly and a second sample shows not to end. */
export function waitConfidence({ activity, reading }: Suspect): Confidence {
  if (reading.progress === "stuck") return activity.direct ? "high" : "medium";
  return activity.direct ? "medium" : "low";
}

export const COLLECT = {
  traces: "The thread dumps of this hang: adb bugreport, or adb root && adb pull /data/anr",
  earlyDump: "The early dump of this hang: adb root && adb pull /data/anr",
  trace:
    "A trace of the seconds before it: adb shell perfetto -o /data/misc/perfetto-traces/hang -t 30s sched am wm input binder_driver",
  logcat: "The log around the hang, all buffers: adb logcat -b all -d",
  dropbox: "The Watchdog's dropbox entry: adb shell dumpsys dropbox --print system_server_watchdog",
  binder:
    "Binder state during the hang: adb shell cat /dev/binderfs/binder_logs/transactions (as root; before Android 11, /sys/kernel/debug/binder/transactions)",
  secondDump: "A second dump some seconds later, to tell slow from stuck: adb shell kill -3 <pid> (as root)",
  kernelStack: "The thread's kernel stack during the hang: adb shell cat /proc/<tid>/stack (as root)",
  load: "Who had the CPU during the hang: adb shell top -b -n 1 -H",
} as const;

// What a thread can be doing. Logic goes by name or kind; the wording is only printed.

import type { Quote } from "../model/source.js";

export type ActivityKind =
  | "idle"
  | "monitor"
  | "debugger"
  | "crash"
  | "gc"
  | "pool-wait"
  | "service-wait"
  | "reclaim"
  | "page-fault"
  | "pipe"
  | "socket"
  | "disk"
  | "binder-call"
  | "blocking-wait"
  | "native-wait"
  | "running"
  | "unknown";

/** The wording completes "is ...". */
const ACTIVITIES = {
  idle: ["idle", "idle, waiting for work"],
  monitor: ["monitor", "waiting for a lock"],
  "unnamed-monitor": ["monitor", "waiting for a lock"],
  breakpoint: ["debugger", "stopped by a debugger"],
  "debugger-attach": ["debugger", "waiting for a debugger to attach"],
  "native-crash": ["crash", "handling a native crash"],
  collecting: ["gc", "collecting garbage"],
  "gc-wait": ["gc", "waiting for the garbage collector"],
  "direct-reclaim": ["reclaim", "reclaiming memory in the kernel"],
  "swap-in": ["reclaim", "waiting for a page from swap"],
  "page-in": ["page-fault", "waiting for a page to be read back from storage"],
  "page-wait": ["page-fault", "waiting for a page from storage"],
  fuse: ["disk", "waiting for the FUSE daemon"],
  "file-system-sync": ["disk", "waiting for the file system to sync"],
  "block-io": ["disk", "waiting for the block layer"],
  database: ["disk", "in a database call"],
  "file-sync": ["disk", "syncing a file"],
  "file-call": ["disk", "in a file system call"],
  "file-open": ["disk", "opening a file"],
  "file-delete": ["disk", "deleting a file"],
  "file-rename": ["disk", "renaming a file"],
  "file-lookup": ["disk", "looking up a file"],
  "folder-list": ["disk", "listing a folder"],
  "file-read": ["disk", "reading a file"],
  "file-copy": ["disk", "copying a file"],
  "asset-read": ["disk", "reading an asset of the app"],
  "stream-read": ["disk", "reading a file or a pipe"],
  "file-write": ["disk", "writing a file"],
  "pool-wait": ["pool-wait", "waiting for a free binder thread"],
  "hal-wait": ["service-wait", "waiting for a HAL to register"],
  "service-wait": ["service-wait", "waiting for a service to register"],
  "pipe-write": ["pipe", "writing to a full pipe"],
  "pipe-read": ["pipe", "reading from an empty pipe"],
  "pipe-wait": ["pipe", "waiting on a pipe"],
  "child-output": ["pipe", "reading a child process's output"],
  "likely-child-output": ["pipe", "reading a stream that is likely a child process's output"],
  "pipe-close": ["pipe", "waiting for another process to close a pipe"],
  "dump-output": ["pipe", "writing dump output, which goes to a pipe"],
  "local-socket": ["socket", "waiting on a local socket"],
  socket: ["socket", "waiting on a socket"],
  connect: ["socket", "waiting for a socket to connect"],
  dns: ["socket", "resolving a host name"],
  "binder-call": ["binder-call", "in a binder call"],
  "jni-binder-call": ["binder-call", "in a native method that makes a binder call"],
  "binder-return": ["binder-call", "at the end of a binder call"],
  "class-init": ["blocking-wait", "waiting for a class to be initialized"],
  child: ["blocking-wait", "waiting for a child process"],
  sleeping: ["blocking-wait", "sleeping"],
  spin: ["blocking-wait", "likely busy-waiting with Thread.yield"],
  join: ["blocking-wait", "waiting for a thread to end"],
  future: ["blocking-wait", "waiting for a future"],
  latch: ["blocking-wait", "waiting on a latch"],
  semaphore: ["blocking-wait", "waiting for a permit of a semaphore"],
  "concurrent-lock": ["blocking-wait", "waiting for a java.util.concurrent lock"],
  "executor-end": ["blocking-wait", "waiting for an executor to finish its tasks"],
  "queue-room": ["blocking-wait", "waiting for room in a full queue"],
  "queue-item": ["blocking-wait", "waiting to take from an empty queue"],
  signal: ["blocking-wait", "waiting to be signalled"],
  "nested-loop": ["blocking-wait", "waiting in a nested message loop"],
  property: ["blocking-wait", "waiting for a system property"],
  frozen: ["native-wait", "frozen by the kernel's freezer"],
  fence: ["native-wait", "waiting on a graphics fence"],
  "native-mutex": ["native-wait", "waiting for a native mutex"],
  "native-condition": ["native-wait", "waiting on a native condition"],
  "file-lock": ["native-wait", "waiting for a file lock"],
  "kernel-lock": ["native-wait", "waiting for a kernel lock"],
  "kernel-completion": ["native-wait", "waiting in the kernel for an operation to complete"],
  "script-gc": ["native-wait", "waiting for the garbage collector of Mono or IL2CPP"],
  interfaces: ["native-wait", "asking the kernel for the list of network interfaces"],
  gpu: ["native-wait", "waiting inside the GPU driver"],
  driver: ["native-wait", "in a driver call"],
  "special-file": ["native-wait", "waiting in the kernel, on a file of /dev, /sys or /proc"],
  descriptor: ["native-wait", "waiting on a descriptor"],
  "descriptor-read": ["native-wait", "in a read from a pipe, socket, device or file"],
  "descriptor-write": ["native-wait", "in a write to a pipe, socket, device or file"],
  uninterruptible: ["native-wait", "in uninterruptible sleep below native code"],
  "native-code": ["native-wait", "inside native code"],
  running: ["running", "running"],
  "running-native": ["running", "running native code"],
  suspended: ["running", "suspended by the runtime in the middle of its work"],
  "no-wait-shown": ["running", "in no wait that its stack shows"],
  "cut-off": ["unknown", "cut off before its frames say what it is doing"],
  "runtime-wait": ["unknown", "waiting inside the runtime"],
  unknown: ["unknown", "in an unknown state"],
} satisfies Record<string, [ActivityKind, string]>;

export type ActivityName = keyof typeof ACTIVITIES;

/** What one sample shows a thread doing. */
export interface Activity {
  name: ActivityName;
  kind: ActivityKind;
  /** Completes "is ...". */
  what: string;
  proof: Quote;
  /** Whether the proof shows it, or only makes it likely. */
  direct: boolean;
}

export function activityAt(proof: Quote, name: ActivityName, direct = true): Activity {
  const [kind, what] = ACTIVITIES[name];
  return { name, kind, what, proof, direct };
}

// The lines that a process writes when it, or what it waits for, is slow.

import { type LineType, took } from "./line-type.js";

/** HIDL follows each line of a wait with one that it tries again. */
export function oncePerWait<Line extends { message: string; detail: string }>(lines: readonly Line[]): Line[] {
  const isRetry = (line: Line): boolean => line.message.includes("Trying again");
  const said = new Set(lines.filter((line) => !isRetry(line)).map(({ detail }) => detail));
  return lines.filter((line) => !isRetry(line) || !said.has(line.detail));
}

export const SLOWNESS_LINES = {
  "slow-message": {
    shapes: [
      {
        starts: ["Slow d", "Dispatch took"],
        pattern:
          /^(?:Slow (?:dispatch|(?<delivery>delivery))|Dispatch) took (?<ms>\d+)ms (?:on )?(?<detail>[^\s,]+)(?:.{0,20}? h=(?:Handler \()?(?<handler>[\w.$]+)(?:.{0,40}? c(?:b)?=(?<callback>[\w.$]+))?)?/,
      },
    ],
    retention: "plentiful",
    reach: "aftermath",
    scope: "process",
    says: (line) => `slow message on ${line.detail}${took(line)}`,
  },
  contention: {
    shapes: [
      {
        starts: ["Long monitor"],
        pattern:
          /^Long monitor contention with owner (?<owner>.{1,100}?) \(\d+\)(?: at \S+ (?<holds>[\w.$<>-]+)\()?(?:.*? waiters=\d+ in \S+ (?<waits>[\w.$<>-]+)\()?.* for (?:(?<seconds>[\d.]+)s|(?<ms>[\d.]+)ms)/,
      },
      { starts: ["Long monitor"], pattern: /^Long monitor contention .* for (?:(?<seconds>[\d.]+)s|(?<ms>[\d.]+)ms)/ },
    ],
    retention: "plentiful",
    reach: "aftermath",
    scope: "process",
    says: (line) => `long monitor contention${took(line)}`,
  },
  "lock-sample": {
    shapes: [{ tags: ["dvm_lock_sample"], pattern: /^\[[^,]*,[^,]*,(?<detail>[^,]*),(?:time=)?(?<ms>\d+)/ }],
    retention: "plentiful",
    scope: "process",
    says: (line) => `${line.detail} waited for a lock${took(line)}`,
  },
  "binder-sample": {
    shapes: [{ tags: ["binder_sample"], pattern: /^\[(?<detail>[^,]*),[^,]*,(?:time=)?(?<ms>\d+)/ }],
    retention: "plentiful",
    reach: "aftermath",
    scope: "process",
    says: (line) => `slow call to ${line.detail}${took(line)}`,
  },
  /** The runtime logs every wait over 5 ms, and only those of a second or more are kept. */
  "gc-wait": {
    shapes: [
      {
        starts: ["WaitForGcToComplete"],
        pattern: /^WaitForGcToComplete blocked .{0,80}?for (?:(?<seconds>[\d.]+)s|(?<ms>\d{4,9})(?:\.\d+)?ms)/,
      },
    ],
    retention: "plentiful",
    reach: "aftermath",
    scope: "process",
    says: (line) => `a wait for the garbage collector${took(line)}`,
  },
  /** Written when the app finishes an event that took over 2 s. Its detail is the window. */
  "slow-input": {
    shapes: [
      { tags: ["InputDispatcher"], pattern: /^(?:Window ')?(?<detail>.{1,300}?)'? spent (?<ms>[\d.]+)ms processing/ },
    ],
    retention: "plentiful",
    reach: "aftermath",
  },
  /** `work` is how long the dumps took, and the duration is how long the ANR had waited for its turn. */
  "anr-completed": {
    shapes: [
      {
        starts: ["Completed ANR"],
        pattern: /^Completed ANR of (?<detail>\S+) in (?<work>\d{1,9})ms, latency (?<ms>\d{1,9})/,
      },
    ],
    retention: "plentiful",
    reach: "aftermath",
  },
  "frozen-callee": {
    shapes: [
      {
        starts: ["Transaction failed because", "Sending oneway"],
        pattern: /^(?:Transaction failed because process frozen|Sending (?<oneway>oneway) calls to frozen process)/,
      },
    ],
    retention: "plentiful",
    reach: "during",
    scope: "process",
    says: () => "a call to a frozen process",
  },
  "pool-starved": {
    shapes: [
      {
        starts: ["binder thread", "All binder", "Waiting for thread"],
        pattern:
          /^(?:(?:binder thread pool|All binder threads in pool) \(\d+ threads\) \w+ for (?<ms>\d+) ms$|Waiting for thread to be free)/,
      },
    ],
    retention: "plentiful",
    scope: "process",
    says: (line) => `binder pool full${took(line)}`,
  },
  "binder-failure": {
    shapes: [
      { starts: ["!!! FAILED"], pattern: /^!!! FAILED BINDER TRANSACTION/ },
      {
        tags: ["binder", "binder_alloc"],
        pattern: /^(?<detail>\d+):.{0,64}?(?:transaction.{0,40}? failed|no address space|no async space)/,
      },
    ],
    retention: "plentiful",
    scope: "process",
    says: () => "failed binder transaction",
  },
  /** The kernel's line has the receiver as its detail. libbinder's is written by the sender. */
  "oneway-backlog": {
    shapes: [
      { tags: ["binder", "binder_alloc"], pattern: /^(?<detail>\d+): pid (?<sender>\d+) spamming oneway/ },
      { starts: ["Process seems to"], pattern: /^Process seems to be sending too many oneway calls/ },
    ],
    retention: "plentiful",
    scope: "process",
    says: () => "its oneway calls were piling up at their receiver",
  },
  "service-wait": {
    shapes: [
      {
        starts: [
          "Waited one",
          "Waiting one second",
          "Waiting for service",
          "getService:",
          "Waited for hw",
          "Waited for service",
        ],
        pattern:
          /^(?:Wait(?:ed|ing) one second for|Waiting for service|getService: Trying again for|Waited for(?= (?:hw)?servicemanager))(?!.*successful after) '?(?<detail>[\w.@:/-]*\w)/,
      },
    ],
    retention: "plentiful",
    scope: "process",
    says: ({ detail }) => `waiting for ${detail}`,
  },
  "fence-timeout": {
    shapes: [{ tags: ["Fence"], pattern: /didn't signal in (?<ms>\d+) ms/ }],
    retention: "plentiful",
    scope: "process",
    says: () => "fence did not signal",
  },
  "skipped-frames": {
    shapes: [{ starts: ["Skipped "], pattern: /^Skipped (?<detail>\d{3,9}) frames!/ }],
    retention: "plentiful",
    reach: "aftermath",
  },
  "suspend-all": {
    shapes: [
      { starts: ["Suspending all"], pattern: /^Suspending all threads took:? (?:(?<seconds>[\d.]+)s|(?<ms>[\d.]+)ms)/ },
    ],
    retention: "plentiful",
  },
  "heap-exhausted": {
    shapes: [
      {
        starts: ["Clamp target", "Throwing OutOf"],
        pattern: /^(?:Clamp target GC heap from|Throwing OutOfMemoryError "Failed to allocate)/,
      },
    ],
    retention: "plentiful",
    reach: "during",
    scope: "process",
    says: () => "Java heap at its limit",
  },
  "slow-statement": {
    shapes: [{ tags: ["SQLiteConnectionPool"], pattern: /^(?<detail>\w+) started (?<ms>\d{1,9})ms ago - running/ }],
    retention: "plentiful",
    scope: "process",
    says: (line) => `a database statement still running${took(line)}`,
  },
  "lock-released": {
    shapes: [{ starts: ["Pre-dump acq"], pattern: /^Pre-dump acquired (?<detail>\w+) in (?<ms>\d{1,9})ms/ }],
    retention: "plentiful",
    reach: "during",
    scope: "device",
    says: (line) => `the ${line.detail} lock came free${took(line)}`,
  },
  "hang-request": {
    shapes: [{ starts: ["Hanging system"], pattern: /^Hanging system process at request of pid (?<detail>\d+)/ }],
    retention: "rare",
    reach: "lifetime",
    scope: "process",
    says: () => "am hang",
  },
} satisfies Record<string, LineType>;

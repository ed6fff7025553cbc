// The Watchdog of each Android release, as data.

import { stockMonitorOf } from "./monitors.js";

export interface CheckerSpec {
  thread: string;
  description: string;
  /** Set for the checkers with a timeout of their own, which no setting scales. */
  fixedTimeoutMs?: number;
  /** Before this release the thread is not watched. */
  since: number;
  until?: number;
}

export interface ReleaseProfile {
  /** The first release that behaves so. */
  since: number;
  /** The early dump comes at the timeout divided by this; so does each round. */
  divisor: number;
  /** What `ro.hw_timeout_multiplier` scales. */
  multiplies: "nothing" | "timeout-and-interval" | "timeout";
  /** Up to 7.1 the Watchdog waits only briefly for a dump, which may so be written after it has gone on. */
  awaitsDump: boolean;
  sleepAfterDumpMs: number;
  sleepsAfterEarlyDump: boolean;
}

export const DEFAULT_TIMEOUT_MS = 60_000;
/** The dumps of one round share this much time. The multiplier scales it from Android 13 on. */
export const DUMP_BUDGET_MS = 20_000;
/** The CPU sample, the wait for dropbox and the sysrq output. */
export const AROUND_DUMP_MS = 3000;
const TEN_MINUTES_MS = 600_000;
export const LONGEST_TIMEOUT_MS = TEN_MINUTES_MS;
/** The longest timed pause of stock code, which StorageManagerService takes to format or mount a volume. */
export const LONGEST_PAUSE_MS = 180_000;
/** Up to 4.3 one heartbeat on this thread runs every monitor. */
export const HEARTBEAT_THREAD = "android.server.ServerThread";

/** The threads that have run the monitors, in one release or another. */
export const MONITOR_THREADS = new Set([HEARTBEAT_THREAD, "android.fg", "watchdog.monitor"]);

export const LAST_HEARTBEAT_RELEASE = 4.3;
/** Its subject is only the monitor that was running, if any. */
export const HEARTBEAT_SUBJECT = /^(?:null|com\.android\.server\.[\w.$]+)$/;

const CHANGES: [ReleaseProfile, ...(Partial<ReleaseProfile> & { since: number })[]] = [
  {
    since: 1,
    divisor: 2,
    multiplies: "nothing",
    awaitsDump: false,
    sleepAfterDumpMs: 2000,
    sleepsAfterEarlyDump: false,
  },
  { since: 8, awaitsDump: true },
  { since: 10, sleepAfterDumpMs: 5000 },
  { since: 12, multiplies: "timeout-and-interval" },
  { since: 13, multiplies: "timeout", sleepsAfterEarlyDump: true },
  { since: 15, divisor: 4 },
];

/** In the order of registration, which is the order of a subject. */
export const CHECKERS: CheckerSpec[] = [
  { thread: HEARTBEAT_THREAD, description: "heartbeat", since: 1, until: LAST_HEARTBEAT_RELEASE },
  { thread: "watchdog.monitor", description: "monitor thread", since: 14 },
  { thread: "android.fg", description: "foreground thread", since: 4.4 },
  { thread: "main", description: "main thread", since: 4.4 },
  { thread: "android.ui", description: "ui thread", since: 4.4 },
  { thread: "android.io", description: "i/o thread", since: 4.4 },
  { thread: "android.display", description: "display thread", since: 5 },
  { thread: "android.anim", description: "animation thread", since: 10 },
  { thread: "android.anim.lf", description: "surface animation thread", since: 10 },
  { thread: "WindowManager", description: "WindowManager thread", since: 4.4, until: 4.4 },
  { thread: "ActivityManager", description: "ActivityManager", since: 4.4 },
  { thread: "PowerManagerService", description: "PowerManagerService", since: 4.4 },
  { thread: "PackageManager", description: "PackageManager", since: 4.4, fixedTimeoutMs: TEN_MINUTES_MS },
  { thread: "PermissionManager", description: "PermissionManager", since: 14 },
  {
    thread: "RollbackManagerServiceHandler",
    description: "RollbackManagerServiceHandler",
    since: 10,
    fixedTimeoutMs: TEN_MINUTES_MS,
  },
  { thread: "BlobStore", description: "BlobStore", since: 11 },
  { thread: "CpuMonitorService", description: "CpuMonitorService", since: 14 },
];

/** On 9 to 13 a second thread is named PackageManager, and it has the default timeout. */
export function hasTwoTimeouts(thread: string, release: number): boolean {
  return thread === "PackageManager" && release >= 9 && release <= 13;
}

/** Frames that tell those two apart. Both threads also run callbacks that have neither. */
export const PACKAGE_HANDLER_FRAME = /^com\.android\.server\.pm\.(?:PackageManagerService\$)?PackageHandler\./;
export const PERMISSION_HANDLER_FRAME = /^com\.android\.server\.pm\.permission\./;

/** The frame under which the monitors run. */
export const PROBE_FRAME = /^com\.android\.server\.Watchdog\$(?:HandlerChecker\.run|HeartbeatHandler\.handleMessage)$/;

/** The thread whose probe runs the monitors. */
export function monitorThreadOf(release: number): string {
  if (release <= LAST_HEARTBEAT_RELEASE) return HEARTBEAT_THREAD;
  return release >= 14 ? "watchdog.monitor" : "android.fg";
}

/** The only monitor whose place in the probe is fixed: it runs first. */
export const FIRST_MONITOR = "com.android.server.Watchdog$BinderThreadMonitor";

/** A vendor's subclass shows its own name in the subject and the stock one in the stack. Null is no monitor. */
export function mayBeSameMonitor(a: string | null, b: string | null): boolean {
  return a === b || (a !== null && b !== null && !(stockMonitorOf(a) && stockMonitorOf(b)));
}

export function profileOf(release: number): ReleaseProfile {
  return Object.assign({}, CHANGES[0], ...CHANGES.filter((change) => change.since <= release));
}

/** The releases at which the Watchdog's timing changed. */
export const PROFILE_RELEASES = CHANGES.map(({ since }) => since);

/** Undefined for a vendor's own checker. */
export function checkerOf(thread: string): CheckerSpec | undefined {
  return CHECKERS.find((spec) => spec.thread === thread);
}

export function checkersOf(release: number): CheckerSpec[] {
  return CHECKERS.filter(({ since, until = Infinity }) => since <= release && release <= until);
}

/** The release in `brand/product/device:13/id/number:user/keys`. A preview has a code name there. */
export function releaseOfFingerprint(fingerprint: string | null): number | null {
  const version = /^[^:]*:(\d+(?:\.\d)?)[./L]/.exec(fingerprint ?? "")?.[1];
  return version ? Number(version) : null;
}

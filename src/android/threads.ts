import { groupBy, memoize, only } from "../base/collections.js";
import { baseName } from "../base/wording.js";
import { isDeferred } from "../model/deferred.js";
import type { ProcessDump, Thread } from "../model/dump.js";
import type { Frame } from "../model/frame.js";
import { isIdle } from "./activity.js";
import { TAKES_DUMP } from "./activity-patterns.js";
import { isSameStack, taskFrames } from "./frames.js";

export const SYSTEM_SERVER = "system_server";
const SERVER_THREAD = /^com\.android\.server\.(?:SystemServer|ServerThread|Watchdog)\b/;
const SERVER_FRAME =
  /^com\.android\.server\.(?:SystemServer|ServiceThread|ServerThread|Watchdog|(?:am|wm|pm|power)\.\w+)\b/;
const RUNS_SERVER = /^com\.android\.server\.SystemServer\.run$/;
const STARTS_SERVICES = /^com\.android\.server\.SystemServer\.(?:lambda\$)?start\w+Services/;
export const LOOP_FRAME = /^android\.os\.Looper\.loop/;
export const KERNEL_NAME_CHARS = 15;

export const threadsBySysTid = memoize((dump: ProcessDump) => groupBy(dump.threads, (thread) => thread.sysTid));
const threadsByName = memoize((dump: ProcessDump) => groupBy(dump.threads, (thread) => thread.name));

/** The activity manager calls its own process `system`. */
export function isServerName(name: string | null | undefined): boolean {
  return name === SYSTEM_SERVER || name === "system";
}

/** The app of a process: `com.acme.shop` for `com.acme.shop:push`. */
export function appNameOf(process: string | null | undefined): string | undefined {
  return process?.split(":", 1)[0];
}

/** A paste has no command line, or another process's, but only system_server runs these classes. */
export const isSystemServer = memoize((dump: ProcessDump): boolean => {
  if (isServerName(dump.name) || dump.isUnderServerHead) return true;
  if (dump.name !== null && !dump.isPartial) return false;
  const shows = dump.name === null ? SERVER_FRAME : SERVER_THREAD;
  return !isDeferred(dump) && dump.threads.some((thread) => thread.java.some((frame) => shows.test(frame.symbol)));
});

export function processNameOf(dump: ProcessDump): string | null {
  return isSystemServer(dump) ? SYSTEM_SERVER : dump.name;
}

/** A native dump names the main thread after the process, and a runtime may rename it. */
export function mainThreadOf(dump: ProcessDump): Thread | undefined {
  return (
    (dump.pid === null ? undefined : threadsBySysTid(dump).get(dump.pid)?.[0]) ??
    dump.threads.find((thread) => thread.tid === 1 || thread.name === "main") ??
    dump.threads.find(runsAsMain)
  );
}

function runsAsMain({ java, native }: Thread): boolean {
  return (
    java.some(({ symbol }) => symbol === "android.app.ActivityThread.main") ||
    native.some(({ symbol }) => symbol === "__libc_init")
  );
}

/** As far as the thread alone tells. */
export function isMainThread(thread: Thread): boolean {
  return thread.tid === 1 || /^main\b/.test(thread.name) || runsAsMain(thread);
}

/** The kernel keeps 15 characters of a name: the first, or for a dotted name the last. */
export function hasKernelName(thread: Thread, kernelName: string): boolean {
  const { name } = thread;
  return name.slice(0, KERNEL_NAME_CHARS) === kernelName || name.slice(-KERNEL_NAME_CHARS) === kernelName;
}

export function threadsNamed(dump: ProcessDump, name: string): Thread[] {
  const main = name === "main" && mainThreadOf(dump);
  if (main) return [main];
  return (
    threadsByName(dump).get(name) ??
    (dump.kind === "native"
      ? (threadsByName(dump).get(name.slice(0, KERNEL_NAME_CHARS)) ??
        threadsByName(dump).get(name.slice(-KERNEL_NAME_CHARS)))
      : []) ??
    []
  );
}

/** The same thread in another dump of its process. */
export function counterpartIn(dump: ProcessDump, thread: Thread): Thread | undefined {
  const byId = thread.sysTid === null ? undefined : threadsBySysTid(dump).get(thread.sysTid)?.[0];
  return (
    byId ?? only(threadsNamed(dump, thread.name).filter((other) => other.sysTid === null || thread.sysTid === null))
  );
}

/** Whether two samples of a thread are in the same message or call, though perhaps at different places in it. */
export function isSameTask(a: Thread, b: Thread): boolean {
  if (isIdle(a) || isIdle(b)) return false;
  return isSameStack(a, b) || (taskFrames(a)[0]?.symbol ?? "") === taskFrames(b)[0]?.symbol;
}

export function isTakingDump(thread: Thread): boolean {
  return thread.java.some((frame) => TAKES_DUMP.test(frame.symbol));
}

/** Whether the Watchdog itself made this thread do what it does. Such a probe belongs where it is. */
export function isRunningProbe({ name, java }: Thread): boolean {
  return (
    name === "watchdog.monitor" ||
    java.some(({ symbol }) => /^com\.android\.server\.(?:Watchdog\$HandlerChecker\.run|[\w.$]+\.monitor)$/.test(symbol))
  );
}

/** One function is only a wait channel, which says too little to blame a thread by. */
export function hasKernelStack({ kernel }: Thread): boolean {
  return kernel.length > 1;
}

/** For a sentence. A paste may give neither name nor pid. */
export function processLabelOf(dump: ProcessDump): string {
  // A daemon's main thread has the daemon's name.
  const name = processNameOf(dump) ?? (dump.kind === "native" ? mainThreadOf(dump)?.name : null) ?? null;
  return name === null ? (dump.pid === null ? "another process" : `pid ${dump.pid}`) : baseName(name);
}

/** The step of system_server's start that a thread is in. */
export function bootFrameOf({ java }: Thread): Frame | undefined {
  return java.findLast(({ symbol }) => STARTS_SERVICES.test(symbol));
}

/** Whether it is starting system_server, which is all done before main enters its loop. */
export function isBooting(thread: Thread): boolean {
  const has = (pattern: RegExp): boolean => thread.java.some(({ symbol }) => pattern.test(symbol));
  return (bootFrameOf(thread) !== undefined || has(RUNS_SERVER)) && !has(LOOP_FRAME);
}

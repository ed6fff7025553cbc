import { groupBy, memoize, only } from "../base/collections.js";
import type { ProcessDump, Thread } from "../model/dump.js";
import { isIdle } from "./activity.js";
import { TAKES_DUMP } from "./activity-patterns.js";
import { stackKey, taskFrames } from "./frames.js";

export const SYSTEM_SERVER = "system_server";
const SERVER_FRAME = /^com\.android\.server\.(?:SystemServer|ServiceThread|ServerThread|Watchdog)\b/;
export const KERNEL_NAME_CHARS = 15;

export const threadsBySysTid = memoize((dump: ProcessDump) => groupBy(dump.threads, (thread) => thread.sysTid));
const threadsByName = memoize((dump: ProcessDump) => groupBy(dump.threads, (thread) => thread.name));

/** A paste has no command line, but only system_server runs these classes. */
export function isSystemServer(dump: ProcessDump): boolean {
  if (dump.name !== null) return dump.name === SYSTEM_SERVER || dump.name === "system";
  return dump.threads.some((thread) => thread.java.some((frame) => SERVER_FRAME.test(frame.symbol)));
}

/** A native dump names the main thread after the process, and a runtime may rename it. */
export function mainThreadOf(dump: ProcessDump): Thread | undefined {
  return (
    (dump.pid === null ? undefined : threadsBySysTid(dump).get(dump.pid)?.[0]) ??
    dump.threads.find((thread) => thread.tid === 1 || thread.name === "main")
  );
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
    (dump.kind === "native" ? threadsByName(dump).get(name.slice(0, KERNEL_NAME_CHARS)) : []) ??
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
  return stackKey(a) === stackKey(b) || (taskFrames(a)[0]?.symbol ?? "") === taskFrames(b)[0]?.symbol;
}

export function isTakingDump(thread: Thread): boolean {
  return thread.java.some((frame) => TAKES_DUMP.test(frame.symbol));
}

// People paste the threads that matter, from several processes and with no headers. A tid counts within one process,
// so a lock's owner can only be found once the threads have been sorted into their processes again.

import { isPresent, maxBy } from "../../base/collections.js";
import { isWithin } from "../../base/time.js";
import type { ProcessDump, Thread } from "../../model/dump.js";

/** A longer run of threads is a dump that was cut, not a selection. */
const MOST_PASTED_THREADS = 60;
/** The threads that a process starts with have ids just above its own. */
const NEAR_PID = 200;
const BINDER_THREAD = /^(?:Hw)?[Bb]inder:(\d+)_/;
const APP_CODE = /^android\.app\.ActivityThread\.main$/;
const SYSTEM_SERVER_CODE = /^com\.android\.server\.(?:SystemServer|ServiceThread|Watchdog|(?:am|wm|pm|power)\.)/;
const PROXY_METHOD = /^(.+)\$Stub\$Proxy(\.\w+)$/;

function pidShownBy({ name, tid, sysTid, java }: Thread): number | null {
  const isMain = tid === 1 || (tid === null && name === "main" && java.length > 0);
  return (isMain && sysTid) || Number(BINDER_THREAD.exec(name)?.[1]) || null;
}

/** With no header, the main thread's id or a binder thread's name still gives the pid. */
export function pidOf(threads: readonly Thread[]): number | null {
  const main = threads.find((thread) => thread.tid === 1 && thread.sysTid !== null);
  return main?.sysTid ?? threads.map(pidShownBy).find(isPresent) ?? null;
}

/** Unique in one dump. A name is not, as native threads inherit theirs, but with no ids at all `main` is tid 1. */
function idOf({ name, tid, sysTid }: Thread): number | null {
  return tid || (name === "main" && sysTid === null ? 1 : null);
}

/** debuggerd's header has nothing after the thread's id, and it prints no state. */
function isFromDebuggerd({ sysTid, state, kernelState, java, native }: Thread): boolean {
  return sysTid !== null && state === null && kernelState === null && java.length === 0 && native.length > 0;
}

function runsCode({ java }: Thread, code: RegExp): boolean {
  return java.some(({ symbol }) => code.test(symbol));
}

/** A call within one process needs no Proxy. */
function callsInto(caller: Thread, server: Thread): boolean {
  const [, service, method] =
    caller.java
      .slice(0, 4)
      .map(({ symbol }) => PROXY_METHOD.exec(symbol))
      .find(isPresent) ?? [];
  const serves = (ending: string): boolean => server.java.some(({ symbol }) => symbol.endsWith(ending));
  return method !== undefined && serves(`${service}$Stub.onTransact`) && serves(method);
}

function sharesLock(a: Thread, b: Thread): boolean {
  const addresses = new Set(a.locks.map(({ address }) => address));
  return b.locks.some(({ address }) => address !== null && addresses.has(address));
}

function waitsFor(waiter: Thread, owner: Thread): boolean {
  return waiter.locks.some(({ ownerTid }) => ownerTid !== null && ownerTid === owner.tid);
}

function eitherWay(test: (a: Thread, b: Thread) => boolean): (a: Thread, b: Thread) => boolean {
  return (a, b) => test(a, b) || test(b, a);
}

/** What two threads show about being in one process, surest first. The first that applies decides. */
const SIGNS: { isTogether: boolean; shows(a: Thread, b: Thread): boolean }[] = [
  { isTogether: false, shows: (a, b) => idOf(a) !== null && idOf(a) === idOf(b) },
  { isTogether: false, shows: eitherWay((a, b) => isFromDebuggerd(a) && b.tid !== null) },
  { isTogether: true, shows: (a, b) => pidShownBy(a) !== null && pidShownBy(a) === pidShownBy(b) },
  { isTogether: true, shows: sharesLock },
  { isTogether: false, shows: (a, b) => pidShownBy(a) !== null && pidShownBy(b) !== null },
  { isTogether: false, shows: eitherWay((a, b) => runsCode(a, APP_CODE) && runsCode(b, SYSTEM_SERVER_CODE)) },
  { isTogether: false, shows: eitherWay(callsInto) },
  {
    isTogether: true,
    shows: eitherWay((a, b) => isWithin((b.sysTid ?? 0) - (pidShownBy(a) ?? Infinity), 1, NEAR_PID)),
  },
  { isTogether: true, shows: eitherWay(waitsFor) },
];

/** Positive if the thread belongs with these others, negative if it cannot, and the larger the surer. */
function affinity(thread: Thread, process: readonly Thread[]): number {
  const others = process.filter((other) => other !== thread);
  const rank = SIGNS.findIndex(({ shows }) => others.some((other) => shows(thread, other)));
  return rank < 0 ? 0 : (SIGNS.length - rank) * (SIGNS[rank]?.isTogether ? 1 : -1);
}

/** Each thread stays with the one above it, unless it fits an earlier process better or cannot be there at all. */
function sortIntoProcesses(threads: readonly Thread[]): Thread[][] {
  const processes: Thread[][] = [];
  let current: Thread[] = [];
  const bestFor = (thread: Thread): Thread[] => {
    const best = maxBy(processes, (process) => affinity(thread, process)) ?? current;
    return affinity(thread, best) > Math.max(0, affinity(thread, current)) ? best : current;
  };
  for (const thread of threads) {
    current = bestFor(thread);
    if (affinity(thread, current) < 0) current = [];
    if (current.push(thread) === 1) processes.push(current);
  }
  // A thread may stand above the one that shows its process.
  for (const thread of threads) {
    current = processes.find((process) => process.includes(thread)) ?? [];
    const best = bestFor(thread);
    if (best !== current) best.push(...current.splice(current.indexOf(thread), 1));
  }
  return processes
    .filter((process) => process.length > 0)
    .map((process) => process.sort((a, b) => a.header.line - b.header.line));
}

/** An id is unique in one dump, so a repeat starts another: a paste of two dumps, or a lost header. */
function splitAtRepeatedId(threads: readonly Thread[]): Thread[][] {
  const groups: Thread[][] = [[]];
  const seen = new Set<number | null>();
  for (const thread of threads) {
    const id = idOf(thread);
    if (id !== null && seen.has(id)) {
      groups.push([]);
      seen.clear();
    }
    seen.add(id);
    groups.at(-1)?.push(thread);
  }
  return groups;
}

/** Always at least one group, the first pasted first. */
export function splitIntoProcesses(threads: readonly Thread[], mayBeSelection: boolean): Thread[][] {
  const isSelection = mayBeSelection && threads.length > 1 && threads.length <= MOST_PASTED_THREADS;
  return isSelection ? sortIntoProcesses(threads) : splitAtRepeatedId(threads);
}

/** Whether two parts of a paste are two processes at one moment, rather than one process at two. */
export function areTwoProcesses(a: ProcessDump | undefined, b: ProcessDump): boolean {
  if (!a || (a.pid !== null && b.pid !== null)) return a?.pid !== b.pid;
  const [ours, theirs] = [a.threads.slice(0, MOST_PASTED_THREADS), b.threads.slice(0, MOST_PASTED_THREADS)];
  const apart = SIGNS.slice(1).filter(({ isTogether }) => !isTogether);
  return ours.some((one) => theirs.some((other) => apart.some(({ shows }) => shows(one, other))));
}

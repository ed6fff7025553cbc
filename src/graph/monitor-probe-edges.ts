// A service's monitor only takes that service's lock. So with no lock line of its own, other threads' lines name the owner.

import { activityOf, heldLocks, wantedLock } from "../android/activity.js";
import { classOf, lockName } from "../android/frames.js";
import { only, uniqueBy } from "../base/collections.js";
import type { ProcessDump, Thread } from "../model/dump.js";
import type { LockNote } from "../model/frame.js";
import { evidenceAt } from "../report/evidence.js";
import type { Edge } from "./edge.js";
import { threadsByTid } from "./monitor-edges.js";

export interface MonitorOwner {
  thread: Thread;
  note: LockNote;
}

/** A service locks itself, or an object whose class is named after it, as WindowManagerGlobalLock is. */
function isLockOf(service: string, { type }: LockNote): boolean {
  return type === service || (type?.startsWith(service.replace(/Service$/, "")) === true && type.endsWith("Lock"));
}

/** `service` is the class of a Watchdog monitor. */
export function ownerOfMonitor(service: string, dump: ProcessDump): MonitorOwner | undefined {
  const owners = dump.threads.flatMap((thread): MonitorOwner[] => {
    const wanted = wantedLock(thread);
    const named = wanted?.ownerTid ? threadsByTid(dump).get(wanted.ownerTid)?.[0] : undefined;
    return [
      ...heldLocks(thread).map((note) => ({ thread, note })),
      ...(wanted && named ? [{ thread: named, note: wanted }] : []),
    ];
  });
  return only(
    uniqueBy(
      owners.filter(({ note }) => isLockOf(service, note)),
      ({ thread }) => thread,
    ),
  );
}

export function probeEdge(thread: Thread, dump: ProcessDump): Edge | undefined {
  const [top] = thread.java;
  if (!top?.symbol.endsWith(".monitor") || activityOf(thread).kind !== "monitor") return undefined;
  const owner = ownerOfMonitor(classOf(top.symbol), dump);
  if (!owner || owner.thread === thread) return undefined;
  const what = lockName(owner.note);
  const proof = [
    evidenceAt(top, `${thread.name} is in the monitor that takes ${what}`),
    evidenceAt(owner.note, `${owner.thread.name} holds it`),
  ];
  return { kind: "monitor", to: owner.thread, inferred: true, what, proof };
}

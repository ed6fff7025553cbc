import { heldLocks, wantedLock } from "../android/activity.js";
import { lockName } from "../android/frames.js";
import { groupBy, memoize } from "../base/collections.js";
import type { ProcessDump, Thread } from "../model/dump.js";
import type { LockNote } from "../model/frame.js";
import { evidenceAt } from "../report/evidence.js";
import type { Edge } from "./edge.js";

interface Holder {
  thread: Thread;
  note: LockNote;
}

export const threadsByTid = memoize((dump: ProcessDump) => groupBy(dump.threads, (thread) => thread.tid));

/** An identity hash is not unique, so the class is part of a lock's identity. */
function identityOf({ address, type }: LockNote): string {
  return `${address} ${type}`;
}

const holdersOfLocks = memoize((dump: ProcessDump) => {
  const holders = new Map<string, Map<Thread, Holder>>();
  for (const thread of dump.threads) {
    // A lock taken twice is listed twice; the later line is where it was first taken.
    for (const note of thread.locks.length > 0 ? heldLocks(thread) : []) {
      const identity = identityOf(note);
      if (note.address !== null)
        holders.set(identity, (holders.get(identity) ?? new Map()).set(thread, { thread, note }));
    }
  }
  return holders;
});

/** Threads are sampled one by one, so the named owner may since have released the lock, or be waiting for it. */
function hasLetGo(owner: Thread, { address }: LockNote): boolean {
  return address !== null && owner.locks.some((note) => note.address === address && note.action !== "locked");
}

export function monitorEdge(thread: Thread, dump: ProcessDump): Edge | undefined {
  const wanted = wantedLock(thread);
  if (!wanted) return undefined;
  const what = lockName(wanted);
  const holders = holdersOfLocks(dump).get(identityOf(wanted));
  const named = wanted.ownerTid === null ? undefined : threadsByTid(dump).get(wanted.ownerTid)?.[0];
  const holder = (named && holders?.get(named)) ?? (holders?.size === 1 ? [...holders.values()][0] : undefined);
  const to = holder?.thread ?? (named && !hasLetGo(named, wanted) ? named : null);
  const proof = [evidenceAt(wanted, `${thread.name} waits for ${what}`)];
  if (holder) proof.push(evidenceAt(holder.note, `${holder.thread.name} holds it`));
  return { kind: "monitor", to, inferred: false, what, proof };
}

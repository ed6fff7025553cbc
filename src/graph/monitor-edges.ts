import { heldLocks, wantedLock } from "../android/activity.js";
import { lockName } from "../android/frames.js";
import { append, groupBy, memoize, only } from "../model/collections.js";
import type { LockNote, ProcessDump, Thread } from "../model/dump.js";
import { evidenceAt } from "../model/report.js";
import type { Edge } from "./edge.js";

interface Holder {
  thread: Thread;
  note: LockNote;
}

export const threadsByTid = memoize((dump: ProcessDump) => groupBy(dump.threads, (thread) => thread.tid));

const holdersByAddress = memoize((dump: ProcessDump) => {
  const holders = new Map<string | null, Holder[]>();
  for (const thread of dump.threads) {
    // A lock taken twice is listed twice; the outermost frame is where it was first taken.
    const notes = new Map((thread.locks.length > 0 ? heldLocks(thread) : []).map((note) => [note.address, note]));
    for (const [address, note] of notes) if (address !== null) append(holders, address, { thread, note });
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
  // An identity hash is not unique, so the class must agree as well.
  const holders = (holdersByAddress(dump).get(wanted.address) ?? []).filter(
    ({ note }) => !note.type || !wanted.type || note.type === wanted.type,
  );
  const named = wanted.ownerTid === null ? undefined : threadsByTid(dump).get(wanted.ownerTid)?.[0];
  const holder = holders.find((each) => each.thread === named) ?? only(holders);
  const to = holder?.thread ?? (named && !hasLetGo(named, wanted) ? named : null);
  const proof = [evidenceAt(wanted, `${thread.name} waits for ${what}`)];
  if (holder) proof.push(evidenceAt(holder.note, `${holder.thread.name} holds it`));
  return { kind: "monitor", to, inferred: false, what, proof };
}

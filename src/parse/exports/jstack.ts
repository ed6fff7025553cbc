// `jstack -l` and `jcmd Thread.print`, as taken of a unit test or of a library on a desktop JVM.
//
//   "main" #1 prio=5 os_prio=0 tid=0x00007f0a1b2c3d00 nid=0x1005 waiting on condition  [0x00007f0a00000000]
//      java.lang.Thread.State: WAITING (parking)
//       at jdk.internal.misc.Unsafe.park(java.base@17.0.1/Native Method)
//       - parking to wait for  <0x000000070a1b2c38> (a java.util.concurrent.locks.ReentrantLock$NonfairSync)
//
//      Locked ownable synchronizers:
//       - <0x000000070a1b2c78> (a java.util.concurrent.locks.ReentrantLock$NonfairSync)

import { placedLockNote } from "../../../grammars/frames.js";
import type { LockText } from "../../../grammars/stack/entry.js";
import { readLockObject } from "../../../grammars/stack/lock-note.js";
import { groupBy, only } from "../../base/collections.js";
import { hasStack, type Thread } from "../../model/dump.js";
import type { Line } from "../../model/source.js";
import { type ExportImporter, lockPiece, NOTE, numberIn } from "./importer.js";
import { JAVA_STATE, releaseAwaitedMonitor } from "./states.js";

const WAITS_FOR_SYNCHRONIZER = /^waiting for ownable synchronizer 0x/;
const END = /^JNI global ref/;
const HELD_BY = /^(?:in JNI, )?which is held by "(.*)"$/;

/** Markdown takes these lines for a list, and changes or drops their dash. */
function item({ source }: RegExp): RegExp {
  return new RegExp(`^(?:[-*•–—] ?)?(?:${source})`);
}

function heldIn(threads: readonly Thread[]): Set<string | null> {
  const held = threads.flatMap(({ locks }) => locks.filter(({ action }) => action === "locked"));
  return new Set(held.map(({ address }) => address));
}

/** The JVM's own search for deadlocks names the owners that a dump without `-l` does not show. */
function addFoundOwners(threads: readonly Thread[], notes: readonly Line[]): void {
  const held = heldIn(threads);
  const byName = groupBy(threads, ({ name }) => name);
  for (const [index, line] of notes.entries()) {
    const wait = notes[index - 1]?.content ?? "";
    const owner = only(byName.get(HELD_BY.exec(line.content)?.[1] ?? "") ?? []);
    const object = readLockObject(wait);
    if (!owner || !WAITS_FOR_SYNCHRONIZER.test(wait) || held.has(object.address)) continue;
    const note: LockText = { ...object, spelling: null, action: "locked", ownerTid: null };
    owner.locks.push(placedLockNote(line, note, owner.java.length - 1));
  }
}

/** The findings repeat their threads' stacks under a bare name. Those count only if the dump above was not pasted. */
function withoutRepeats(threads: Thread[]): Thread[] {
  const dumped = new Set(threads.filter(({ sysTid }) => sysTid !== null).map(({ name }) => name));
  return threads.filter((thread) => thread.sysTid !== null || (hasStack(thread) && !dumped.has(thread.name)));
}

/** Threads park on latches, conditions and futures too. Only an object that some thread owns is a lock. */
function markWantedSynchronizers(threads: readonly Thread[]): void {
  const held = heldIn(threads);
  for (const { java, locks } of threads) {
    const [parked] = locks;
    if (java[0]?.symbol.endsWith("Unsafe.park") && parked?.action === "waiting-on" && held.has(parked.address)) {
      parked.action = "wanted";
    }
  }
}

function finish(all: Thread[], notes: readonly Line[]): Thread[] {
  const threads = withoutRepeats(all);
  for (const thread of threads) {
    releaseAwaitedMonitor(thread);
    // A thread that waits for a class to be initialized is said to be runnable.
    if (thread.state === "Runnable" && thread.locks[0]?.action === "waiting-on") thread.state = "Waiting";
  }
  addFoundOwners(threads, notes);
  markWantedSynchronizers(threads);
  return threads;
}

export const jstack: ExportImporter = {
  tool: "jstack",
  reportsAnr: false,
  end: END,
  rules: [
    {
      pattern: /^"(.{0,200})" +(?:#(\d+) )?.{0,200}?\bnid=(0x[0-9a-f]+|\d+)/,
      read: (_, name, tid, nid) => ({ kind: "thread", name, tid: numberIn(tid), sysTid: numberIn(nid) }),
    },
    { pattern: /^Full thread dump \S/, read: () => ({ kind: "heading" }) },
    {
      pattern: /^(?:Found one Java-level deadlock|Java stack information for the threads listed above):/,
      read: () => NOTE,
    },
    JAVA_STATE,
    { pattern: /^"(.{1,200})":$/, only: "in-export", read: (_, name) => ({ kind: "thread", name }) },
    {
      pattern: item(/waiting on the Class initialization monitor for (\S+)/),
      only: "in-export",
      read: (_, name) => lockPiece("waiting-on", { address: null, type: `java.lang.Class<${name}>` }),
    },
    {
      pattern: item(/(?:parking to wait for|(waiting to re-lock in wait\(\))) (.*)/),
      only: "in-export",
      read: (_, isMonitor, object) => lockPiece(isMonitor ? "wanted" : "waiting-on", readLockObject(object)),
    },
    {
      // Every busy pool thread owns its Worker, for which no other thread waits.
      pattern: item(
        /Locked ownable synchronizers:|None$|<\w+> \(a java\.util\.concurrent\.ThreadPoolExecutor\$Worker\)/,
      ),
      only: "in-export",
      read: () => NOTE,
    },
    { pattern: item(/<0x/), only: "in-export", read: (content) => lockPiece("locked", readLockObject(content)) },
    { pattern: /^waiting (?:for ownable synchronizer|to lock monitor) 0x/, only: "in-export", read: () => NOTE },
    { pattern: END, only: "in-export", read: () => NOTE },
    { pattern: HELD_BY, only: "in-export", read: () => NOTE },
  ],
  finish,
};

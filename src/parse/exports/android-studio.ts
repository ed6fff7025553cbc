// Android Studio's "Get thread dump". The number after `@` is the debugger's id, by which it names a lock's owner.
//
//   "main@4100" prio=5 tid=0x2 nid=NA waiting for monitor entry
//     java.lang.Thread.State: BLOCKED
//        blocks sync@4200
//        waiting for sync@4200 to release lock on <0x2a1> (a a.b.Store)
//         at a.b.Store.load(Store.java:10)

import { readLockObject } from "../../../grammars/stack/lock-note.js";
import type { Thread } from "../../model/dump.js";
import { type ExportImporter, lockPiece, NOTE, numberIn } from "./importer.js";
import { JAVA_STATE, markNativeMethod, releaseAwaitedMonitor } from "./states.js";

const NATIVE_METHOD_LINE = /:-1\)$/;

function finish(threads: Thread[]): Thread[] {
  for (const thread of threads) {
    releaseAwaitedMonitor(thread);
    if (NATIVE_METHOD_LINE.test(thread.java[0]?.spelling ?? "") && thread.state !== "Blocked") {
      markNativeMethod(thread, 0);
    }
  }
  return threads;
}

export const androidStudio: ExportImporter = {
  tool: "Android Studio",
  reportsAnr: false,
  rules: [
    {
      // Before Android 7 a thread has no `tid` field to print.
      pattern: /^"(.{1,200}?)(?:@(\d+)"(?= +(?:daemon +)?prio=\d+ +[a-z]+(?: |$))|(?:@(\d+))?".{0,60} nid=NA\b)/,
      read: (_, name, oldId, id) => ({ kind: "thread", name, tid: numberIn(oldId || id) }),
    },
    JAVA_STATE,
    {
      pattern: /^waiting for .{1,200}?(?:@(\d+))? to release lock on (?:instance of ([^\s(]+).*\bid=(\d+)\)|(.*))/,
      only: "in-export",
      read: (_, owner, type, id, object) => {
        const lock = id ? { address: `0x${Number(id).toString(16)}`, type } : readLockObject(object);
        return lockPiece("wanted", lock, numberIn(owner));
      },
    },
    // The other end of "waiting for", or the monitor of a thread's own parking.
    { pattern: /^blocks \S/, only: "in-export", read: () => NOTE },
  ],
  finish,
};

// Firebase Crashlytics: the .txt download, threads pasted from it, and frames selected on the page.
//
//   # Application: com.example.app
//   main (blocked):tid=1 systid=4100 | waiting to lock <0x0a1b2c3d> (a.b.Store) held by thread 14
//   #00 pc 0x4c35c libc.so (syscall + 28)          0 libc.so syscall + 28
//          at a.b.Store.load(Store.java:10)        a.b.Store.load (Store.java:10)

import { readLockNote } from "../../../grammars/stack/lock-note.js";
import type { Instant } from "../../base/time.js";
import { type ExportImporter, lockPiece, numberIn, type Piece } from "./importer.js";
import { artState } from "./states.js";

/** The download has the time in the zone of the browser, not of the device. */
function instantOf(date: string): Instant | null {
  const ms = Date.parse(date);
  return Number.isNaN(ms) ? null : { ms, clock: "epoch", precise: false };
}

function awaitedLock(text: string): Piece {
  const note = readLockNote(text);
  return lockPiece(note.action, note, note.ownerTid);
}

function threadPieces(_: string, name: string, state: string, tid: string, sysTid: string, lock: string): Piece[] {
  const thread: Piece = { kind: "thread", name, state: artState(state), tid: numberIn(tid), sysTid: numberIn(sysTid) };
  return lock === "" ? [thread] : [thread, awaitedLock(lock)];
}

export const crashlytics: ExportImporter = {
  tool: "Crashlytics",
  reportsAnr: true,
  signature:
    /^#\d+ +pc 0x\w+ +[^\s/]+ \(.* \+ \d+\)|^\d{1,4}\s+[^\s/]+\.so\s.* \+ \d+$|^(?!at )[\w$.<>-]+ \((?:.*[.:].*|Native [Mm]ethod|SourceFile)\)$/,
  rules: [
    {
      pattern:
        /^(?:ANR:? +)?"?(.{1,120}?)"? ?\(([A-Za-z _]{3,40})\):? *tid=(\w+)(?: +sys[tT]id=(\w+))?(?:[^|]{0,40}\| *((?:waiting|sleeping) .*))?/,
      read: threadPieces,
    },
    // The page breaks a header before its ids, and before its lock.
    {
      pattern: /^tid=(\d+) +systid=(\d+)/,
      only: "in-stack",
      read: (_, tid, sysTid) => ({ kind: "detail", facts: { tid: numberIn(tid), sysTid: numberIn(sysTid) } }),
    },
    { pattern: /^\| *(waiting to lock .*)/, only: "in-export", read: (_, lock) => awaitedLock(lock) },
    { pattern: /^# Crashlytics -/, read: () => ({ kind: "heading" }) },
    { pattern: /^(?:# )?Application: (\S+)$/, only: "in-export", read: (_, process) => ({ kind: "heading", process }) },
    {
      pattern: /^(?:# )?Date: (\w{3} \w{3} \d\d \d{4} [\d:]{8} GMT[+-]\d{4})/,
      only: "in-export",
      read: (_, date) => ({ kind: "heading", time: instantOf(date) }),
    },
  ],
};

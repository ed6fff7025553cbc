// Google Play Console. Every generation keeps ART's header, or a part of it, and spaces its frames.
//
//   The "main" (tid=1), "sync" (tid=14) threads are in a deadlock.
//   "main" tid=1 Blocked
//     at a.b.Store.load (Store.java:10)
//     The main thread is blocked here. It is waiting, trying to acquire lock 0x0a1b2c3d (a.b.Store), held by thread 14.

import { only } from "../../base/collections.js";
import { type ExportImporter, lockPiece, numberIn, type Piece } from "./importer.js";

/** The sentence is in the console's language. In any, the class follows the address, and the one number is the owner. */
const LOCK_SENTENCE =
  /^(.{0,300}?)(?<![0-9A-Za-z<=])(0x[0-9a-fA-F]{6,16}) ?[(（] ?([A-Za-z_][\w$.<>[\]]*) ?[)）](.{0,300})$/;
const DIGITS = /[0-9０-９\u0660-\u0669\u06f0-\u06f9]+/g;

/** Each of these scripts has its digits in order from a code point that is a multiple of 16. */
function numberOfDigits(digits: string): number | null {
  return numberIn([...digits].map((digit) => digit.charCodeAt(0) % 16).join(""));
}

function lockInSentence(_: string, before: string, address: string, type: string, after: string): Piece {
  const owner = only(`${before} ${after}`.replace(/https?:\S+/g, "").match(DIGITS) ?? []);
  return lockPiece("wanted", { address: address.toLowerCase(), type }, owner ? numberOfDigits(owner) : null);
}

function deadlockHeading(content: string): Piece {
  const named = [...content.matchAll(/"([^"]{1,120})" \(tid=(\d+)\)/g)];
  return { kind: "heading", deadlocked: named.map(([, name = "", tid = ""]) => ({ name, tid: numberIn(tid) })) };
}

export const playConsole: ExportImporter = {
  tool: "Play Console",
  reportsAnr: true,
  signature: /^"[^"]*" +tid=\d+ +[A-Z]|^at [\w$.<>!-]+ \(|^native: +pc /,
  rules: [
    { pattern: /^The "[^"]{1,120}" \(tid=\d+\).* in a deadlock/, read: deadlockHeading },
    { pattern: LOCK_SENTENCE, only: "in-stack", read: lockInSentence },
  ],
};

// The ANR-WatchDog library throws an error whose "causes" are the threads of the process, main first.
//
//   FATAL EXCEPTION: |ANR-WatchDog|
//   Process: com.example.app, PID: 4100
//   com.github.anrwatchdog.ANRError: Application Not Responding for at least 5000 ms.
//   Caused by: com.github.anrwatchdog.ANRError$$$_Thread: main (state = BLOCKED)
//       at a.b.Store.load(Store.java:10)

import { type ExportImporter, numberIn, type Piece } from "./importer.js";
import { artState } from "./states.js";

function threadPiece(_: string, name: string, state = ""): Piece {
  return { kind: "thread", name, state: artState(state) };
}

export const anrWatchdog: ExportImporter = {
  tool: "ANR-WatchDog",
  reportsAnr: true,
  logStarts: ["FATAL EXCEPTION", "com.github.anrwatchdog", "Caused by"],
  rules: [
    { pattern: /^FATAL EXCEPTION: \|ANR-WatchDog\|/, read: () => ({ kind: "heading" }) },
    {
      pattern: /^Process: (\S+), PID: (\d+)$/,
      only: /\|ANR-WatchDog\|/,
      read: (_, process, pid) => ({ kind: "heading", process, pid: numberIn(pid) }),
    },
    {
      // Shrinkers rename the library's classes, and SDKs bundle copies of it, so its messages tell it too.
      pattern:
        /^(?:[\w -]{1,24}:? )?[\w$.]{1,200}(?:(?<=ANRError)|(?=: Application Not Responding))(?:: (Application Not Responding.*))?$/,
      read: (_, reason) => ({ kind: "heading", reason }),
    },
    {
      pattern:
        /^(?:Caused by:? )?[\w$.]{1,200}:? (.{1,200}) \(state = (BLOCKED|RUNNABLE|(?:TIMED_)?WAITING|NEW|TERMINATED)\)$/,
      read: threadPiece,
    },
    { pattern: /^(?:Caused by:? )?[\w.]{0,200}ANRError\$[$_]{1,3}Thread:? (.+)/, read: threadPiece },
  ],
  // Early versions give the error the stack of the library's own thread.
  finish: (threads) => threads.filter(({ java }) => !java[0]?.symbol.includes("anrwatchdog.")),
};

// Sentry reports an ANR as an exception whose frames are the main thread's.
//
//   io.sentry.android.core.ApplicationNotResponding: Background ANR
//     libc                0x7b1c04c35c syscall           syscall at line 28 within libc
//       at jdk.internal.misc.Unsafe.park
//       at a.b.Store.load(Store.java:10)                 a.b.Store in load at line 10

import type { Thread } from "../../model/dump.js";
import type { ExportImporter } from "./importer.js";
import { markNativeMethod } from "./states.js";

/** A native method has no file, and so no brackets. */
function markNativeMethods(threads: Thread[]): Thread[] {
  for (const thread of threads) {
    for (const [index, { spelling }] of thread.java.entries()) {
      if (spelling?.includes("(") === false) markNativeMethod(thread, index);
    }
  }
  return threads;
}

export const sentry: ExportImporter = {
  tool: "Sentry",
  reportsAnr: true,
  logStarts: ["io.sentry"],
  rules: [
    {
      pattern: /^(?:[\w -]{1,24}: )?(?:[\w.]{1,60}\.)?ApplicationNotResponding(?::? +(.*))?$/,
      read: (_, reason) => ({ kind: "heading", reason }),
    },
  ],
  finish: markNativeMethods,
};

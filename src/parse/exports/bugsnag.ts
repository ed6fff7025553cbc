// The issue that Bugsnag opens in a tracker. It has the reason, and the main thread's top frames, often only one.
//
//   **ANR** in **CartActivity**
//    Input dispatching timed out
//       Store.java:10 - a.b.Store.load
//       /system/lib64/libc.so:312156 - syscall

import type { ExportImporter } from "./importer.js";

const TITLE = /^\*{0,2}ANR\*{1,2} in \S+$/;

export const bugsnag: ExportImporter = {
  tool: "Bugsnag",
  reportsAnr: true,
  rules: [
    { pattern: TITLE, read: () => ({ kind: "heading" }) },
    { pattern: /^(?!View |Stacktrace)\w/, only: TITLE, read: (reason) => ({ kind: "heading", reason }) },
  ],
};

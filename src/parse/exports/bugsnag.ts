// The issue that Bugsnag opens in a tracker. It has the reason, and the main thread's top frames, often only one.
//
//   **ANR** in **CartActivity**
//    Input dispatching timed out
//       Store.java:10 - a.b.Store.load
//       /system/lib64/libc.so:312156 - syscall

import { javaFrameAt } from "../../../grammars/stack/java-frame.js";
import { type ExportImporter, nativePiece } from "./importer.js";

const TITLE = /^\*{0,2}ANR\*{1,2} in \S+$/;

export const bugsnag: ExportImporter = {
  tool: "Bugsnag",
  reportsAnr: true,
  rules: [
    { pattern: TITLE, read: () => ({ kind: "heading" }) },
    {
      // A native frame's number is its pc, in decimal.
      pattern: /^(\S*\/\S+|\S+\.so):(\d{1,15}) - (.+)$/,
      only: "in-export",
      read: (_, library, pc, symbol) => nativePiece(symbol, { library, pc: Number(pc).toString(16) }),
    },
    {
      pattern: /^([^:]{0,200}:-?\d{0,9}) - ([\w$<>-]+(?:\.[\w$<>-]+)+)$/,
      only: "in-export",
      read: (_, position, symbol) => ({ kind: "frame", frame: javaFrameAt(symbol, position.replace(/:$/, "")) }),
    },
    { pattern: /^(?!View |Stacktrace)\w/, only: TITLE, read: (reason) => ({ kind: "heading", reason }) },
  ],
};

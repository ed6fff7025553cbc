// Tencent's Bugly: its name for an ANR, the system's reason, and the main thread's frames with no `at`.
//
//   ANR_EXCEPTION: ANR Input dispatching timed out
//   a.b.Store.load(Store.java:10)

import type { ExportImporter } from "./importer.js";

const MARKER = /^(?:#\d+ +)?ANR_EXCEPTION(?::? +(?:ANR +)?(.*))?$/;

export const bugly: ExportImporter = {
  tool: "Bugly",
  reportsAnr: true,
  // The header of the trace that it attaches.
  signature: /^"[^"]*" tid=\d+ :$/,
  rules: [
    { pattern: MARKER, read: (_, reason) => ({ kind: "heading", reason }) },
    { pattern: /^ANR +(.+)/, only: MARKER, read: (_, reason) => ({ kind: "heading", reason }) },
  ],
};

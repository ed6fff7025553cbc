// The lines that say when a process could run.

import type { LineType } from "./line-type.js";

export const PROCESS_LINES = {
  "process-start": {
    shapes: [
      { tags: ["am_proc_start"], pattern: /^\[\d+,(?<pid>\d+),\d+,(?<detail>[^,\]]+)/ },
      { starts: ["Start proc "], pattern: /^Start proc (?<pid>\d+):(?<detail>[^/\s]+)/ },
      // Up to Android 5.0.
      { starts: ["Start proc "], pattern: /^Start proc (?<detail>\S+) for .{0,300}? pid=(?<pid>\d+)/ },
    ],
    retention: "plentiful",
    reach: "lifetime",
  },
  activity: { shapes: [], retention: "rare", reach: "during" },
  /** One kind for both directions, so that a freeze is never kept without the thaw that followed it. */
  freezer: {
    shapes: [
      { tags: ["am_freeze"], pattern: /^\[(?<pid>\d+),(?<detail>[^,\]]+)/ },
      { tags: ["am_unfreeze"], pattern: /^(?<thaw>\[)(?<pid>\d+),(?<detail>[^,\]]+)/ },
      {
        starts: ["freezing ", "sync unfroze", "quick sync unfreeze", "Reschedule freeze", "Unable to freeze"],
        // The last two say that an attempt failed, and no thaw follows them.
        pattern:
          /^(?:(?<attempt>freezing)|(?<thaw>sync unfroze|quick sync unfreeze|Reschedule freeze for process|Unable to freeze binder for)) (?<pid>\d+)(?: (?!for )(?<detail>[\w.:]+))?/,
      },
      { starts: ["froze "], pattern: /^froze (?<pid>\d+) (?<detail>[\w.:]+)/ },
      // Vendors' freezers go by package.
      {
        starts: ["freeze uid", "unfreeze uid"],
        pattern: /^(?<thaw>un)?freeze uid:? ?\d+,? (?:package: ?|pkg: ?)?(?<detail>\w+\.[\w.]+)/,
      },
    ],
    retention: "plentiful",
    reach: "lifetime",
  },
} satisfies Record<string, LineType>;

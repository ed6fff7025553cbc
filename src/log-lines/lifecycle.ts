// The lines that say when system_server lived, and when dumps were taken.

import type { LineType } from "./line-type.js";
import type { RemarkType } from "./remark-type.js";

export const LIFECYCLE_LINES = {
  "dump-file": {
    shapes: [{ starts: ["Dumping to"], pattern: /^Dumping to \/data\/anr\/anr_(?<detail>[\d-]+)/ }],
    retention: "setting",
  },
  "server-start": {
    shapes: [{ starts: ["Entered the"], pattern: /^Entered the Android system server!/ }],
    retention: "setting",
    says: () => "system_server restarted",
  },
  "server-exit": {
    shapes: [{ starts: ["Exit zygote"], pattern: /^Exit zygote because system server \((?:pid )?(?<detail>\d+)\)/ }],
    retention: "setting",
  },
  /** Any other line that system_server wrote shortly before its Watchdog spoke. */
  activity: { shapes: [], retention: "rare" },
  /** The last line of a system_server whose Watchdog spoke. */
  "last-seen": { shapes: [], retention: "setting" },
} satisfies Record<string, LineType>;

export const LIFECYCLE_REMARKS = {} satisfies Record<string, RemarkType>;

// The heads of listings that a report asks for, and that are for its reader's own eyes. hangdog only notes them.

import type { RemarkType } from "./remark-type.js";

export const LISTING_REMARKS = {
  "memory-listing": { starts: ["Applications Memory Usage"], pattern: /^/ },
  "socket-listing": { starts: ["Netid "], pattern: /^Netid +State +Recv-Q/ },
  "open-file-listing": { starts: ["COMMAND "], pattern: /^COMMAND +PID +USER +FD / },
} satisfies Record<string, RemarkType>;

// What dumps and their headers say of a process, beside its stacks.

import type { RemarkType } from "./remark-type.js";

export const PROCESS_REMARKS = {
  heap: {
    starts: ["Heap: "],
    pattern: /^Heap: \d+% free, (?<used>\d+[KMG]?B)\/(?<size>\d+[KMG]?B)/,
  },
} satisfies Record<string, RemarkType>;

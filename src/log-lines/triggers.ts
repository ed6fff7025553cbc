// The lines that declare a hang, or end the declaration.

import type { LineType } from "./line-type.js";

export const TRIGGER_LINES = {
  kill: {
    shapes: [
      { starts: ["*** WATCHDOG"], pattern: /^\*\*\* WATCHDOG KILLING (?:SYSTEM PROCESS|THE SYSTEM):? ?(?<detail>.*)/ },
    ],
    retention: "trigger",
    says: () => "system_server killed",
  },
  goodbye: { shapes: [{ starts: ["*** GOODBYE"], pattern: /^\*\*\* GOODBYE!/ }], retention: "setting" },
  "early-dump": {
    shapes: [
      { starts: ["WAITED_"], pattern: /^WAITED_(?:HALF|UNTIL_PRE_WATCHDOG)/ },
      { tags: ["Watchdog"], pattern: /^\*\*pre_watchdog happen \*\*(?<detail>.*)/ },
    ],
    retention: "trigger",
    says: () => "early dump",
  },
  overdue: {
    shapes: [
      { tags: ["Watchdog"], pattern: /^\*\*SWT happen \*\*(?<detail>.*)/ },
      {
        tags: ["watchdog"],
        pattern:
          /^\[?(?:Service=)?(?<detail>Blocked in .*?|Open FD high water.*?|com\.android\.server\.[\w.$]+|null|surfaceflinger +hang\.?)\]?$/,
      },
    ],
    retention: "trigger",
    says: () => "OVERDUE",
  },
  spared: {
    shapes: [
      { tags: ["Watchdog"], pattern: /^(?<detail>Debugger (?:was )?connected|Restart not allowed): Watchdog is/ },
      { tags: ["Watchdog"], pattern: /^(?<detail>Activity controller) requested to cont?inue to wait/ },
    ],
    retention: "rare",
    says: ({ detail }) => `not killed: ${detail.toLowerCase()}`,
  },
  "anr-event": {
    shapes: [{ tags: ["am_anr"], pattern: /^\[(?<detail>.{0,16}\d,.*?)\]?$/ }],
    retention: "trigger",
    scope: "device",
    says: ({ anr }) => `ANR in ${anr?.process}`,
  },
  "anr-report": {
    shapes: [
      {
        starts: ["ANR in"],
        // WindowManager prints its own "ANR in" line for an ANR that ActivityManager reports too.
        writers: /ActivityManager|anr/i,
        pattern: /^ANR in (?:process: )?(?<detail>[\w.:$/-]+)(?: \([^)]*\))?(?:, time=\d+)?$/,
      },
    ],
    retention: "trigger",
    scope: "device",
    says: ({ anr }) => `ANR in ${anr?.process} reported`,
  },
} satisfies Record<string, LineType>;

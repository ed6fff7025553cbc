// A line above a pasted stack that says it is an ANR's: the system's reason, or some monitor's exception.
//
//   ANR Input dispatching timed out
//   com.example.monitor.AnrException: the main thread is stuck

import type { ExportImporter } from "./importer.js";

const REASON = String.raw`Input dispatching timed out|Broadcast of Intent|[Ee]xecuting service \S+/|Context\.startForegroundService\(\) did not|ContentProvider not responding|No response to on[A-Z]|Application did not respond|Application Not Responding for`;

export const anrHeading: ExportImporter = {
  tool: null,
  reportsAnr: true,
  rules: [
    {
      pattern: new RegExp(`^(?:ANR:? +|Reason: +)?((?:${REASON}).*)`),
      only: "at-start",
      read: (_, reason) => ({ kind: "heading", reason }),
    },
    {
      pattern:
        /^(?:[\w -]{1,24}: )?[\w$.]{0,200}?(?:ANR|Anr|NotResponding)(?:[A-Z][a-z]+){0,3}(?:Exception|Error)(?:: *(.*))?$/,
      read: (_, reason) => ({ kind: "heading", reason }),
    },
  ],
};

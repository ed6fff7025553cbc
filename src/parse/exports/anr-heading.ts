// A line above a pasted stack that says it is an ANR's: the system's reason, or some monitor's exception.
//
//   ANR Input dispatching timed out
//   com.example.monitor.AnrException: the main thread is stuck

import { ANR_REASON, goesOnAsProse } from "../../log-lines/anr-reasons.js";
import type { ExportImporter } from "./importer.js";

/** Besides Android's reasons, those that Bugsnag and Sentry make up where they detect an ANR themselves. */
const REASON = `${ANR_REASON.source}|Application did not respond|Application Not Responding for`;

export const anrHeading: ExportImporter = {
  tool: null,
  reportsAnr: true,
  rules: [
    {
      pattern: new RegExp(`^(?:ANR:? +|Reason: +)?((?:${REASON}).*)`),
      only: "at-start",
      read: (_, reason) => ({ kind: "heading", reason, needsStack: goesOnAsProse(reason) }),
    },
    {
      pattern:
        /^(?:[\w -]{1,24}: )?[\w$.]{0,200}?(?:ANR|Anr|NotResponding)(?:[A-Z][a-z]+){0,3}(?:Exception|Error)(?:: *(.*))?$/,
      read: (_, reason) => ({ kind: "heading", reason }),
    },
  ],
};

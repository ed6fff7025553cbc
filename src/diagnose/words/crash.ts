// A system_server that died of an exception while its Watchdog was still waiting.

import type { ServerCrash } from "../../episodes/watchdog-record.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";

export function crashSentence({ heading, exceptions }: ServerCrash): string {
  const type = exceptions.at(-1)?.detail.split(".").at(-1) ?? "an exception";
  return `system_server then crashed with ${type}${heading.detail ? ` on ${heading.detail}` : ""}: that ended it, and not the Watchdog.`;
}

export function crashEvidence({ heading, exceptions }: ServerCrash): Evidence[] {
  return [
    evidenceAt(heading, "system_server crashed"),
    ...exceptions.map((line) => evidenceAt(line, line.fields.cause ? "its innermost cause" : "the exception")),
  ];
}

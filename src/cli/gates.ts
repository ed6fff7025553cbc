import { HangdogError } from "../base/errors.js";
import { isTrigger, LOG_EVENT_KINDS } from "../log-lines/table.js";
import { hangsIn } from "../report/gaps.js";
import { CAUSES, INCIDENT_KINDS, type Incident } from "../report/incident.js";
import type { Report } from "../report/report.js";

const UNREADABLE = "unreadable";
const GATES: readonly string[] = ["any", UNREADABLE, ...INCIDENT_KINDS, ...CAUSES];

function parseGates(values: string | string[]): string[] {
  const gates = [values]
    .flat()
    .flatMap((value) => value.split(","))
    .map((gate) => gate.trim());
  const unknown = gates.find((gate) => !GATES.includes(gate));
  if (unknown !== undefined)
    throw new HangdogError(`--fail-on does not know "${unknown}"; it takes ${GATES.join(", ")}`);
  return gates;
}

export const FAIL_ON_OPTION = {
  type: "string",
  requiresArg: true,
  describe:
    "Exit 1 on an incident of this kind or cause, on any, or on unreadable input that may hide a hang; a list with commas",
  coerce: parseGates,
} as const;

const TRIGGERS: readonly string[] = LOG_EVENT_KINDS.filter((kind) => isTrigger({ kind }));

/**
 * Whether the hang is known from a loose dump, with only a file name, a console's spelling or words beside it to tell
 * its kind. The first release called every such hang a snapshot, and gates written for it must go on failing.
 */
function wasSnapshot({ chain, subject, time, timeline }: Incident, { sources }: Report): boolean {
  if (chain.length === 0 || timeline.some((event) => event.time !== null && TRIGGERS.includes(event.kind)))
    return false;
  const file = timeline.find(({ kind }) => kind === "dump")?.file;
  const kinds = sources.find((source) => source.file === file)?.kinds ?? [];
  if (kinds.includes("bugreport") || kinds.includes("dropbox") || file?.includes("FS/data/anr/")) return false;
  return subject === null || time === null || kinds.includes("export");
}

/** The kinds and causes that a report's hangs match. */
export function gateNamesOf(report: Report): string[] {
  return hangsIn(report).flatMap((hang) => [hang.kind, hang.cause, ...(wasSnapshot(hang, report) ? ["snapshot"] : [])]);
}

/** `found` holds the kinds and causes of the hangs. */
export function isGateMatched(
  gates: readonly string[] | undefined,
  found: readonly string[],
  isUnreadable: boolean,
): boolean {
  const names = new Set([...found, found.length > 0 && "any", isUnreadable && UNREADABLE]);
  return gates?.some((gate) => names.has(gate)) ?? false;
}

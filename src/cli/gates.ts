import { HangdogError } from "../base/errors.js";
import { CAUSES, INCIDENT_KINDS } from "../report/incident.js";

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

/** `found` holds the kinds and causes of the hangs. */
export function isGateMatched(
  gates: readonly string[] | undefined,
  found: readonly string[],
  isUnreadable: boolean,
): boolean {
  const names = new Set([...found, found.length > 0 && "any", isUnreadable && UNREADABLE]);
  return gates?.some((gate) => names.has(gate)) ?? false;
}

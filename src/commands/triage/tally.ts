import { compareText } from "../../base/collections.js";
import { blindSignaturesOf, isFromRelease, lesserSignaturesOf, signedAnew } from "../../diagnose/signature/former.js";
import type { Incident } from "../../report/incident.js";
import type { TriageGroup } from "../../report/triage.js";

type Example = TriageGroup["example"];

/** One example and a few counters of a bug, so that memory barely grows with its incidents. */
export interface Tally {
  count: number;
  example: Example;
  kinds: Set<Incident["kind"]>;
  causes: Set<Incident["cause"]>;
  builds: Set<string>;
  captures: Set<string>;
  /** The first and the last. */
  times: string[];
  /** As in `BugNames`. */
  former: Set<string>;
  lesser: Set<string>;
  blind: Set<string>;
  /** What tells each of its incidents in another report of the same capture. */
  occurrences: Set<string>;
  /** Whether only reports that the first release saved show it. */
  isOnlySaved: boolean;
}

const YEAR = /^\d{4}-/;
const CONFIDENCE_RANK = { high: 2, medium: 1, low: 0 };

function worth({ example: { incident }, isOnlySaved }: Tally): number {
  return (
    Number(!isOnlySaved) * 1000 +
    CONFIDENCE_RANK[incident.confidence] * 100 +
    Number(incident.kind === "watchdog") * 50 +
    Math.min(incident.evidence.length, 49)
  );
}

/** Ties go by name and time, so that the order in which workers finish changes nothing. */
function betterExample(a: Tally, b: Tally): Example {
  const order =
    worth(b) - worth(a) ||
    compareText(a.example.capture, b.example.capture) ||
    compareText(a.example.incident.time ?? "", b.example.incident.time ?? "");
  return (order <= 0 ? a : b).example;
}

export function tallyOf(capture: string, found: Incident): Tally {
  const isOnlySaved = isFromRelease(found);
  const incident = isOnlySaved ? signedAnew(found) : found;
  const { kind, cause, build, time, process, formerSignature } = incident;
  return {
    count: 1,
    example: { capture, incident },
    kinds: new Set([kind]),
    causes: new Set([cause]),
    builds: new Set(build ? [build] : []),
    captures: new Set([capture]),
    // Only times with a year can be ordered across captures.
    times: time && YEAR.test(time) ? [time] : [],
    former: new Set(formerSignature ? [formerSignature] : []),
    lesser: new Set(isOnlySaved ? [] : lesserSignaturesOf(incident)),
    blind: new Set(blindSignaturesOf(incident)),
    occurrences: new Set([`${process.pid} ${process.name} ${time?.replace(YEAR, "")} ${incident.subject}`]),
    isOnlySaved,
  };
}

function addAll<Item>(into: Set<Item>, items: Set<Item>): void {
  for (const item of items) into.add(item);
}

export function absorb(tally: Tally, other: Tally): void {
  const times = [...tally.times, ...other.times].sort(compareText);
  tally.example = betterExample(tally, other);
  tally.count += other.count;
  tally.times = [...times.slice(0, 1), ...times.slice(-1)];
  tally.isOnlySaved &&= other.isOnlySaved;
  for (const key of ["kinds", "causes", "builds", "captures", "former", "lesser", "blind", "occurrences"] as const)
    addAll<string>(tally[key], other[key]);
}

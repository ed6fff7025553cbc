import { z } from "zod";
import { SYSTEM_SERVER } from "../android/threads.js";
import { compareText, isPresent } from "../base/collections.js";
import { isWatchdogKind } from "../episodes/episode.js";
import { INCIDENT_KINDS, type IncidentKind } from "../report/incident.js";
import type { BaselineStatus, TriageGroup } from "../report/triage.js";
import type { StoredFormat } from "./format.js";

const HD1 = /^hd1-[0-9a-f]{12}$/;

const SERVER_IN_NOTE =
  /\bcom\.android\.server\.|\bsystem_server\b|: (?:android\.(?:fg|ui|io|bg|display|anim)|watchdog\.monitor)\b/;

const entry = z.strictObject({
  status: z.enum(["known", "fixed"]),
  note: z.string().optional().describe("Free text, such as a link to the bug"),
  formerly: z.array(z.string().regex(HD1)).optional().describe("The hd1 entries that this one took over from"),
  kinds: z.array(z.enum(INCIDENT_KINDS)).optional().describe("The kinds of hang that a weak signature is known for"),
});

/** Version 2 adds `hd2` signatures and `formerly`, and 3 adds `kinds`. A person may paste an `hd2` into a file of version 1. */
const schema = z.strictObject({
  baselineVersion: z.literal([1, 2, 3]),
  $schema: z.string().optional(),
  signatures: z.record(z.string().regex(/^hd[12]-[0-9a-f]{12}$/), entry),
});

export type Baseline = z.infer<typeof schema>;
type BaselineEntry = z.infer<typeof entry>;

export const BASELINE_FORMAT: StoredFormat<Baseline> = {
  noun: "baseline",
  versionKey: "baselineVersion",
  version: 3,
  schema,
};
export const EMPTY_BASELINE: Baseline = { baselineVersion: 2, signatures: {} };

/** The names that a bug may be listed under. */
export interface BugNames {
  signature: string;
  /** The `hd1` signatures of its verdicts. */
  former: readonly string[];
  /** Those of lesser verdicts, which the first release may have given it. */
  lesser: readonly string[];
  /** Those of `former` and `lesser` that a hang of any process may have. */
  blind: readonly string[];
  kinds: readonly IncidentKind[];
  process: string | null;
  /** Whether only reports that the first release saved show it. */
  isOnlySaved: boolean;
}

function isOfServer(kinds: readonly IncidentKind[], process: string | null): boolean {
  return process === SYSTEM_SERVER || kinds.some(isWatchdogKind);
}

/** An early dump and a kill are stages of one kind of hang, and a bare dump may be of any. */
function isAmong(kind: IncidentKind, listed: readonly IncidentKind[]): boolean {
  return kind === "snapshot" || listed.some((each) => isWatchdogKind(each) === isWatchdogKind(kind));
}

/** Whether the entry is of the bug's kind of hang. `hd1s` are the first release's signatures that it matched by. */
function isOfSameKind({ status, kinds, note = "" }: BaselineEntry, hd1s: readonly string[], bug: BugNames): boolean {
  // It excuses nothing, and its bug's return must be seen.
  if (status === "fixed") return true;
  if (kinds) return bug.kinds.every((kind) => isAmong(kind, kinds));
  if (!hd1s.some((hd1) => bug.blind.includes(hd1)) || bug.kinds.every((kind) => kind === "snapshot")) return true;
  // The first release stored no kind. All that is left of it is the place that it wrote into the note.
  return SERVER_IN_NOTE.test(note) === isOfServer(bug.kinds, bug.process);
}

/** The keys of the entries that speak of a bug. Only the surest kind of match counts. */
export function entriesFor({ signatures }: Baseline, bug: BugNames): string[] {
  const fits = (key: string, hd1s: readonly string[]): boolean => {
    const found = signatures[key];
    return found !== undefined && isOfSameKind(found, hd1s, bug);
  };
  for (const keys of [[bug.signature], bug.former, bug.lesser]) {
    const listed = keys.filter((key) => fits(key, [key]));
    if (listed.length > 0) return listed;
  }
  if (!bug.isOnlySaved) return [];
  return Object.keys(signatures).filter((key) => {
    const shared = signatures[key]?.formerly?.filter((each) => bug.former.includes(each)) ?? [];
    return shared.length > 0 && fits(key, shared);
  });
}

/** Where entries disagree the bug counts as fixed, so that its return is seen. */
export function statusIn({ signatures }: Baseline, keys: readonly string[]): BaselineStatus {
  return keys.length === 0 ? "new" : keys.some((key) => signatures[key]?.status === "fixed") ? "returned" : "known";
}

function newEntry({ cause, root, example, weakSignature }: TriageGroup): BaselineEntry {
  const place = root?.frame ?? root?.thread ?? example.incident.process.name ?? "unknown process";
  return { status: "known", note: `${cause}: ${place}${weakSignature ? " (weak signature)" : ""}` };
}

/** A weak signature holds its process, so only in system_server can an ANR and a Watchdog hang share one. */
function withKinds(known: BaselineEntry, { weakSignature, kinds, example }: TriageGroup): BaselineEntry {
  const own = kinds.filter((kind) => kind !== "snapshot");
  if (!weakSignature || own.length === 0 || !isOfServer(own, example.incident.process.name)) return known;
  return { ...known, kinds: [...new Set([...(known.kinds ?? []), ...own])].sort() };
}

function carriedOver(baseline: Baseline, keys: string[]): BaselineEntry {
  const notes = new Set(keys.map((key) => baseline.signatures[key]?.note).filter(isPresent));
  return {
    status: statusIn(baseline, keys) === "returned" ? "fixed" : "known",
    ...(notes.size > 0 && { note: [...notes].join("; ") }),
    formerly: keys.toSorted(),
  };
}

/**
 * Adds the new bugs as known, and leaves what people wrote, so a fixed bug that is back still fails the run. An `hd1`
 * entry gives way to one for each bug that matched it, since it would go on matching bugs not yet seen.
 */
export function updated(baseline: Baseline, groups: readonly TriageGroup[]): Baseline {
  const signatures = { ...baseline.signatures };
  for (const group of groups) {
    const { signature, baselineEntries: keys } = group;
    if (keys.length === 0) signatures[signature] = withKinds(signatures[signature] ?? newEntry(group), group);
    if (keys.length === 0 || HD1.test(signature) || !keys.every((key) => HD1.test(key))) continue;
    signatures[signature] = withKinds(carriedOver(baseline, keys), group);
    for (const key of keys) delete signatures[key];
  }
  const entries = Object.entries(signatures).sort(([a], [b]) => compareText(a, b));
  // The release before can go on reading a file that needs nothing new.
  const baselineVersion = entries.some(([, { kinds }]) => kinds) ? 3 : 2;
  return { ...baseline, baselineVersion, signatures: Object.fromEntries(entries) };
}

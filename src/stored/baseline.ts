import { z } from "zod";
import { compareText, isPresent } from "../base/collections.js";
import type { BaselineStatus, TriageGroup } from "../report/triage.js";
import type { StoredFormat } from "./format.js";

const HD1 = /^hd1-[0-9a-f]{12}$/;

const entry = z.strictObject({
  status: z.enum(["known", "fixed"]),
  note: z.string().optional().describe("Free text, such as a link to the bug"),
  formerly: z.array(z.string().regex(HD1)).optional().describe("The hd1 entries that this one took over from"),
});

/** Version 2 adds `hd2` signatures and `formerly`. A person may paste an `hd2` into a file of version 1. */
const schema = z.strictObject({
  baselineVersion: z.literal([1, 2]),
  $schema: z.string().optional(),
  signatures: z.record(z.string().regex(/^hd[12]-[0-9a-f]{12}$/), entry),
});

export type Baseline = z.infer<typeof schema>;
type BaselineEntry = z.infer<typeof entry>;

export const BASELINE_FORMAT: StoredFormat<Baseline> = {
  noun: "baseline",
  versionKey: "baselineVersion",
  version: 2,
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
  /** Whether only reports that the first release saved show it. */
  isOnlySaved: boolean;
}

/** The keys of the entries that speak of a bug. Only the surest kind of match counts. */
export function entriesFor({ signatures }: Baseline, { signature, former, lesser, isOnlySaved }: BugNames): string[] {
  for (const keys of [[signature], former, lesser]) {
    const listed = keys.filter((key) => signatures[key]);
    if (listed.length > 0) return listed;
  }
  if (!isOnlySaved) return [];
  return Object.keys(signatures).filter((key) => signatures[key]?.formerly?.some((each) => former.includes(each)));
}

/** Where entries disagree the bug counts as fixed, so that its return is seen. */
export function statusIn({ signatures }: Baseline, keys: readonly string[]): BaselineStatus {
  return keys.length === 0 ? "new" : keys.some((key) => signatures[key]?.status === "fixed") ? "returned" : "known";
}

function newEntry({ cause, root, example, weakSignature }: TriageGroup): BaselineEntry {
  const place = root?.frame ?? root?.thread ?? example.incident.process.name ?? "unknown process";
  return { status: "known", note: `${cause}: ${place}${weakSignature ? " (weak signature)" : ""}` };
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
    if (keys.length === 0) signatures[signature] = newEntry(group);
    if (keys.length === 0 || HD1.test(signature) || !keys.every((key) => HD1.test(key))) continue;
    signatures[signature] = carriedOver(baseline, keys);
    for (const key of keys) delete signatures[key];
  }
  const entries = Object.entries(signatures).sort(([a], [b]) => compareText(a, b));
  return { ...baseline, baselineVersion: 2, signatures: Object.fromEntries(entries) };
}

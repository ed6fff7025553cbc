import { z } from "zod";
import { compareText } from "../base/collections.js";
import type { BaselineStatus, Triage } from "../report/triage.js";
import type { StoredFormat } from "./format.js";

const schema = z.strictObject({
  baselineVersion: z.literal(1),
  $schema: z.string().optional(),
  signatures: z.record(
    z.string().regex(/^hd1-[0-9a-f]{12}$/),
    z.strictObject({
      status: z.enum(["known", "fixed"]),
      note: z.string().optional().describe("Free text, such as a link to the bug"),
    }),
  ),
});

export type Baseline = z.infer<typeof schema>;

export const BASELINE_FORMAT: StoredFormat<Baseline> = {
  noun: "baseline",
  versionKey: "baselineVersion",
  version: 1,
  schema,
};
export const EMPTY_BASELINE: Baseline = { baselineVersion: 1, signatures: {} };

export function statusIn({ signatures }: Baseline, signature: string): BaselineStatus {
  const status = signatures[signature]?.status;
  return status === undefined ? "new" : status === "fixed" ? "returned" : "known";
}

/** Adds the new bugs as known. It leaves what people wrote, so a fixed bug that is back still fails the run. */
export function withNewBugs(baseline: Baseline, { groups }: Triage): Baseline {
  const added = groups.map(({ signature, cause, root, example }) => {
    const note = `${cause}: ${root?.frame ?? root?.thread ?? example.incident.process.name ?? "unknown process"}`;
    return [signature, { status: "known" as const, note }] as const;
  });
  const entries = Object.entries({ ...Object.fromEntries(added), ...baseline.signatures });
  return { ...baseline, signatures: Object.fromEntries(entries.sort(([a], [b]) => compareText(a, b))) };
}

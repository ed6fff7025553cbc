// What most of a collection of ANRs were doing, however their stacks differ.

import { groupBy, maxBy } from "../base/collections.js";
import type { Incident, PhaseKind } from "../report/incident.js";
import type { AnrPhase } from "../report/overview.js";

const DURING: Record<PhaseKind, string> = {
  "start-up": "during the app's start-up",
  lifecycle: "in the lifecycle callbacks of an activity or a fragment",
  input: "while input was handled",
  rendering: "while views were laid out or drawn",
  background: "in the callbacks of a receiver, a service or a job",
};
const FEWEST_ANRS = 3;

export type Phased = Pick<Incident, "kind" | "phase" | "signature">;

/** The phase of more than half of the ANRs, unless they are one bug, whose summary says it. */
export function sharedPhase(incidents: readonly Phased[]): AnrPhase | undefined {
  const anrs = incidents.flatMap(({ kind, phase, signature }, index) =>
    kind === "anr" ? [{ phase, signature, index }] : [],
  );
  const [kind, own = []] =
    maxBy(
      groupBy(anrs, ({ phase }) => phase),
      ([, { length }]) => length,
    ) ?? [];
  const bugs = new Set(own.map(({ signature }) => signature));
  if (!kind || anrs.length < FEWEST_ANRS || own.length <= anrs.length / 2 || bugs.size < 2) return undefined;
  const share = own.length === anrs.length ? `All ${anrs.length}` : `${own.length} of the ${anrs.length}`;
  return {
    kind,
    summary: `${share} ANRs were ${DURING[kind]}, in more than one place. Each stack may show only one part of a phase that is slow as a whole.`,
    incidents: own.map(({ index }) => index),
  };
}

// What most of a collection of ANRs were doing, however their stacks differ.

import type { OccasionKind } from "../android/reading/occasion.js";
import { readingOf } from "../android/reading/reading.js";
import { groupBy, maxBy } from "../base/collections.js";
import type { AnrPhase, PhaseKind } from "../report/overview.js";
import type { Case } from "./case.js";

const PHASES: Record<PhaseKind, { occasions: OccasionKind[]; during: string }> = {
  "start-up": { occasions: ["start-up", "provider-start"], during: "during the app's start-up" },
  lifecycle: {
    occasions: ["activity", "fragment", "lifecycle-event", "configuration"],
    during: "in the lifecycle callbacks of an activity or a fragment",
  },
  input: { occasions: ["click", "touch", "key", "input"], during: "while input was handled" },
  rendering: {
    occasions: ["list", "composition", "inflation", "layout", "drawing", "frame", "surface"],
    during: "while views were laid out or drawn",
  },
  background: {
    occasions: ["broadcast", "service", "job"],
    during: "in the callbacks of a receiver, a service or a job",
  },
};
const FEWEST_ANRS = 3;

function phaseOf({ hang }: Case): PhaseKind | undefined {
  const victim = hang?.start === "victim" ? hang.chain.nodes[0] : undefined;
  const occasion = hang && victim && readingOf(victim, hang.graph.moment.dumpOf(victim)).occasion;
  return (
    occasion && (Object.keys(PHASES) as PhaseKind[]).find((kind) => PHASES[kind].occasions.includes(occasion.kind))
  );
}

/** The phase of more than half of the ANRs, unless they are one bug, whose summary says it. */
export function sharedPhase(cases: readonly Case[]): AnrPhase | undefined {
  const anrs = cases.filter(({ episode }) => episode.kind === "anr");
  const [kind, own = []] = maxBy(groupBy(anrs, phaseOf), ([, { length }]) => length) ?? [];
  const bugs = new Set(own.map(({ incident }) => incident.signature));
  if (!kind || anrs.length < FEWEST_ANRS || own.length <= anrs.length / 2 || bugs.size < 2) return undefined;
  const share = own.length === anrs.length ? `All ${anrs.length}` : `${own.length} of the ${anrs.length}`;
  return {
    kind,
    summary: `${share} ANRs were ${PHASES[kind].during}, in more than one place. Each stack may show only one part of a phase that is slow as a whole.`,
    incidents: own.map(({ index }) => index),
  };
}

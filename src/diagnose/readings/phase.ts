// The part of an app's life that an ANR fell in.

import type { OccasionKind } from "../../android/reading/occasion.js";
import { PHASE_KINDS, type PhaseKind } from "../../report/incident.js";
import type { Facts } from "../facts.js";

const OCCASIONS: Record<PhaseKind, OccasionKind[]> = {
  "start-up": ["start-up", "provider-start"],
  lifecycle: ["activity", "fragment", "lifecycle-event", "configuration"],
  input: ["click", "touch", "key", "input"],
  rendering: ["list", "composition", "inflation", "layout", "drawing", "frame", "surface"],
  background: ["broadcast", "service", "job"],
};

export function phaseOf({ episode, hang }: Facts): PhaseKind | undefined {
  const victim = episode.kind === "anr" && hang?.start === "victim" ? hang.chain.nodes[0] : undefined;
  const occasion = victim && hang?.graph.moment.readingOf(victim).occasion;
  return occasion && PHASE_KINDS.find((kind) => OCCASIONS[kind].includes(occasion.kind));
}

/**
 * A next step. Some kinds are marked, for what the search for leads may find later:
 * a `start` says where the evidence points, and stays first; a `search` looks for the reason or guesses at it, and gives way to a lead;
 * an `own-log` is a search of the lines of the process that hung, which may have none; a `compare` looks across devices.
 */
export type Step = string | { is: StepKind; says: string };
type StepKind = "start" | "search" | "own-log" | "compare";

export function startStep(says: string): Step {
  return { is: "start", says };
}

export function searchStep(says: string): Step {
  return { is: "search", says };
}

export function kindOfStep(step: Step): StepKind | "plain" {
  return typeof step === "string" ? "plain" : step.is;
}

/** Each once. */
export function textsOf(steps: readonly Step[]): string[] {
  return [...new Set(steps.map((step) => (typeof step === "string" ? step : step.says)))];
}

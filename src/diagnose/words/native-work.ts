import { duration } from "../../base/wording.js";
import { adviceFor } from "./advice.js";
import { describe } from "./describe.js";
import type { ChainFacts, ClaimOf, Wording } from "./wording.js";

/** For a native method that only the thread's CPU totals show to be computing. */
export function nativeWork({ runMs }: ClaimOf<"native-work">, facts: ChainFacts): Wording {
  const { subject, where, during } = describe(facts.end.thread, facts.hang);
  return {
    summary: `${subject} is likely computing in native code${where && ","}${where}${during}. The dump does not show whether it runs, but it has used ${duration(runMs)} of CPU in its life, in long stretches.`,
    needs: ["second-dump"],
    nextSteps: adviceFor(facts, "work"),
  };
}

// What a thread's CPU totals add to an account of its work.

import { duration } from "../../base/wording.js";
import { computedMuch } from "../readings/lifetime.js";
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

/** Where the reader's own code is on the stack, the advice already points at its loop. */
export function withLoopAdvice(wording: Wording, { end }: ChainFacts): Wording {
  const totals = end.isVictim && !end.caller && computedMuch(end.thread);
  if (!totals) return wording;
  const step = `${end.thread.name} has used ${duration(totals.runMs)} of CPU, mostly in long stretches: look for a loop there that does not end, or that is given far more items than it was meant for.`;
  return { ...wording, nextSteps: [step, ...wording.nextSteps] };
}

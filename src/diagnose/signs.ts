// What can be observed of a hang: each sign is one line of the input, with what was read from it. `words/signs.ts` says it.

import type { Thread } from "../model/dump.js";
import type { LogEvent, Remark } from "../model/log.js";
import type { Quote } from "../model/source.js";
import type { Evidence } from "../report/evidence.js";

/** Two samples of one thread, and what it gained between them. */
export interface SamplePair {
  earlier: Thread;
  later: Thread;
  gapMs: number | null;
  runMs: number | null;
  queuedMs: number | null;
  slices: number | null;
}

/** Lines that need no figure to be understood. */
export type PlainSign =
  | "descriptor-kill"
  | "pool-monitor"
  | "stated-deadlock"
  | "profiler"
  | "uninterruptible"
  | "serves-dump"
  | "holds-needed-lock"
  | "stated-frozen"
  | "swap-exhausted"
  | "barrier";

export type Sign =
  | { is: "activity"; thread: Thread }
  | { is: PlainSign; at: Quote }
  /** `times` counts the like lines that it stands for. */
  | { is: "logged"; at: LogEvent; times: number }
  | { is: "remark"; at: Remark }
  /** A line that an earlier layer has already explained: the proof of an edge, or of the replay. */
  | { is: "explained"; at: Evidence }
  | { is: "cpu-gain" | "same-stack" | "moved"; at: Quote; pair: SamplePair }
  | { is: "young-call"; at: Quote; thread: Thread; ms: number }
  | { is: "logged-steps"; at: Quote; thread: Thread; times: number; ms: number }
  | { is: "lifetime-cpu"; at: Quote; thread: Thread; runMs: number; queuedMs: number; isYoung: boolean }
  | { is: "too-little"; at: Quote; thread: Thread; counter: "runMs" | "queuedMs"; ms: number }
  | { is: "freeze"; at: LogEvent; agoMs: number }
  | { is: "halted"; at: Quote; how: "frozen" | "likely-frozen" | "stopped" }
  | {
      is: "cpu-busy" | "cpu-spare" | "iowait" | "load-average" | "main-cpu" | "own-cpu" | "kswapd";
      at: Quote;
      figure: number;
    }
  | { is: "process-cpu"; at: Quote; figure: number; name: string; processes: number }
  | { is: "psi"; at: Quote; figure: number; resource: string; scope: "some" | "full" }
  | { is: "other-anrs"; at: Quote; times: number }
  | { is: "descriptors"; at: Quote; times: number; total: number; target: string }
  | { is: "late-dump"; at: Quote; ms: number };

/** The last of some like lines, standing for them all. */
export function lastOf(lines: readonly LogEvent[]): Sign[] {
  return lines.slice(-1).map((at) => ({ is: "logged", at, times: lines.length }));
}

export function explained(proof: readonly Evidence[]): Sign[] {
  return proof.map((at) => ({ is: "explained", at }));
}

/** From the most direct to the least: a counter, the device's own word, a stack, and a reading of any of those. */
export const DIRECTNESS = ["measured", "stated", "seen", "inferred"] as const;
export type Directness = (typeof DIRECTNESS)[number];

/** One reason for or against a finding. */
export interface Ground {
  how: Directness;
  signs: Sign[];
}

/** No ground if there is no sign. */
export function ground(how: Directness, ...signs: (Sign | false | null | undefined)[]): Ground[] {
  const present = signs.filter((sign): sign is Sign => Boolean(sign));
  return present.length > 0 ? [{ how, signs: present }] : [];
}

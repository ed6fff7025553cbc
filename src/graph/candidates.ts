import { activityOf, isIdle } from "../android/activity.js";
import { memoize, only } from "../base/collections.js";
import { type ProcessDump, type Thread, userFrames } from "../model/dump.js";
import type { Frame } from "../model/frame.js";
import { evidenceAt } from "../report/evidence.js";
import type { WaitKind } from "../report/incident.js";
import { type Candidate, MOST_CANDIDATES, type WaitEnd } from "./edge.js";

/** The threads of a dump that have a frame with such a symbol. */
export const threadsWithFrame = memoize((dump: ProcessDump) =>
  memoize((pattern: RegExp): Candidate[] =>
    dump.threads.flatMap((thread) => {
      const frame = userFrames(thread).find(({ symbol }) => pattern.test(symbol));
      return frame ? [{ thread, frame }] : [];
    }),
  ),
);

export interface Inference {
  kind: WaitKind;
  /** Completes "waits for ...". */
  what: string;
  /** Completes "<the other thread> ...". */
  why: string;
  /** The waiter's frame that shows what it waits for, where its top frame does not. */
  at?: Frame;
}

/** An edge if exactly one thread at work can be the other end; else those that can. */
export function resolveAmong(waiter: Thread, all: readonly Candidate[], { kind, what, why, at }: Inference): WaitEnd {
  const candidates =
    all.length > MOST_CANDIDATES ? [] : all.filter(({ thread }) => thread !== waiter && !isIdle(thread));
  const match = only(candidates);
  if (!match) return { candidates };
  const proof = [
    evidenceAt(at ?? activityOf(waiter).proof, `${waiter.name} waits for ${what}`),
    evidenceAt(match.frame, `${match.thread.name} ${why}`),
  ];
  return { edge: { kind, to: match.thread, inferred: true, what, proof } };
}

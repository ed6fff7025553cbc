// With no stacks, the runtime's lines on lock contention may still show what filled a binder pool.

import { groupBy, maxBy } from "../../base/collections.js";
import { SECOND } from "../../base/time.js";
import type { LogEvent } from "../../model/log.js";
import type { Facts } from "../facts.js";

/** A few threads queue for one lock all day. */
const FEWEST_WAITERS = 8;
const SHORTEST_WAIT_MS = SECOND;

export interface CrowdedLock {
  /** The method that its owner was in. */
  holds: string;
  waiters: number;
  longest: LogEvent;
}

/** The lock that most threads of the hung process logged a long wait for. */
export function crowdedLock({ episode: { pid }, evidence }: Facts): CrowdedLock | undefined {
  const waits = evidence
    .lines("contention", { pid })
    .filter(
      (line) =>
        (line.durationMs ?? 0) >= SHORTEST_WAIT_MS && (evidence.offsetOf(line) ?? 0) <= evidence.span.during.toMs,
    );
  const locks = [...groupBy(waits, ({ fields }) => fields.holds)].flatMap(([holds, own]) => {
    const waiters = new Set(own.map(({ tid }) => tid)).size;
    const longest = maxBy(own, ({ durationMs }) => durationMs ?? 0);
    return holds && longest && waiters >= FEWEST_WAITERS ? [{ holds, waiters, longest }] : [];
  });
  return maxBy(locks, ({ waiters }) => waiters);
}

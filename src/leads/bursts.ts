// An error that starts with a hang and goes on until it is declared bears on it, even under a tag that says nothing.

import { elapsed, SECOND, type TimeSpan } from "../base/time.js";
import { sieveOf } from "../parse/stretches/records.js";
import type { HangLog, PlacedLine } from "./hang-log.js";

const FEWEST_LINES = 5;
/** The log must have run without it for this many of its longest pauses, or it may always have been there. */
const QUIET_PAUSES = 3;
const LEAST_QUIET_MS = 10 * SECOND;

export const errorSieve = sieveOf(/(?<![^ \n])E[ /]/g);

/** Whether lines of one shape kept coming for half a timeout, by their own clock: a kernel log may have no other. */
export function isLasting(like: readonly PlacedLine[], timeoutMs: number): boolean {
  const lastedMs = elapsed(like[0]?.line.time ?? null, like.at(-1)?.line.time ?? null) ?? 0;
  return like.length >= FEWEST_LINES && timeoutMs > 0 && lastedMs >= timeoutMs / 2;
}

/** `like` are the lines of one shape, in the order of their times. */
export function isBurst(like: readonly PlacedLine[], log: HangLog, timedOut: TimeSpan): boolean {
  const offsets = like.flatMap(({ offsetMs }) => offsetMs ?? []);
  const [first, fromMs = 0, toMs = 0] = [like[0], offsets[0], offsets.at(-1)];
  if (!first || offsets.length < FEWEST_LINES) return false;
  const pauseMs = offsets.reduce((most, ms, index) => Math.max(most, ms - (offsets[index - 1] ?? ms)), 0);
  const spansHang = fromMs <= (timedOut.fromMs + timedOut.toMs) / 2 && toMs + pauseMs >= timedOut.toMs;
  return spansHang && fromMs - log.startMsOf(first.line) >= Math.max(LEAST_QUIET_MS, QUIET_PAUSES * pauseMs);
}

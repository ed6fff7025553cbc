import { SECOND, TimeSpan } from "../base/time.js";
import type { Diagnosis } from "../diagnose/incident.js";

const SLACK_MS = 2 * SECOND;

/** Whether a time is about when the hang began. A late report does not say when that was. */
export function isAtOnset(offsetMs: number | null, { evidence, episode, sinceOnset }: Diagnosis): boolean {
  const { timedOut, timeoutMs } = evidence.span;
  if (timeoutMs === 0 || timedOut.toMs - timedOut.fromMs > timeoutMs) return false;
  const earliestMs = episode.kind === "anr" ? timedOut.fromMs : sinceOnset.fromMs;
  return new TimeSpan(earliestMs, timedOut.fromMs).padded(SLACK_MS, SLACK_MS).contains(offsetMs);
}

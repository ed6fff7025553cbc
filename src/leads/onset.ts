import { elapsed, parseWallTime, TimeSpan } from "../base/time.js";
import type { Diagnosis } from "../diagnose/incident.js";

/** The hang from its earliest onset. A thread may stick a whole round of the Watchdog before the probe that times out. */
export function sinceOnset({ evidence, incident: { replay, time } }: Diagnosis): TimeSpan {
  const { during } = evidence.span;
  const onsetMs = elapsed(parseWallTime(time ?? ""), parseWallTime(replay?.hangBegan?.earliest ?? ""));
  return new TimeSpan(Math.min(during.fromMs, onsetMs ?? 0), during.toMs);
}

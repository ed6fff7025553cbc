// From Android 11 the activity manager reports ANRs one at a time, and writes `am_anr` only when one's turn has come.

import { isServerName } from "../android/threads.js";
import { shifted } from "../base/time.js";
import type { Episode } from "./episode.js";
import { type CaptureEvidence, HangEvidence } from "./hang-evidence.js";

/** A header in whole seconds rounds down, and the line's figures start a little before the event is written. */
const SLACK_MS = 2000;

/** Finds the line that ends this ANR's report, and from it when the timeout really fired. */
export function attachQueue(anr: Episode, whole: CaptureEvidence): void {
  const evidence = new HangEvidence(anr, whole);
  for (const line of evidence.lines("anr-completed")) {
    const { detail, time, durationMs, fields } = line;
    const endMs = evidence.offsetOf(line);
    const tookMs = Number(fields.work) + (durationMs ?? 0);
    const isOwn = detail === anr.name || (isServerName(detail) && isServerName(anr.name));
    if (!isOwn || !time || endMs === null || endMs < 0 || endMs > tookMs + SLACK_MS) continue;
    anr.queued = { line, firedAt: shifted(time, -tookMs) };
    return;
  }
}

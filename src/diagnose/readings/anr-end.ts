// How an ANR ended, by the line that killed its process or by that process's exit record.

import { groupBy, memoize } from "../../base/collections.js";
import { elapsed, isWithin, MINUTE } from "../../base/time.js";
import { exitRecords, type ListedHang, statedIn } from "../../episodes/listed-hangs.js";
import type { Capture } from "../../model/capture.js";
import type { Stated } from "../../model/dump.js";
import type { LogEvent } from "../../model/log.js";
import type { Facts } from "../facts.js";

export interface AnrEnd {
  /** Starts with the activity manager's words for why it killed the process. */
  ending?: Stated;
  /** The path of the trace that goes with the exit record. */
  trace?: Stated;
}

/** An ANR's report, which may be all that dates it, can be logged just after the kill. */
const REPORTED_LATE_MS = MINUTE / 2;

const exitsByPid = memoize((capture: Capture) => groupBy(exitRecords(capture), ({ pid }) => pid));

/** A process may have several ANRs, and only the last can have ended it. */
function hasLaterAnr({ episode, evidence }: Facts): boolean {
  const window = { beforeMs: 0, afterMs: evidence.span.aftermath.toMs };
  return (["anr-event", "anr-report"] as const)
    .flatMap((kind) => evidence.whole.events.around(episode, { kind, ...window }))
    .some((line) => line.anr?.pid === episode.pid && !episode.events.includes(line));
}

export function anrEndOf(facts: Facts): AnrEnd {
  const { episode, evidence, capture } = facts;
  if (episode.kind !== "anr" || episode.pid === null) return {};
  const isInTime = ({ time }: LogEvent | ListedHang): boolean =>
    isWithin(elapsed(episode.time, time) ?? 0, -REPORTED_LATE_MS, evidence.span.aftermath.toMs);
  const lines = [...episode.events, ...evidence.lines("anr-sign"), ...evidence.lines("closed-by-user")].filter(
    (line) => Number(line.fields.pid) === episode.pid && isInTime(line),
  );
  const record = exitsByPid(capture).get(episode.pid)?.find(isInTime);
  const [ending, trace] = [statedIn(lines, "ending") ?? record?.description, statedIn(lines, "trace") ?? record?.trace];
  return (ending || trace) && !hasLaterAnr(facts) ? { ending, trace } : {};
}

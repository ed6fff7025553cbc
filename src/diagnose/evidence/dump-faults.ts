// Why the stacks are missing, or say less than they seem to.

import { elapsed, SECOND } from "../../base/time.js";
import { baseName, duration } from "../../base/wording.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import type { Facts } from "../facts.js";

const LATE_MS = 2 * SECOND;

export function failedDumps({ episode, remarks }: Facts): Evidence[] {
  const failures = episode.sets.flatMap((set) => {
    const own = set.dumps.filter(({ pid }) => pid === episode.pid || episode.pid === null);
    return own.length > 0
      ? own.flatMap((dump) => remarks.above("dump-failure", dump))
      : remarks.ofSet("dump-failure", set);
  });
  return failures.slice(0, 1).map((line) => evidenceAt(line, "the device failed to dump its stacks"));
}

/** How long after an ANR its stacks were taken, if that is long enough for the hang to have ended. */
export function lateDump({ episode, remarks, hang }: Facts): Evidence[] {
  const { dump, set } = hang?.sample ?? {};
  if (episode.kind !== "anr" || !dump || !set) return [];
  const [durations] = remarks.ofSet("anr-durations", set);
  const event = episode.events.find(({ kind }) => kind !== "anr-report");
  const [quote, lagMs] =
    durations && dump.uptimeMs !== null
      ? [durations, dump.uptimeMs - Number(durations.fields.triggerUptime)]
      : [dump.framing[0], elapsed(event?.time, dump.time)];
  return quote && lagMs !== null && lagMs >= LATE_MS
    ? [evidenceAt(quote, `the stacks were taken ${duration(lagMs)} after the ANR`)]
    : [];
}

/** A trace is written for the bugreport, so nothing says that it reaches back to the hang. */
export function systemTraceSteps({ capture, episode, remarks }: Facts): string[] {
  const [trace] = capture.systemTraces;
  const id = episode.sets.flatMap((set) => remarks.ofSet("error-id", set))[0]?.fields.id;
  const mark = id ? `; if it covers the hang, searching it for ${id} finds the moment` : ": it may cover the hang";
  return trace ? [`Open ${baseName(trace)} in Perfetto${mark}.`] : [];
}

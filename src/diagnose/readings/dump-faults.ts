// Why the stacks are missing, or say less than they seem to.

import { elapsed, SECOND } from "../../base/time.js";
import type { Facts } from "../facts.js";
import type { Sign } from "../signs.js";

const LATE_MS = 2 * SECOND;

export function failedDumps({ episode, evidence }: Facts): Sign[] {
  const { remarks } = evidence.whole;
  const failures = episode.sets.flatMap((set) => {
    const own = set.dumps.filter(({ pid }) => pid === episode.pid || episode.pid === null);
    return own.length > 0
      ? own.flatMap((dump) => remarks.above("dump-failure", dump))
      : remarks.ofSet("dump-failure", set);
  });
  return failures.slice(0, 1).map((at) => ({ is: "remark", at }));
}

/** How long after an ANR its stacks were taken, if that is long enough for the hang to have ended. */
export function lateDump({ episode, evidence, hang }: Facts): Extract<Sign, { is: "late-dump" }>[] {
  const { dump, set } = hang?.sample ?? {};
  if (episode.kind !== "anr" || !dump || !set) return [];
  const [durations] = evidence.whole.remarks.ofSet("anr-durations", set);
  const event = episode.events.find(({ kind }) => kind !== "anr-report");
  const [at, ms] =
    durations && dump.uptimeMs !== null
      ? [durations, dump.uptimeMs - Number(durations.fields.triggerUptime)]
      : episode.queued
        ? [episode.queued.line, elapsed(episode.queued.firedAt, dump.time)]
        : [dump.framing[0], elapsed(event?.time, dump.time)];
  return at && ms !== null && ms >= LATE_MS ? [{ is: "late-dump", at, ms }] : [];
}

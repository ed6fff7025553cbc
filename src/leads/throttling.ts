// A hot device takes cores away and slows the rest. That lasts until it is undone, so its line may be well before the hang.

import type { Diagnosis } from "../diagnose/incident.js";
import { sieveOf } from "../parse/stretches/records.js";
import type { PossibleLead } from "./candidates.js";
import { shapeOf } from "./chatter.js";
import type { HangLog } from "./hang-log.js";
import { writerOf } from "./ties.js";

const THERMAL = /thermal/i;
const OF_CPU = /cpu|\bcores?\b|cluster/i;
const LIMITS = /hot-?plug\w* (?:off|out)|offlin|\bisolat|\bthrottl(?:ed|ing)\b/i;
const RELEASES =
  /hot-?plug\w* (?:on|in)\b|onlin|\b(?:un|de)-?(?:isolat|throttl)|\b(?:clear|stop|releas|end|no\b|not\b)/i;

/** For a thread that got no CPU: the first limit that thermal control put on the cores since it last lifted one. */
export function throttlingIn({ incident }: Diagnosis, log: HangLog): PossibleLead | undefined {
  if (incident.cause !== "cpu-starvation") return undefined;
  const lines = [...log.lines(sieveOf(new RegExp(THERMAL, "gi")))]
    .filter(({ line, offsetMs }) => (offsetMs ?? 0) <= 0 && THERMAL.test(writerOf(line)) && OF_CPU.test(line.message))
    .sort((a, b) => (a.offsetMs ?? 0) - (b.offsetMs ?? 0));
  const limits = lines
    .slice(lines.findLastIndex(({ line }) => RELEASES.test(line.message)) + 1)
    .filter(({ line }) => LIMITS.test(line.message));
  const [first] = limits;
  if (!first) return undefined;
  const like = limits.filter(({ line }) => shapeOf(line) === shapeOf(first.line));
  return {
    ...first,
    ties: [{ is: "by-process", process: { name: writerOf(first.line).trim(), role: "peer" } }],
    gravity: { points: 0, sort: "plain", tookMs: null, wait: "throttling" },
    times: like.length,
    untilMs: like.at(-1)?.offsetMs ?? null,
    isBurst: false,
    by: undefined,
  };
}

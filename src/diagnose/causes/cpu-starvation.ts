import { isTakingDump } from "../../android/threads.js";
import { SECOND } from "../../base/time.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import { COLLECT, type Facts, type Finding, type Suspect } from "../facts.js";
import type { SystemPressure } from "../pressure.js";
import { describeGain, runShare } from "../progress.js";

/** A thread that got this much of a core was working, however busy the device. */
const FED_SHARE = 0.3;
/** The same for a whole process, of which the root is one thread among many. */
const FED_PROCESS_PERCENT = 50;
const OTHERS_TO_OWN = 4;
const LIFETIME_QUEUE_TO_RUN = 2;
const LIFETIME_QUEUE_MS = 30 * SECOND;

/** Totals since the thread began: weak evidence, as they may be from any earlier time. */
function lifetimeStarvation({ thread: { counters }, name }: Suspect): Evidence[] {
  if (
    !counters?.queuedMs ||
    counters.queuedMs < LIFETIME_QUEUE_MS ||
    counters.queuedMs < counters.runMs * LIFETIME_QUEUE_TO_RUN
  )
    return [];
  return [
    evidenceAt(
      counters,
      `over its whole life ${name} waited for a CPU ${(counters.queuedMs / Math.max(1, counters.runMs)).toFixed(1)} times as long as it ran`,
    ),
  ];
}

function isCrowdedOut({ cpu, ownPercent, othersPercent }: SystemPressure): boolean {
  return cpu.length > 0 && ownPercent < FED_PROCESS_PERCENT && othersPercent >= ownPercent * OTHERS_TO_OWN;
}

/** A wait with a short limit only overruns if the thread, or the one that it waits for, is not scheduled. */
function wantsCpu(suspect: Suspect): boolean {
  const { activity, thread } = suspect;
  if (activity.kind === "running" || thread.kernelState === "R") return thread.kernelState !== "D";
  return isTakingDump(thread) && lifetimeStarvation(suspect).length > 0;
}

export function cpuStarvation({ suspect, pressure, hang }: Facts): Finding | undefined {
  if (!suspect || !hang?.root) return undefined;
  const { progress, comparison, proof } = suspect.reading;
  const isMeasured = progress === "starved";
  const wasFed = comparison !== null && (runShare(comparison) ?? 0) >= FED_SHARE;
  if (!isMeasured && (wasFed || !isCrowdedOut(pressure) || !wantsCpu(suspect))) return undefined;
  const hog = pressure.cpu.length > 0 ? pressure.hog : null;
  return {
    cause: "cpu-starvation",
    confidence: isMeasured && hog ? "high" : "medium",
    summary: `${suspect.name} is not getting CPU${hog ? `: ${hog.name} had it (${hog.percent}% of a core)` : ""}. The code that it was running is incidental.`,
    evidence: [
      ...(isMeasured ? proof : []),
      ...(hog ? [hog.proof] : []),
      ...pressure.cpu,
      ...(isMeasured ? [] : lifetimeStarvation(suspect)),
    ],
    against: isMeasured ? pressure.spareCpu : comparison ? describeGain(comparison) : [],
    missing: hog ? [] : [COLLECT.load],
    nextSteps: [
      hog
        ? `Find why ${hog.name} used so much CPU, and lower its priority or cap it.`
        : "Find what ran instead, or what confined the thread to a few slow cores (its cgroup and nice value).",
      "Check for thermal throttling and offline cores.",
    ],
    identity: [hog?.name ?? ""],
  };
}

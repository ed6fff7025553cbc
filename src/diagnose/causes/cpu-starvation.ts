import { isTakingDump } from "../../android/threads.js";
import { SECOND } from "../../base/time.js";
import { sentences } from "../../base/wording.js";
import type { Thread } from "../../model/dump.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import { otherAnrs, starvedLifetime } from "../evidence/lifetime.js";
import type { Facts, Finding, Suspect } from "../facts.js";
import type { SystemPressure } from "../pressure.js";
import { describeGain, runShare, youngCallEvidence } from "../progress.js";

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

function starvation({ pressure, lateness }: Facts, name: string, proof: Evidence[], isMeasured: boolean): Finding {
  const hog = pressure.cpu.length > 0 ? pressure.hog : null;
  return {
    cause: "cpu-starvation",
    confidence: isMeasured && hog ? "high" : "medium",
    summary: `${name} is not getting CPU${hog ? `: ${hog.name} had it (${hog.percent}% of a core)` : ""}. The code that it was caught in is incidental.`,
    evidence: [...proof, ...(hog ? [hog.proof] : []), ...pressure.cpu, ...(lateness ? [lateness] : [])],
    against: pressure.spareCpu,
    needs: ["load"],
    nextSteps: [
      hog
        ? `Find why ${hog.name} used so much CPU, and lower its priority or cap it.`
        : "Find what ran instead, or what confined the thread to a few slow cores (its cgroup and nice value).",
      "Check for thermal throttling and offline cores.",
    ],
    identity: [hog?.name ?? ""],
  };
}

/** Wherever such a main thread was caught, even in a wait, it has spent the timeout in the run queue. */
export function starvedSinceStart(facts: Facts): Finding | undefined {
  const lifetime = starvedLifetime(facts);
  if (!lifetime?.explainsHang || facts.pressure.memory.length > 0) return undefined;
  const young = facts.hang?.graph.edgeOf(facts.hang.chain.nodes[0] as Thread)?.youngCall;
  const proof = [...lifetime.evidence, ...(young ? [youngCallEvidence("main", young)] : []), ...otherAnrs(facts)];
  const finding = starvation(facts, "main", proof, false);
  return { ...finding, summary: sentences(finding.summary, lifetime.says), restsOn: "victim" };
}

export function cpuStarvation(facts: Facts): Finding | undefined {
  const { suspect, pressure, hang } = facts;
  if (!suspect || !hang?.root) return undefined;
  const { progress, comparison, proof } = suspect.reading;
  if (progress === "starved") return starvation(facts, suspect.name, proof, true);
  const wasFed = comparison !== null && (runShare(comparison) ?? 0) >= FED_SHARE;
  if (wasFed || !isCrowdedOut(pressure) || !wantsCpu(suspect)) return undefined;
  return {
    ...starvation(facts, suspect.name, lifetimeStarvation(suspect), false),
    against: comparison ? describeGain(comparison) : [],
  };
}

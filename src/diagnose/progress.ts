import { activityOf } from "../android/activity.js";
import { isSameStack } from "../android/frames.js";
import { counterpartIn, isSameTask } from "../android/threads.js";
import { bestBy } from "../base/collections.js";
import { elapsed, type Instant, SECOND } from "../base/time.js";
import { count, cpuGained, duration, percent } from "../base/wording.js";
import type { Episode, Sample } from "../episodes/episode.js";
import type { NearbyLog } from "../graph/nearby-log.js";
import type { WaitGraph } from "../graph/wait-graph.js";
import type { Transaction } from "../model/binder.js";
import { type CpuCounters, hasStack, type ProcessDump, type Thread } from "../model/dump.js";
import { type Evidence, evidenceAt } from "../report/evidence.js";
import type { Progress } from "../report/incident.js";

/** Two samples of one thread, and what it gained between them. */
export interface Comparison {
  earlier: Thread;
  later: Thread;
  earlierTime: Instant | null;
  gapMs: number | null;
  runMs: number | null;
  queuedMs: number | null;
  slices: number | null;
}

export interface ProgressReading {
  progress: Progress;
  comparison: Comparison | null;
  proof: Evidence[];
}

const STARVED_QUEUE_SHARE = 0.5;
const STARVED_QUEUE_TO_RUN = 3;
const WORKING_RUN_SHARE = 0.1;
/** A thread parked in one call wakes only a few times, to be dumped. */
const WORKING_SLICES = 50;
const WORKING_RUN_MS = 100;
const USUAL_GAP_MS = 30 * SECOND;
const SHORTEST_USEFUL_GAP_MS = 2 * SECOND;
const LOGGED_STEPS = 3;
const LOGGED_WINDOW_MS = 60 * SECOND;
const LAST_STEP_WITHIN_MS = 25 * SECOND;

function difference(earlier: number | null | undefined, later: number | null | undefined): number | null {
  return typeof earlier === "number" && typeof later === "number" && later >= earlier ? later - earlier : null;
}

/** A kernel that keeps no schedstat still counts ticks; one that shows neither counts nothing. */
function countersOf({ counters }: Thread): CpuCounters | null {
  return counters && (counters.queuedMs !== null || counters.runMs > 0) ? counters : null;
}

function compare(earlier: Thread, later: Thread, earlierTime: Instant | null, gapMs: number | null): Comparison {
  const gained = (counter: "runMs" | "queuedMs" | "slices"): number | null =>
    difference(countersOf(earlier)?.[counter], countersOf(later)?.[counter]);
  return {
    earlier,
    later,
    earlierTime,
    gapMs,
    runMs: gained("runMs"),
    queuedMs: gained("queuedMs"),
    slices: gained("slices"),
  };
}

/** The most telling other sample of a thread. */
export function comparisonFor(thread: Thread, dump: ProcessDump, primary: Sample, episode: Episode): Comparison | null {
  const position = episode.samples.indexOf(primary);
  const comparisons = episode.samples.slice(Math.max(0, position - 4), position + 5).flatMap((sample) => {
    const otherDump =
      sample === primary
        ? undefined
        : [sample.dump, ...(sample.set?.dumps ?? [])].find((each) => each.pid === dump.pid && each.kind !== "channels");
    const other = otherDump && counterpartIn(otherDump, thread);
    if (
      !otherDump ||
      !other ||
      other === thread ||
      !hasStack(other) ||
      other.java.length > 0 !== thread.java.length > 0
    )
      return [];
    const gap = elapsed(otherDump.time, dump.time);
    if (gap !== null && Math.abs(gap) < SHORTEST_USEFUL_GAP_MS) return [];
    const isEarlier = episode.samples.indexOf(sample) < position;
    const comparison = isEarlier
      ? compare(other, thread, otherDump.time, gap)
      : compare(thread, other, dump.time, gap && -gap);
    return [{ comparison, role: sample.role }];
  });
  return (
    bestBy(comparisons, {
      hasCounters: ({ comparison }) => comparison.runMs !== null,
      isInSameTask: ({ comparison }) => isSameTask(comparison.earlier, comparison.later),
      isWatchdogs: ({ role }) => role === "early",
    })?.comparison ?? null
  );
}

export function runShare({ runMs, gapMs }: Comparison): number | null {
  return runMs === null ? null : runMs / (gapMs || USUAL_GAP_MS);
}

export function describeGain({ later, gapMs, runMs, queuedMs }: Comparison): Evidence[] {
  if (!later.counters || runMs === null) return [];
  const share = gapMs && queuedMs && queuedMs > gapMs / 10 ? ` (${percent(Math.min(1, queuedMs / gapMs))})` : "";
  const queued = queuedMs === null ? "" : ` and waited ${duration(queuedMs)} for a CPU${share}`;
  return [
    evidenceAt(
      later.counters,
      `${gapMs ? `in the ${duration(gapMs)} ` : ""}between two dumps ${later.name} ${cpuGained(runMs, queuedMs)}${queued}`,
    ),
  ];
}

function compared(comparison: Comparison): Omit<ProgressReading, "comparison"> {
  const { earlier, later, gapMs, runMs, queuedMs, slices } = comparison;
  const gain = describeGain(comparison);
  if (
    queuedMs !== null &&
    queuedMs >= (gapMs || USUAL_GAP_MS) * STARVED_QUEUE_SHARE &&
    queuedMs >= (runMs ?? 0) * STARVED_QUEUE_TO_RUN
  ) {
    return { progress: "starved", proof: gain };
  }
  if (!isSameTask(earlier, later)) return { progress: "unknown", proof: [] };
  const hasWorked =
    (runShare(comparison) ?? 0) >= WORKING_RUN_SHARE ||
    ((slices ?? 0) >= WORKING_SLICES && (runMs ?? 0) >= WORKING_RUN_MS);
  if (hasWorked) return { progress: "slow", proof: gain };
  const top = activityOf(earlier).proof;
  if (!isSameStack(earlier, later))
    return {
      progress: "slow",
      proof: [evidenceAt(top, `earlier ${later.name} was elsewhere in the same work, so it is moving`)],
    };
  if (runMs === null && activityOf(later).kind === "running") return { progress: "unknown", proof: [] };
  const same = `has the same stack in two samples${gapMs ? ` ${duration(gapMs)} apart` : ""}`;
  const flat =
    later.counters &&
    runMs !== null &&
    evidenceAt(later.counters, `${later.name} ${same}, and ${cpuGained(runMs, queuedMs)} between them`);
  return { progress: "stuck", proof: [flat || evidenceAt(top, `${later.name} ${same}`)] };
}

/** A thread that keeps logging new things is getting somewhere, though every sample may catch it in a like call. */
function loggedSteps(thread: Thread, dump: ProcessDump, episode: Episode, log: NearbyLog): Evidence[] {
  if (thread.sysTid === null || dump.pid !== episode.pid) return [];
  const lines = log.around(episode, {
    kind: "activity",
    pid: dump.pid,
    tid: thread.sysTid,
    beforeMs: LOGGED_WINDOW_MS,
    afterMs: 0,
  });
  const steps = new Set(lines.map(({ message }) => message.replace(/0x[0-9a-f]+|\d+/g, "")));
  const [first, last] = [lines[0], lines.at(-1)];
  if (!first || !last || steps.size < LOGGED_STEPS || (elapsed(last.time, episode.time) ?? 0) > LAST_STEP_WITHIN_MS)
    return [];
  const spanMs = elapsed(first.time, last.time) ?? 0;
  if (spanMs < LOGGED_WINDOW_MS / 4) return [];
  return [
    evidenceAt(
      last,
      `${thread.name} logged ${count(lines.length, "step")} in ${duration(spanMs)} of the hang, so its calls return`,
    ),
  ];
}

export function youngCallEvidence(name: string, call: Transaction): Evidence {
  return evidenceAt(
    call,
    `the call that ${name} is in was only ${duration(call.elapsedMs ?? 0)} old, so it is no stall`,
  );
}

export function progressOf(
  thread: Thread,
  graph: WaitGraph,
  primary: Sample,
  episode: Episode,
  log: NearbyLog,
): ProgressReading {
  const dump = graph.moment.dumpOf(thread);
  const young = graph.edgeOf(thread)?.youngCall;
  const comparison = comparisonFor(thread, dump, primary, episode);
  const reading = comparison ? compared(comparison) : { progress: "unknown" as const, proof: [] };
  const isFlat = reading.progress === "stuck" && comparison?.slices === 0;
  const steps =
    reading.progress === "starved" || isFlat
      ? []
      : [...(young ? [youngCallEvidence(thread.name, young)] : []), ...loggedSteps(thread, dump, episode, log)];
  if (steps.length === 0) return { ...reading, comparison };
  return { progress: "slow", comparison, proof: [...steps, ...(reading.progress === "slow" ? reading.proof : [])] };
}

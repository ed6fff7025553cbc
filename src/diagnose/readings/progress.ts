// Whether a thread is getting anywhere: by two samples of it, by the age of its call, and by what it logs.

import { activityOf } from "../../android/activity.js";
import { isSameStack } from "../../android/frames.js";
import { counterpartIn, isSameTask } from "../../android/threads.js";
import { bestBy } from "../../base/collections.js";
import { elapsed, type Instant, SECOND } from "../../base/time.js";
import type { Episode, Sample } from "../../episodes/episode.js";
import { wasClockSetBack } from "../../episodes/episode.js";
import type { HangEvidence } from "../../episodes/hang-evidence.js";
import type { WaitGraph } from "../../graph/wait-graph.js";
import { type CpuCounters, hasStack, type ProcessDump, type Thread, uptimeBetween } from "../../model/dump.js";
import type { Progress } from "../../report/incident.js";
import { type Ground, ground, type SamplePair, type Sign } from "../signs.js";

export interface TimedPair extends SamplePair {
  earlierTime: Instant | null;
}

export interface ProgressReading {
  progress: Progress;
  pair: TimedPair | null;
  /** For `progress`. */
  grounds: Ground[];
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
const SHORTEST_LOGGED_MS = 15 * SECOND;
const LAST_STEP_WITHIN_MS = 25 * SECOND;

function difference(earlier: number | null | undefined, later: number | null | undefined): number | null {
  return typeof earlier === "number" && typeof later === "number" && later >= earlier ? later - earlier : null;
}

/** A kernel that keeps no schedstat still counts ticks; one that shows neither counts nothing. */
function countersOf({ counters }: Thread): CpuCounters | null {
  return counters && (counters.queuedMs !== null || counters.runMs > 0) ? counters : null;
}

function compare(earlier: Thread, later: Thread, earlierTime: Instant | null, gapMs: number | null): TimedPair {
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

/** Unknown where the clock was set back during the hang. */
function wallGap(from: ProcessDump, to: ProcessDump, episode: Episode): number | null {
  return wasClockSetBack(episode) ? null : elapsed(from.time, to.time);
}

/** The most telling other sample of a thread. */
export function pairFor(thread: Thread, dump: ProcessDump, primary: Sample, episode: Episode): TimedPair | null {
  const position = episode.samples.indexOf(primary);
  const pairs = episode.samples.slice(Math.max(0, position - 4), position + 5).flatMap((sample) => {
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
    const gap = uptimeBetween(otherDump, dump) ?? wallGap(otherDump, dump, episode);
    if (gap !== null && Math.abs(gap) < SHORTEST_USEFUL_GAP_MS) return [];
    const isEarlier = episode.samples.indexOf(sample) < position;
    const pair = isEarlier
      ? compare(other, thread, otherDump.time, gap)
      : compare(thread, other, dump.time, gap && -gap);
    return [{ pair, role: sample.role }];
  });
  return (
    bestBy(pairs, {
      hasCounters: ({ pair }) => pair.runMs !== null,
      isInSameTask: ({ pair }) => isSameTask(pair.earlier, pair.later),
      isWatchdogs: ({ role }) => role === "early",
    })?.pair ?? null
  );
}

export function runShare({ runMs, gapMs }: SamplePair): number | null {
  return runMs === null ? null : runMs / (gapMs || USUAL_GAP_MS);
}

export function cpuGain(pair: SamplePair | null): Sign | undefined {
  const at = pair?.later.counters;
  return at && pair.runMs !== null ? { is: "cpu-gain", at, pair } : undefined;
}

function compared(pair: SamplePair): Omit<ProgressReading, "pair"> {
  const { earlier, later, gapMs, runMs, queuedMs, slices } = pair;
  const gain = ground("measured", cpuGain(pair));
  const leastQueuedMs = Math.max((gapMs || USUAL_GAP_MS) * STARVED_QUEUE_SHARE, (runMs ?? 0) * STARVED_QUEUE_TO_RUN);
  if (queuedMs !== null && queuedMs >= leastQueuedMs) return { progress: "starved", grounds: gain };
  if (!isSameTask(earlier, later)) return { progress: "unknown", grounds: [] };
  const hasWorked =
    (runShare(pair) ?? 0) >= WORKING_RUN_SHARE || ((slices ?? 0) >= WORKING_SLICES && (runMs ?? 0) >= WORKING_RUN_MS);
  if (hasWorked) return { progress: "slow", grounds: gain };
  const at = activityOf(earlier).proof;
  if (!isSameStack(earlier, later)) return { progress: "slow", grounds: ground("seen", { is: "moved", at, pair }) };
  if (later.counters && runMs !== null)
    return { progress: "stuck", grounds: ground("measured", { is: "same-stack", at: later.counters, pair }) };
  return activityOf(later).kind === "running"
    ? { progress: "unknown", grounds: [] }
    : { progress: "stuck", grounds: ground("seen", { is: "same-stack", at, pair }) };
}

/** A thread that keeps logging new things is getting somewhere, though every sample may catch it in a like call. */
function loggedSteps(thread: Thread, { pid }: ProcessDump, evidence: HangEvidence): Sign | undefined {
  if (thread.sysTid === null || pid !== evidence.episode.pid) return undefined;
  const lines = evidence
    .linesBefore("activity", { pid, tid: thread.sysTid })
    .filter((line) => evidence.span.timedOut.contains(evidence.offsetOf(line)));
  const steps = new Set(lines.map(({ message }) => message.replace(/0x[0-9a-f]+|\d+/g, "")));
  const at = lines.at(-1);
  const ms = elapsed(lines[0]?.time, at?.time) ?? 0;
  if (!at || steps.size < LOGGED_STEPS || ms < SHORTEST_LOGGED_MS) return undefined;
  const isOngoing = (evidence.offsetOf(at) ?? 0) >= -LAST_STEP_WITHIN_MS;
  return isOngoing ? { is: "logged-steps", at, thread, times: lines.length, ms } : undefined;
}

export function youngCall(thread: Thread, graph: WaitGraph): Sign | undefined {
  const at = graph.edgeOf(thread)?.youngCall;
  return at && { is: "young-call", at, thread, ms: at.elapsedMs ?? 0 };
}

export function progressOf(thread: Thread, graph: WaitGraph, primary: Sample, evidence: HangEvidence): ProgressReading {
  const dump = graph.moment.dumpOf(thread);
  const pair = pairFor(thread, dump, primary, evidence.episode);
  const sampled = pair ? compared(pair) : { progress: "unknown" as const, grounds: [] };
  const isFlat = sampled.progress === "stuck" && pair?.slices === 0;
  const steps =
    sampled.progress === "starved" || isFlat
      ? []
      : [...ground("measured", youngCall(thread, graph)), ...ground("stated", loggedSteps(thread, dump, evidence))];
  if (steps.length === 0) return { ...sampled, pair };
  return { progress: "slow", pair, grounds: [...steps, ...(sampled.progress === "slow" ? sampled.grounds : [])] };
}

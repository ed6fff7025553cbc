import { activityOf } from "../android/activity.js";
import { tellingLines, whereIs } from "../android/frames.js";
import { type Episode, isWatchdogKind } from "../episodes/episode.js";
import type { EventIndex } from "../episodes/event-index.js";
import type { Staging } from "../graph/staging.js";
import { allFrames, hasStack, type Thread } from "../model/dump.js";
import type { SystemLoad } from "../model/load.js";
import type { ChainLink, Incident, Load, Root } from "../model/report.js";
import { formatInstant } from "../model/time.js";
import { baseName } from "../model/wording.js";
import { replayEpisode } from "../watchdog/replay.js";
import type { WatchdogOverrides } from "../watchdog/settings.js";
import { findCause } from "./causes/index.js";
import type { Facts, Suspect } from "./facts.js";
import { linksOf } from "./links.js";
import { comparisonFor, motionOf } from "./motion.js";
import { readPressure } from "./pressure.js";
import { signatureOf } from "./signature.js";
import { timelineOf } from "./timeline.js";
import { followTrail, type Trail } from "./trail.js";
import { verdictOf } from "./verdict.js";

export interface Workbench {
  events: EventIndex;
  staging: Staging;
  overrides: WatchdogOverrides;
  descriptors: Facts["descriptors"];
  /** The bugreport's, for episodes whose own files name no build. */
  fingerprint: string | null;
}

/** An incident with what it was worked out from, for the outputs that need more than the report. */
export interface Diagnosis {
  incident: Incident;
  episode: Episode;
  trail: Trail | undefined;
}

const MOST_CHARTED_PROCESSES = 8;

function suspectOf(trail: Trail | undefined, episode: Episode, events: EventIndex): Suspect | undefined {
  // Without a stack there is no root, yet a wait channel may still name the cause.
  if (!trail || (!trail.root && hasStack(trail.end))) return undefined;
  const { end: thread, graph, chain, sample } = trail;
  const dump = graph.scene.dumpOf(thread);
  const isElsewhere = dump !== graph.scene.dumpOf(chain.nodes[0] as Thread);
  const name = hasStack(thread) ? thread.name : "The main thread";
  return {
    thread,
    name: isElsewhere ? `${name} of ${baseName(dump.name ?? `pid ${dump.pid}`)}` : name,
    where: whereIs(thread),
    activity: activityOf(thread),
    motion: motionOf(thread, dump, sample, episode, events),
    isVictim: chain.nodes.length === 1,
  };
}

function rootOf(trail: Trail | undefined): Root | null {
  if (!trail?.root) return null;
  const { pid, name } = trail.graph.scene.dumpOf(trail.root);
  return {
    pid,
    process: name,
    thread: trail.root.name,
    frames: allFrames(trail.root).map((frame) => frame.printed),
    telling: tellingLines(trail.root),
  };
}

function chainOf(trail: Trail | undefined, episode: Episode): ChainLink[] {
  if (!trail) return [];
  const { chain, graph, sample } = trail;
  return linksOf(chain, graph, graph.queuedBehind(chain), (thread) =>
    comparisonFor(thread, graph.scene.dumpOf(thread), sample, episode),
  );
}

function loadOf(load: SystemLoad | null): Load | null {
  if (!load) return null;
  return {
    average: load.average?.oneMinute ?? null,
    totalPercent: load.total?.percent ?? null,
    iowaitPercent: load.total?.iowait ?? null,
    processes: load.processes
      .slice(0, MOST_CHARTED_PROCESSES)
      .map(({ pid, name, percent }) => ({ pid, name, percent })),
    pressure: load.pressure.map(({ resource, scope, avg10 }) => ({ resource, scope, avg10 })),
  };
}

export function diagnoseEpisode(episode: Episode, bench: Workbench): Diagnosis {
  const { events, staging, overrides, descriptors } = bench;
  episode.fingerprint ??= bench.fingerprint;
  const replayed = isWatchdogKind(episode.kind) ? replayEpisode(episode, events, overrides) : undefined;
  const heads = replayed?.heads ?? [];
  const followed = followTrail(episode, heads, staging, events);
  const suspect = suspectOf(followed, episode, events);
  const rootPid = followed ? followed.graph.scene.dumpOf(followed.end).pid : episode.pid;
  const facts: Facts = {
    episode,
    events,
    heads,
    descriptors,
    trail: followed,
    suspect,
    pressure: readPressure(episode.load, rootPid),
  };
  const finding = findCause(facts);
  // A descriptor kill has no victim, whatever its dump caught the threads doing.
  const trail = finding.cause === "fd-leak" ? undefined : followed;
  const incident: Incident = {
    kind: episode.kind,
    process: { pid: episode.pid, name: episode.name },
    time: formatInstant(episode.time),
    build: episode.fingerprint,
    subject: episode.subject?.value ?? null,
    outcome: episode.outcome,
    checkers: replayed?.checkers ?? [],
    replay: replayed?.replay ?? null,
    chain: chainOf(trail, episode),
    cycle: trail !== undefined && trail.chain.cycleStart !== null,
    root: rootOf(trail),
    ...verdictOf(finding, { ...facts, trail, suspect: trail && suspect }, replayed?.replay.verdict === "contradicted"),
    timeline: timelineOf(
      episode,
      events,
      replayed?.origin ?? null,
      staging.failedTransactions(trail?.sample.set ?? null),
    ),
    load: loadOf(episode.load),
    signature: signatureOf(finding, trail),
  };
  return { incident, episode, trail };
}

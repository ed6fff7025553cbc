import { activityOf } from "../android/activity.js";
import { tellingEntries, whereIs } from "../android/frames.js";
import { formatInstant } from "../base/time.js";
import { baseName } from "../base/wording.js";
import { type Episode, isWatchdogKind } from "../episodes/episode.js";
import type { EventIndex } from "../episodes/event-index.js";
import type { SampleGraphs } from "../graph/sample-graphs.js";
import { allFrames, hasStack, type Thread } from "../model/dump.js";
import { formatEntry } from "../model/format-stack.js";
import type { SystemLoad } from "../model/load.js";
import type { ChainLink, Incident, Load, Root } from "../report/incident.js";
import { stackLinesOf } from "../report/stack-line.js";
import { replayEpisode } from "../watchdog/replay.js";
import type { WatchdogOverrides } from "../watchdog/settings.js";
import { findCause } from "./causes/index.js";
import { conclusionOf } from "./conclusion.js";
import type { Facts, Suspect } from "./facts.js";
import { followHang, type HangChain } from "./hang-chain.js";
import { linksOf } from "./links.js";
import { readPressure } from "./pressure.js";
import { comparisonFor, progressOf } from "./progress.js";
import { signaturesOf } from "./signature/signatures.js";
import { timelineOf } from "./timeline.js";

export interface DiagnosisContext {
  events: EventIndex;
  graphs: SampleGraphs;
  overrides: WatchdogOverrides;
  descriptors: Facts["descriptors"];
  /** The bugreport's, for episodes whose own files name no build. */
  fingerprint: string | null;
}

/** An incident with what it was worked out from, for the outputs that need more than the report. */
export interface Diagnosis {
  incident: Incident;
  episode: Episode;
  hang: HangChain | undefined;
}

const MOST_CHARTED_PROCESSES = 8;

function suspectOf(hang: HangChain | undefined, episode: Episode, events: EventIndex): Suspect | undefined {
  // Without a stack there is no root, yet a wait channel may still name the cause.
  if (!hang || (!hang.root && hasStack(hang.end))) return undefined;
  const { end: thread, graph, chain, sample } = hang;
  const dump = graph.moment.dumpOf(thread);
  const isElsewhere = dump !== graph.moment.dumpOf(chain.nodes[0] as Thread);
  const name = hasStack(thread) ? thread.name : "The main thread";
  return {
    thread,
    name: isElsewhere ? `${name} of ${baseName(dump.name ?? `pid ${dump.pid}`)}` : name,
    where: whereIs(thread),
    activity: activityOf(thread),
    reading: progressOf(thread, dump, sample, episode, events),
    isVictim: chain.nodes.length === 1,
  };
}

function rootOf(hang: HangChain | undefined): Root | null {
  if (!hang?.root) return null;
  const { pid, name } = hang.graph.moment.dumpOf(hang.root);
  const telling = tellingEntries(hang.root);
  return {
    pid,
    process: name,
    thread: hang.root.name,
    frames: allFrames(hang.root).map(formatEntry),
    telling: telling.map(formatEntry),
    tellingLines: stackLinesOf(telling),
  };
}

function chainOf(hang: HangChain | undefined, episode: Episode): ChainLink[] {
  if (!hang) return [];
  const { chain, graph, sample } = hang;
  return linksOf(chain, graph, graph.queuedBehind(chain), (thread) =>
    comparisonFor(thread, graph.moment.dumpOf(thread), sample, episode),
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

export function diagnoseEpisode(found: Episode, context: DiagnosisContext): Diagnosis {
  const { events, graphs, overrides, descriptors } = context;
  const episode = { ...found, fingerprint: found.fingerprint ?? context.fingerprint };
  const replayed = isWatchdogKind(episode.kind) ? replayEpisode(episode, events, overrides) : undefined;
  const heads = replayed?.heads ?? [];
  const followed = followHang(episode, heads, graphs, events);
  const suspect = suspectOf(followed, episode, events);
  const rootPid = followed ? followed.graph.moment.dumpOf(followed.end).pid : episode.pid;
  const facts: Facts = {
    episode,
    events,
    heads,
    descriptors,
    hang: followed,
    suspect,
    pressure: readPressure(episode.load, rootPid),
  };
  const finding = findCause(facts);
  // A descriptor kill has no victim, whatever its dump caught the threads doing.
  const hang = finding.cause === "fd-leak" ? undefined : followed;
  const incident: Incident = {
    kind: episode.kind,
    process: { pid: episode.pid, name: episode.name },
    time: formatInstant(episode.time),
    build: episode.fingerprint,
    subject: episode.subject?.value ?? null,
    outcome: episode.outcome,
    checkers: replayed?.checkers ?? [],
    replay: replayed?.replay ?? null,
    chain: chainOf(hang, episode),
    cycle: hang !== undefined && hang.chain.cycleStart !== null,
    root: rootOf(hang),
    ...conclusionOf(finding, { ...facts, hang, suspect: hang && suspect }, replayed?.replay.verdict === "contradicted"),
    timeline: timelineOf(
      episode,
      events,
      replayed?.origin ?? null,
      graphs.failedTransactions(hang?.sample.set ?? null),
    ),
    load: loadOf(episode.load),
    ...signaturesOf(finding, { ...facts, hang }),
  };
  return { incident, episode, hang };
}

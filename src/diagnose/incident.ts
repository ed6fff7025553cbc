import { activityOf } from "../android/activity.js";
import { tellingEntries } from "../android/frames.js";
import { processNameOf } from "../android/threads.js";
import { isPresent } from "../base/collections.js";
import { formatInstant } from "../base/time.js";
import { type Episode, isWatchdogKind } from "../episodes/episode.js";
import type { EventIndex } from "../episodes/event-index.js";
import type { WatchdogOverrides } from "../episodes/watchdog-timeout.js";
import type { NearbyLog } from "../graph/nearby-log.js";
import type { Capture } from "../model/capture.js";
import { allFrames, hasStack } from "../model/dump.js";
import { formatEntry } from "../model/format-stack.js";
import type { SystemLoad } from "../model/load.js";
import { evidenceAt } from "../report/evidence.js";
import type { ChainLink, Incident, Load, Root } from "../report/incident.js";
import { stackLinesOf } from "../report/stack-line.js";
import { replayEpisode } from "../watchdog/replay.js";
import { findCause } from "./causes/index.js";
import { conclusionOf } from "./conclusion.js";
import { describe } from "./describe.js";
import type { RemarkIndex } from "./evidence/remark-index.js";
import type { Facts, Suspect } from "./facts.js";
import { type ChainContext, followHang, type HangChain, victimAlone } from "./hang-chain.js";
import { linksOf } from "./links.js";
import { readPressure } from "./pressure.js";
import { comparisonFor, progressOf } from "./progress.js";
import { signaturesOf } from "./signature/signatures.js";
import { timelineOf } from "./timeline.js";

export interface DiagnosisContext extends ChainContext {
  capture: Capture;
  events: EventIndex;
  remarks: RemarkIndex;
  overrides: WatchdogOverrides;
}

/** An incident with what it was worked out from, for the outputs that need more than the report. */
export interface Diagnosis {
  incident: Incident;
  episode: Episode;
  hang: HangChain | undefined;
}

const MOST_CHARTED_PROCESSES = 8;

function suspectOf(hang: HangChain | undefined, episode: Episode, log: NearbyLog): Suspect | undefined {
  // Without a stack there is no root, yet a wait channel may still name the cause.
  if (!hang || (!hang.root && (hasStack(hang.end) || activityOf(hang.end).kind === "monitor"))) return undefined;
  const { end, graph, chain, sample } = hang;
  return {
    ...describe(end, hang),
    reading: progressOf(end, graph, sample, episode, log),
    isVictim: chain.nodes.length === 1,
  };
}

function rootOf(hang: HangChain | undefined): Root | null {
  if (!hang?.root) return null;
  const { dump, activity, known } = describe(hang.root, hang);
  const telling = tellingEntries(hang.root, [activity.proof, known?.frame].filter(isPresent));
  return {
    pid: dump.pid,
    process: processNameOf(dump),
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
  const { capture, events, graphs, overrides, log, remarks } = context;
  const fingerprint = found.fingerprint ?? capture.bugreports.find((report) => report.fingerprint)?.fingerprint ?? null;
  const episode = { ...found, fingerprint };
  const replayed = isWatchdogKind(episode.kind) ? replayEpisode(episode, events, overrides) : undefined;
  const heads = replayed?.heads ?? [];
  const late = replayed?.replay.lateness;
  const factsOf = (hang: HangChain | undefined): Facts => ({
    capture,
    episode,
    log,
    remarks,
    heads,
    monitors:
      replayed?.checkers.flatMap(({ thread, monitor }) => (monitor && heads.includes(thread) ? [monitor] : [])) ?? [],
    lateness: late ? evidenceAt(late, late.says) : null,
    hang,
    suspect: suspectOf(hang, episode, log),
    pressure: readPressure(episode.load, hang ? hang.graph.moment.dumpOf(hang.end).pid : episode.pid),
  });
  const followed = factsOf(followHang(episode, heads, context));
  const finding = findCause(followed);
  // A descriptor kill has no victim, whatever its dump caught the threads doing.
  const facts =
    finding.cause === "fd-leak"
      ? factsOf(undefined)
      : finding.restsOn === "victim" && followed.hang
        ? factsOf(victimAlone(followed.hang))
        : followed;
  const { hang } = facts;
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
    ...conclusionOf(finding, facts, replayed?.replay.verdict === "contradicted"),
    timeline: timelineOf(
      episode,
      events,
      replayed?.origin ?? null,
      graphs.failedTransactions(hang?.sample.set ?? null),
    ),
    load: loadOf(episode.load),
    ...signaturesOf(finding, facts),
  };
  return { incident, episode, hang };
}

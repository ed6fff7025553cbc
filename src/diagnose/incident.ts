import { activityOf } from "../android/activity.js";
import { tellingEntries } from "../android/frames.js";
import { processNameOf } from "../android/threads.js";
import { isPresent } from "../base/collections.js";
import { elapsed, formatInstant, TimeSpan } from "../base/time.js";
import { type Episode, isWatchdogKind } from "../episodes/episode.js";
import { type CaptureEvidence, HangEvidence } from "../episodes/hang-evidence.js";
import type { WatchdogOverrides } from "../episodes/watchdog-timeout.js";
import { allFrames, hasStack } from "../model/dump.js";
import { formatEntry } from "../model/format-stack.js";
import type { SystemLoad } from "../model/load.js";
import { evidenceAt } from "../report/evidence.js";
import type { ChainLink, Confidence, Incident, Load, Root } from "../report/incident.js";
import { stackLinesOf } from "../report/stack-line.js";
import { type Step, textsOf } from "../report/step.js";
import { type Replayed, replayEpisode } from "../watchdog/replay.js";
import { followHang } from "./blamed-sample.js";
import type { ChainEnd, Facts } from "./facts.js";
import type { Finding } from "./finding.js";
import { type ChainContext, chainUnder, confidenceIn, type HangChain, victimAlone, wholeChain } from "./hang-chain.js";
import { linksOf } from "./links.js";
import { readDevice } from "./readings/device.js";
import { phaseOf } from "./readings/phase.js";
import { pairFor, progressOf } from "./readings/progress.js";
import { findingsOf } from "./rules/index.js";
import { signaturesOf } from "./signature/signatures.js";
import { timelineOf } from "./timeline.js";
import { weigh } from "./weigh.js";
import { conclusionOf } from "./words/conclusion.js";

export interface DiagnosisContext extends ChainContext {
  evidence: CaptureEvidence;
  overrides: WatchdogOverrides;
}

/** An incident with what it was worked out from, for the outputs that need more than the report. */
export interface Diagnosis extends Facts {
  incident: Incident;
  /** All that were weighed. */
  findings: Finding[];
  /** The incident's next steps, with what each is for. */
  steps: Step[];
  /** The hang from its earliest onset, which for the Watchdog may be a whole round before the timeout starts. */
  sinceOnset: TimeSpan;
}

const MOST_CHARTED_PROCESSES = 8;

function endOf(hang: HangChain | undefined, evidence: HangEvidence): ChainEnd | undefined {
  // Without a stack there is no root, yet a wait channel may still name the cause.
  if (!hang || (!hang.root && (hasStack(hang.end) || activityOf(hang.end).kind === "monitor"))) return undefined;
  const { end: thread, graph, chain, sample } = hang;
  return {
    thread,
    dump: graph.moment.dumpOf(thread),
    isVictim: chain.nodes.length === 1,
    ...graph.moment.readingOf(thread),
    ...progressOf(thread, graph, sample, evidence),
  };
}

function rootOf(hang: HangChain | undefined): Root | null {
  if (!hang?.root) return null;
  const dump = hang.graph.moment.dumpOf(hang.root);
  const { activity, known, library, api, caller } = hang.graph.moment.readingOf(hang.root);
  const telling = tellingEntries(
    hang.root,
    [activity.proof, known?.frame, library?.frame, api?.frame, caller?.frame].filter(isPresent),
  );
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
  const { graph, sample } = hang;
  const chain = wholeChain(hang);
  return linksOf(chain, graph, graph.queuedBehind(chain), (thread) =>
    pairFor(thread, graph.moment.dumpOf(thread), sample, episode),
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

/** The chain that the report shows. */
function shownChain({ claim, restsOn }: Finding, hang: HangChain | undefined): HangChain | undefined {
  // A descriptor kill has no victim, whatever its dump caught the threads doing.
  if (!hang || claim.is === "descriptors") return undefined;
  if (restsOn === "victim") return victimAlone(hang);
  // A thread that logged a wait for a lock was not where the hang began, though its stack shows no wait.
  return claim.is === "logged-contention" ? { ...hang, root: null } : hang;
}

function factsOf(evidence: HangEvidence, replayed: Replayed | undefined, hang: HangChain | undefined): Facts {
  const { episode, whole } = evidence;
  const { heads = [], checkers = [], replay } = replayed ?? {};
  const late = replay?.lateness;
  const pid = hang ? hang.graph.moment.dumpOf(hang.end).pid : episode.pid;
  return {
    capture: whole.capture,
    episode,
    evidence,
    heads,
    monitors: checkers.flatMap(({ thread, monitor }) => (monitor && heads.includes(thread) ? [monitor] : [])),
    hang,
    end: endOf(hang, evidence),
    device: readDevice(evidence, pid, late ? evidenceAt(late, late.says) : null),
  };
}

export function diagnoseEpisode(found: Episode, context: DiagnosisContext): Diagnosis {
  const { capture, events } = context.evidence;
  const fingerprint = found.fingerprint ?? capture.bugreports.find((report) => report.fingerprint)?.fingerprint ?? null;
  const episode = { ...found, fingerprint };
  const evidence = new HangEvidence(episode, context.evidence);
  const replayed = isWatchdogKind(episode.kind) ? replayEpisode(episode, events, context.overrides) : undefined;
  const stuck = (replayed?.heads ?? []).map((thread) => ({
    thread,
    monitor: replayed?.checkers.find((checker) => checker.thread === thread)?.monitor ?? null,
  }));
  const followed = factsOf(evidence, replayed, followHang(evidence, stuck, context));

  const findings = findingsOf(followed);
  const weighing = weigh(findings, (finding): Confidence => {
    const under = finding.claim.is === "descriptors" ? undefined : chainUnder(finding, followed.hang);
    const most = under ? confidenceIn(under) : "high";
    return most === "high" && replayed?.replay.verdict === "contradicted" ? "medium" : most;
  });
  const { winner, confidence, runnerUp } = weighing;
  const hang = shownChain(winner, followed.hang);
  const facts = hang === followed.hang ? followed : factsOf(evidence, replayed, hang);
  const { steps, ...conclusion } = conclusionOf(weighing, facts);
  const phase = phaseOf(facts);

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
    progress: hang?.cleared ? "cleared" : (facts.end?.progress ?? "unknown"),
    cause: winner.cause,
    confidence,
    ...(runnerUp && { runnerUp: runnerUp.cause }),
    ...(phase && { phase }),
    ...conclusion,
    nextSteps: textsOf(steps),
    timeline: timelineOf(
      evidence,
      replayed?.origin ?? null,
      context.graphs.failedTransactions(hang?.sample.set ?? null),
    ),
    load: loadOf(episode.load),
    ...signaturesOf(winner, facts),
  };
  const { fromMs, toMs } = evidence.span.during;
  const onsetMs = elapsed(episode.time, replayed?.earliestOnset) ?? 0;
  return { ...facts, incident, findings, steps, sinceOnset: new TimeSpan(Math.min(fromMs, onsetMs), toMs) };
}

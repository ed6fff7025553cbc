import { compareText, groupBy, maxBy, uniqueBy } from "../base/collections.js";
import { HangdogError } from "../base/errors.js";
import { msOf } from "../base/time.js";
import type { DumpIndex } from "../episodes/dump-index.js";
import { dumpOfPid, type Episode } from "../episodes/episode.js";
import { findEpisodes } from "../episodes/find.js";
import { sampleOf, snapshotOf } from "../episodes/snapshots.js";
import type { WatchdogOverrides } from "../episodes/watchdog-timeout.js";
import { SampleGraphs } from "../graph/sample-graphs.js";
import type { Capture } from "../model/capture.js";
import type { Thread } from "../model/dump.js";
import { type Incident, showsNoHang } from "../report/incident.js";
import { type Report, SCHEMA_VERSION } from "../report/report.js";
import { type Cycle, cycleKey, deadlockOf, disproofOf } from "./deadlocks.js";
import { type Diagnosis, type DiagnosisContext, diagnoseEpisode } from "./incident.js";
import { hintsOfOtherHangs, mixedCaptures, parsedCounts } from "./notes.js";
import { stalledBoot } from "./stalled-boot.js";

export interface DiagnoseOptions extends WatchdogOverrides {
  /** Report only on this process, even if only a routine dump shows it. */
  pid?: number;
}

export interface Analysis {
  report: Report;
  capture: Capture;
  /** In the order of `report.incidents`. */
  diagnoses: Diagnosis[];
  cycles: Cycle[];
}

function cycleIn({ hang }: Diagnosis): Cycle[] {
  if (!hang || hang.chain.cycleStart === null) return [];
  return [{ members: hang.chain.nodes.slice(hang.chain.cycleStart), graph: hang.graph, set: hang.sample.set }];
}

function cyclesInDumps(capture: Capture, graphs: SampleGraphs, dumps: DumpIndex): Cycle[] {
  const cycles = capture.traceSets.flatMap((set) => {
    const graph = graphs.graphOfSet(set);
    return graph.cycles().map((members) => ({ members, graph, set }));
  });
  return cycles.filter((cycle) => !disproofOf(cycle, dumps));
}

/** The snapshot starts at a main thread if the cycle has one, as that is the thread that a user misses. */
function snapshotOfCycle({ members, graph, set }: Cycle): Episode[] {
  const focus = maxBy(members, (thread) => Number(thread.name === "main") - thread.header.line / 1e9) as Thread;
  return set ? [{ ...snapshotOf([sampleOf(set, graph.moment.dumpOf(focus))]), focus }] : [];
}

function concerns({ process, chain }: Incident, pid: number): boolean {
  return process.pid === pid || chain.some((link) => link.inCycle && link.pid === pid);
}

function aboutPid(
  diagnoses: readonly Diagnosis[],
  pid: number,
  capture: Capture,
  context: DiagnosisContext,
): Diagnosis[] {
  const own = diagnoses.filter(({ incident }) => concerns(incident, pid));
  if (own.length > 0) return own;
  const set = capture.traceSets.findLast((each) => dumpOfPid(each, pid));
  const dump = set && dumpOfPid(set, pid);
  if (!set || !dump) throw new HangdogError(`pid ${pid}: the input has no incident and no dump of this process`);
  return [diagnoseEpisode(snapshotOf([sampleOf(set, dump)]), context)];
}

/** A snapshot says nothing beside another incident if it shows no hang in that one's dumps, or is where that one's chain leads. */
function withoutEmptySnapshots(diagnoses: readonly Diagnosis[]): Diagnosis[] {
  const bySet = groupBy(diagnoses, ({ episode }) => episode.sets.at(-1));
  const accompanying = new Set(
    diagnoses.flatMap(({ episode }) => (episode.kind === "snapshot" ? [] : episode.companions)),
  );
  const reached = new Set(
    diagnoses.flatMap(
      ({ hang }) =>
        hang?.chain.nodes
          .map((thread) => hang.graph.moment.dumpOf(thread))
          .filter((dump) => dump !== hang.sample.dump && hang.chain.cycleStart === null) ?? [],
    ),
  );
  return diagnoses.filter(({ incident, episode, hang }) => {
    const set = episode.sets.at(-1);
    if (!showsNoHang(incident))
      return !(incident.kind === "snapshot" && hang && !incident.cycle && reached.has(hang.sample.dump));
    return bySet.get(set)?.length === 1 && !(set && accompanying.has(set)) && !(hang && reached.has(hang.sample.dump));
  });
}

function inTimeOrder(a: Diagnosis, b: Diagnosis): number {
  const [first, second] = [a.episode, b.episode];
  return compareText(first.time?.clock ?? "", second.time?.clock ?? "") || msOf(first) - msOf(second);
}

export function diagnose(capture: Capture, options: DiagnoseOptions = {}): Analysis {
  const { episodes, evidence, dumps } = findEpisodes(capture, options);
  const context: DiagnosisContext = { evidence, dumps, graphs: new SampleGraphs(capture), overrides: options };
  const triggered = episodes.map((episode) => diagnoseEpisode(episode, context));
  const explained = uniqueBy(triggered.flatMap(cycleIn), cycleKey);
  // A paste gets its pid only from the hang that it joins, so its cycle is known again by its threads.
  const members = new Set(explained.flatMap((cycle) => cycle.members));
  const others = cyclesInDumps(capture, context.graphs, dumps).filter(
    (cycle) => !cycle.members.some((each) => members.has(each)),
  );
  const cycles = uniqueBy([...explained, ...others], cycleKey);
  const unexplained = cycles
    .slice(explained.length)
    .flatMap(snapshotOfCycle)
    .map((episode) => diagnoseEpisode(episode, context));
  const all = withoutEmptySnapshots([...triggered, ...unexplained]).sort(inTimeOrder);
  const { pid } = options;
  const diagnoses = pid === undefined ? all : aboutPid(all, pid, capture, context);
  const report: Report = {
    schemaVersion: SCHEMA_VERSION,
    parsed: parsedCounts(capture),
    incidents: diagnoses.map(({ incident }) => incident),
    deadlocks: cycles
      .map(deadlockOf)
      .filter(({ members }) => pid === undefined || members.some((member) => member.pid === pid)),
    sources: capture.sources,
    warnings: [
      ...mixedCaptures(capture),
      ...capture.warnings,
      ...hintsOfOtherHangs(capture, [...all, ...diagnoses]),
      ...stalledBoot(evidence, all),
    ],
  };
  return { report, capture, diagnoses, cycles };
}

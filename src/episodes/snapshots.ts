import { isSystemServer, SYSTEM_SERVER } from "../android/threads.js";
import { groupBy } from "../base/collections.js";
import { elapsed, MINUTE } from "../base/time.js";
import type { ProcessDump, TraceSet } from "../model/dump.js";
import { areOfTwoAnrs } from "./anr-dumps.js";
import { type Episode, newEpisode, type Sample, subjectDump } from "./episode.js";
import { runsOf } from "./runs.js";

/** Dumps of one process this close together are taken as samples of one hang. */
const SAME_HANG_MS = 5 * MINUTE;
export function snapshotOf(samples: readonly [Sample, ...Sample[]]): Episode {
  const { dump } = samples.at(-1) as Sample;
  return newEpisode("snapshot", {
    pid: dump.pid,
    name: dump.name ?? (isSystemServer(dump) ? SYSTEM_SERVER : null),
    time: dump.time,
    samples: samples.map((sample, index) => ({ ...sample, role: index === samples.length - 1 ? "final" : "early" })),
    sets: samples.flatMap((sample) => sample.set ?? []),
  });
}

export function sampleOf(set: TraceSet, dump: ProcessDump): Sample {
  return { set, dump, role: "final" };
}

function isSameHang(last: Sample, next: Sample): boolean {
  if (last.set && next.set && areOfTwoAnrs(last.set, next.set)) return false;
  return (elapsed(last.dump.time, next.dump.time) ?? 0) <= SAME_HANG_MS;
}

/** One snapshot for each process that bare dumps are about. */
export function snapshotEpisodes(sets: readonly TraceSet[]): Episode[] {
  const samples = sets.flatMap((set) => {
    const dump = subjectDump(set);
    return dump && dump.threads.length > 0 ? [sampleOf(set, dump)] : [];
  });
  const byProcess = groupBy(samples, ({ dump }) => `${dump.pid ?? dump.span.file} ${dump.name}`);
  const inTimeOrder = (a: Sample, b: Sample): number => elapsed(b.dump.time, a.dump.time) ?? 0;
  return [...byProcess.values()].flatMap((own) => runsOf(own.sort(inTimeOrder), isSameHang)).map(snapshotOf);
}

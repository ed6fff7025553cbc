import { isSystemServer, SYSTEM_SERVER } from "../android/threads.js";
import { groupBy } from "../base/collections.js";
import { elapsed, MINUTE } from "../base/time.js";
import type { ProcessDump, TraceSet } from "../model/dump.js";
import { type Episode, newEpisode, type Sample, subjectDump } from "./episode.js";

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

/** One snapshot for each process that bare dumps are about. */
export function snapshotEpisodes(sets: readonly TraceSet[]): Episode[] {
  const samples = sets.flatMap((set) => {
    const dump = subjectDump(set);
    return dump && dump.threads.length > 0 ? [sampleOf(set, dump)] : [];
  });
  const runs: [Sample, ...Sample[]][] = [];
  for (const own of groupBy(samples, ({ dump }) => `${dump.pid ?? dump.span.file} ${dump.name}`).values()) {
    own.sort((a, b) => elapsed(b.dump.time, a.dump.time) ?? 0);
    for (const [index, sample] of own.entries()) {
      const isSameHang = index > 0 && (elapsed(own[index - 1]?.dump.time, sample.dump.time) ?? 0) <= SAME_HANG_MS;
      if (isSameHang) runs.at(-1)?.push(sample);
      else runs.push([sample]);
    }
  }
  return runs.map(snapshotOf);
}

// The Watchdog runs sysrq at each OVERDUE, just before its kill line. That joins the kernel's clock to the log's.

import { groupBy, isPresent, uniqueBy } from "../base/collections.js";
import { elapsed, type Instant, msOf, shifted } from "../base/time.js";
import type { Capture } from "../model/capture.js";
import type { Episode } from "./episode.js";

/** Where a boot has as many banners as OVERDUE hangs, they go together in order. */
function bannersOf(watchdogs: readonly Episode[], { events }: Capture): Map<Episode, Instant | null> {
  const banners = events.filter(({ kind, time }) => kind === "blocked-state" && time?.clock === "uptime");
  const overdue = watchdogs.filter(({ kind }) => kind === "watchdog").sort((a, b) => msOf(a) - msOf(b));
  const byBoot = groupBy(overdue, (hang) => hang.events.some(({ previousBoot }) => previousBoot));
  return new Map(
    [...byBoot].flatMap(([isPrevious, hangs]) => {
      const ofBoot = banners.filter(({ previousBoot = false }) => previousBoot === isPrevious);
      const own = uniqueBy(ofBoot, msOf).sort((a, b) => msOf(a) - msOf(b));
      return own.length === hangs.length ? hangs.map((hang, index) => [hang, own[index]?.time ?? null] as const) : [];
    }),
  );
}

/** A sysrq stack that a thread of the hang was given is surer than a banner. */
export function attachKernelTimes(watchdogs: readonly Episode[], capture: Capture): void {
  const byFrames = new Map(capture.kernelTasks.filter(({ isHung }) => !isHung).map((task) => [task.frames, task]));
  const banners = bannersOf(watchdogs, capture);
  for (const episode of watchdogs) {
    const samples = byFrames.size > 0 ? episode.samples : [];
    const threads = samples.flatMap(({ role, dump }) => (role === "final" || role === "log" ? dump.threads : []));
    const sysrq = threads.map(({ kernel }) => byFrames.get(kernel)?.time).find(isPresent) ?? banners.get(episode);
    const kill = episode.events.find(({ kind }) => kind === "kill");
    episode.kernelTime = sysrq ? shifted(sysrq, elapsed(kill?.time, episode.time) ?? 0) : null;
  }
}

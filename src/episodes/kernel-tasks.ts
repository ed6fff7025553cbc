import { lazy } from "../base/collections.js";
import type { Capture } from "../model/capture.js";
import type { KernelTask } from "../model/dump.js";
import { KernelMoments } from "../passes/kernel-moments.js";
import type { Episode } from "./episode.js";
import { clocksOf } from "./event-index.js";

/** Tells whether a task that the kernel printed is of the moment of a hang. Make it once for a capture. */
export function kernelTaskFilter(capture: Capture): (task: KernelTask, episode: Episode) => boolean {
  const moments = lazy(() => new KernelMoments(capture));
  return (task, episode) => moments().mayShow(task, { pid: episode.pid, times: clocksOf(episode) });
}

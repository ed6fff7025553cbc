import { Worker } from "node:worker_threads";
import type { AnalyzeOptions } from "../../analyze.js";
import { describeError } from "../../base/errors.js";
import { failedOutcome, type Outcome } from "./outcome.js";

/** In the bundle this is the launcher, which runs worker.ts when it is not on the main thread. */
const WORKER = new URL(import.meta.url);

function ask(worker: Worker, path: string): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    worker.removeAllListeners("error").once("error", reject).once("message", resolve).postMessage(path);
  });
}

/** Analyzes each capture on one of `jobs` threads. A capture that brings its worker down costs only itself. */
export async function analyzeEach(
  paths: readonly string[],
  jobs: number,
  options: AnalyzeOptions,
  onOutcome: (path: string, outcome: Outcome) => void,
): Promise<void> {
  const queue = paths.values();
  const work = async (): Promise<void> => {
    let worker: Worker | undefined;
    for (const path of queue) {
      worker ??= new Worker(WORKER, { workerData: options });
      const outcome = await ask(worker, path).catch((error): Outcome => {
        worker = undefined;
        return failedOutcome(describeError(error));
      });
      onOutcome(path, outcome);
    }
    await worker?.terminate();
  };
  await Promise.all(Array.from({ length: Math.min(jobs, paths.length) }, work));
}

import { Worker } from "node:worker_threads";
import type { AnalyzeOptions } from "../../analyze.js";
import { describeError } from "../../base/errors.js";
import { type CaptureResult, failedResult } from "./capture-result.js";

/** In the bundle this is the launcher, which runs worker.ts when it is not on the main thread. */
const WORKER = new URL(import.meta.url);

function ask(worker: Worker, path: string): Promise<CaptureResult> {
  return new Promise((resolve, reject) => {
    worker.removeAllListeners("error").once("error", reject).once("message", resolve).postMessage(path);
  });
}

/** Analyzes each capture on one of `jobs` threads. A capture that brings its worker down costs only itself. */
export async function analyzeEach(
  paths: readonly string[],
  jobs: number,
  options: AnalyzeOptions,
  onResult: (path: string, result: CaptureResult) => void,
): Promise<void> {
  const queue = paths.values();
  const work = async (): Promise<void> => {
    let worker: Worker | undefined;
    for (const path of queue) {
      worker ??= new Worker(WORKER, { workerData: options });
      const result = await ask(worker, path).catch((error): CaptureResult => {
        worker = undefined;
        return failedResult(describeError(error));
      });
      onResult(path, result);
    }
    await worker?.terminate();
  };
  await Promise.all(Array.from({ length: Math.min(jobs, paths.length) }, work));
}

import { Worker } from "node:worker_threads";
import type { AnalyzeOptions } from "../../analyze.js";
import { describeError } from "../../base/errors.js";
import { clearAway, clearOnInterrupt, type Leftover } from "../../input/scratch.js";
import { type CaptureResult, failedResult, type WorkerMessage } from "./capture-result.js";

/** In the bundle this is the launcher, which runs worker.ts when it is not on the main thread. */
const WORKER = new URL(import.meta.url);

/** A worker gives up all its leftovers before it answers, unless it dies. */
function ask(worker: Worker, path: string): Promise<CaptureResult> {
  const kept = new Map<number, { leftover: Leftover; release: () => void }>();
  return new Promise((resolve, reject) => {
    const onMessage = (message: WorkerMessage): void => {
      if ("result" in message) resolve(message.result);
      else if (message.leftover)
        kept.set(message.id, { leftover: message.leftover, release: clearOnInterrupt(message.leftover) });
      else {
        kept.get(message.id)?.release();
        kept.delete(message.id);
      }
    };
    const onError = (error: Error): void => {
      for (const { leftover, release } of kept.values()) {
        clearAway(leftover);
        release();
      }
      reject(error);
    };
    worker.removeAllListeners("error").removeAllListeners("message");
    worker.once("error", onError).on("message", onMessage).postMessage(path);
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

import type { ChosenFile, JobResults, PageJob, ReadingProgress, WorkerReply } from "../messages.js";

/** Runs one job at a time in a worker. The worker starts ahead of its job, so that it is ready by then. */
export class JobRunner {
  private readonly url: string;
  private worker: Worker;
  private startFailure: Error | null = null;

  constructor(workerSource: string) {
    this.url = URL.createObjectURL(new Blob([workerSource], { type: "text/javascript" }));
    this.worker = this.start();
  }

  /** Rejects with the signal's reason if it is cancelled. */
  run<Task extends keyof JobResults>(
    task: Task,
    files: readonly ChosenFile[],
    onProgress: (progress: ReadingProgress) => void,
    signal: AbortSignal,
  ): Promise<JobResults[Task]> {
    signal.throwIfAborted();
    const { worker, startFailure } = this;
    if (startFailure) throw startFailure;
    const listening = new AbortController();
    const whileRunning = { signal: listening.signal };
    return new Promise<JobResults[Task]>((resolve, reject) => {
      const onReply = ({ data }: MessageEvent<WorkerReply>): void => {
        if ("progress" in data) onProgress(data.progress);
        else if ("failure" in data) reject(new Error(data.failure));
        else resolve(data.result as JobResults[Task]);
      };
      const stop = (reason: unknown): void => {
        listening.abort();
        worker.terminate();
        this.worker = this.start();
        reject(reason);
      };
      worker.addEventListener("message", onReply, whileRunning);
      worker.addEventListener("error", (event) => stop(failureOf(event)), whileRunning);
      signal.addEventListener("abort", () => stop(signal.reason), whileRunning);
      worker.postMessage({ task, files } satisfies PageJob);
    }).finally(() => listening.abort());
  }

  private start(): Worker {
    const worker = new Worker(this.url);
    this.startFailure = null;
    worker.addEventListener("error", (event) => {
      this.startFailure = failureOf(event);
    });
    return worker;
  }
}

function failureOf({ message }: ErrorEvent): Error {
  const why = message || "it refused to start a worker";
  return new Error(`this browser could not run the analysis (${why}). Try a newer one, or the hangdog command`);
}

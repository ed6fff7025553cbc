import type { WaitKind } from "../report/incident.js";

/** A wait in the platform whose other end is known by its frames. */
export interface Counterpart {
  waiter: RegExp;
  /** A frame of the thread that it waits for, or that this is the main thread. */
  worker: RegExp | "main";
  /** Set where `waiter` alone is too common: the process that it must be in. */
  process?: RegExp;
  kind: WaitKind;
  what: string;
}

export const COUNTERPARTS: Counterpart[] = [
  {
    waiter: /SharedPreferencesImpl\.awaitLoadedLocked$/,
    worker: /SharedPreferencesImpl\.loadFromDisk/,
    kind: "latch",
    what: "SharedPreferences to load",
  },
  {
    waiter: /QueuedWork\.waitToFinish$|SharedPreferencesImpl\$EditorImpl\.commit$/,
    worker: /SharedPreferencesImpl\.writeToFile$/,
    kind: "latch",
    what: "SharedPreferences to be written",
  },
  {
    waiter: /SQLiteConnectionPool\.waitForConnection$/,
    worker: /SQLiteConnection\.native/,
    kind: "latch",
    what: "a database connection",
  },
  {
    waiter: /Handler\$BlockingRunnable\.postAndWait$/,
    worker: /Handler\$BlockingRunnable\.run$/,
    kind: "latch",
    what: "runWithScissors",
  },
  {
    waiter: /renderthread::(?:DrawFrameTask::(?:drawFrame|postAndWait)|RenderProxy::)/,
    worker: /renderthread::RenderThread::threadLoop$/,
    kind: "latch",
    what: "the render thread",
  },
  {
    waiter: /SurfaceFlinger::postMessageSync$|^std::\w+::__assoc_sub_state::wait$/,
    worker: "main",
    process: /surfaceflinger$/,
    kind: "future",
    what: "surfaceflinger's main thread",
  },
];

/** A render thread that waits for work is inside its loop too. */
export const WAITS_FOR_TASK = /ThreadBase::waitForWork$/;
/** The frames that start a task on a thread. The task's own first frame is just above the innermost of them. */
export const STARTS_TASK =
  /^(?:java\.lang\.Thread\.run|android\.os\.Handler\.handleCallback|java\.util\.concurrent\.(?:FutureTask(?:\$Sync)?\.(?:run|innerRun)|ThreadPoolExecutor\.runWorker|CompletableFuture\$Async\w+\.run))$/;
export const RUNS_FUTURE = /^java\.util\.concurrent\.(?:FutureTask|CompletableFuture\$Async)/;
export const COLLECTS_GARBAGE = /gc::Heap::CollectGarbageInternal|^dvmCollectGarbageInternal/;

/** The frames that start a task on a thread. The task's own first frame is just above the innermost of them. */
export const STARTS_TASK =
  /^(?:java\.lang\.Thread\.run|android\.os\.Handler\.handleCallback|java\.util\.concurrent\.(?:FutureTask(?:\$Sync)?\.(?:run|innerRun)|ThreadPoolExecutor\.runWorker|CompletableFuture\$Async\w+\.run))$/;
export const RUNS_FUTURE = /^java\.util\.concurrent\.(?:FutureTask|CompletableFuture\$Async)/;
export const COLLECTS_GARBAGE = /gc::Heap::CollectGarbageInternal|^dvmCollectGarbageInternal/;
export const RUN_BLOCKING =
  /^kotlinx\.coroutines\.(?:BlockingCoroutine\.joinBlocking|BuildersKt\w*\.runBlocking(?:K|Impl)?(?:\$default)?)$/;
export const RUNS_COROUTINE = /\.invokeSuspend$/;
export const IN_RX = /^(?:io\.reactivex|rx)\./;

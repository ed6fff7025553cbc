// What a frame or a state says that a thread is doing. The first row that matches wins, so the order is the rule.

export type ActivityKind =
  | "idle"
  | "monitor"
  | "debugger"
  | "gc"
  | "pool-wait"
  | "service-wait"
  | "reclaim"
  | "page-fault"
  | "pipe"
  | "socket"
  | "disk"
  | "binder-call"
  | "blocking-wait"
  | "native-wait"
  | "running"
  | "unknown";

export interface ActivityPattern {
  kind: ActivityKind;
  layer: "state" | "kernel" | "native" | "java";
  pattern: RegExp;
  /** How many frames from the top are searched. */
  depth: number;
  /** Completes "is ...". */
  what: string;
  /** Set where the frame makes the activity likely, not certain. */
  weak?: true;
}

/** The activities that later steps tell apart within their kind. */
export const WAITS = {
  sleeping: "sleeping",
  join: "waiting for a thread to end",
  future: "waiting for a future",
  latch: "waiting on a latch",
  nativeMutex: "waiting for a native mutex",
  nativeCondition: "waiting on a native condition",
  driver: "in a driver call",
  fence: "waiting on a graphics fence",
  fuse: "waiting for the FUSE daemon",
  child: "waiting for a child process",
  childOutput: "reading a child process's output",
} as const;

const ANY_DEPTH = 64;

function row(
  kind: ActivityKind,
  layer: ActivityPattern["layer"],
  depth: number,
  what: string,
  pattern: RegExp,
): ActivityPattern {
  return { kind, layer, depth, what, pattern };
}

function weak(strong: ActivityPattern): ActivityPattern {
  return { ...strong, weak: true };
}

/** Signs that hold whatever the runtime's state of the thread is. */
export const OVERRIDING_PATTERNS: ActivityPattern[] = [
  row("debugger", "state", 1, "stopped by a debugger", /^WaitingForDebugger/),
  row(
    "debugger",
    "native",
    14,
    "stopped by a debugger",
    /^(?:cbBreakpoint|cbSingleStep|debugMonitorWait|openjdkjvmti::ThreadUtil::SuspendCheck)$|JdwpState::(?:Post|SuspendByPolicy)|Dbg::SuspendSelf/,
  ),
  row(
    "debugger",
    "java",
    5,
    "waiting for a debugger to attach",
    /^android\.os\.Debug\.(?:waitForDebugger|suspendAllAndSendVmStart)$/,
  ),
  row("gc", "native", 5, "collecting garbage", /gc::Heap::ThreadFlipBegin/),
  row(
    "gc",
    "state",
    1,
    "waiting for the garbage collector",
    /^Waiting(?:ForGcToComplete|ForGcThreadFlip|WeakGcRootRead)$/,
  ),
  row("gc", "state", 1, "collecting garbage", /^WaitingPerformingGc$/),
  row(
    "gc",
    "native",
    12,
    "waiting for the garbage collector",
    /gc::Heap::(?:WaitForGcToComplete|IncrementDisableThreadFlip)|^dvmWaitForConcurrentGcToComplete/,
  ),
  row("gc", "native", 20, "collecting garbage", /gc::Heap::CollectGarbageInternal|^dvmCollectGarbage/),
  row("gc", "java", 1, "collecting garbage", /^java\.lang\.Runtime\.(?:gc|nativeGc)$/),
  row(
    "reclaim",
    "kernel",
    ANY_DEPTH,
    "reclaiming memory in the kernel",
    /^(?:__alloc_pages_(?:direct_\w+|slowpath)|(?:do_)?try_to_(?:free|compact)_pages|throttle_direct_reclaim|shrink_(?:inactive_list|slab|zone|node|lruvec|page_list|folio_list)|congestion_wait|wait_iff_congested|reclaim_throttle)$/,
  ),
  row(
    "reclaim",
    "kernel",
    ANY_DEPTH,
    "waiting for a page from swap",
    /^(?:do_swap_page|swap_readpage|swapin_readahead)$/,
  ),
  row(
    "disk",
    "kernel",
    ANY_DEPTH,
    WAITS.fuse,
    /^(?:request_wait_answer|_*fuse_(?:request_send|get_req|simple_request|lock_inode)|wait_answer_interruptible)$/,
  ),
  row(
    "page-fault",
    "kernel",
    ANY_DEPTH,
    "waiting for a page to be read back from storage",
    /^(?:filemap_fault|__lock_page_or_retry|__folio_lock_or_retry)$/,
  ),
  row(
    "disk",
    "kernel",
    ANY_DEPTH,
    "waiting for the file system to sync",
    /^(?:jbd2_log_wait_commit|wait_transaction_locked|f2fs_(?:sync_file|do_sync_file|balance_fs|issue_flush|write_checkpoint|issue_checkpoint)|write_checkpoint|ext4_sync_file|vfs_fsync(?:_range)?|do_fsync)$/,
  ),
  row(
    "disk",
    "kernel",
    ANY_DEPTH,
    "waiting for the block layer",
    /^(?:balance_dirty_pages|get_request|blk_mq_get_tag|submit_bio_wait|__wait_on_buffer|sleep_on_buffer|(?:folio_wait|wait_on_page)_writeback|vfs_read_iter|generic_file_(?:buffered_)?read(?:_iter)?|filemap_read)$/,
  ),
  row(
    "page-fault",
    "kernel",
    ANY_DEPTH,
    "waiting for a page from storage",
    /^(?:io_schedule(?:_timeout)?|bit_wait_io|sleep_on_page\w*|wait_on_page_bit\w*|__lock_page\w*|folio_wait_bit\w*|__folio_lock\w*)$/,
  ),
];

/** Signs for a thread that is neither idle nor running managed code. */
export const WAITING_PATTERNS: ActivityPattern[] = [
  row("pool-wait", "java", 1, "waiting for a free binder thread", /\.Binder\.blockUntilThreadAvailable$/),
  row("pool-wait", "native", 6, "waiting for a free binder thread", /IPCThreadState::blockUntilThreadAvailable/),
  row(
    "service-wait",
    "native",
    10,
    "waiting for a HAL to register",
    /details::(?:Waiter::wait|waitForHwService)|^android::hardware::(?:waitForHwServiceManager|defaultServiceManager)/,
  ),
  row(
    "service-wait",
    "native",
    8,
    "waiting for a service to register",
    /(?:ServiceManager(?:Shim|::)|AServiceManager_)[\w:]*?waitForService|^android::waitForService/,
  ),
  row(
    "service-wait",
    "java",
    2,
    "waiting for a service to register",
    /^android\.os\.ServiceManager\.waitFor(?:Declared)?Service/,
  ),
  weak(row("service-wait", "java", 1, "waiting for a HAL to register", /^android\.os\.HwBinder\.getService$/)),
  row("pipe", "kernel", ANY_DEPTH, "writing to a full pipe", /^(?:anon_)?pipe_(?:write|wait_writable)$/),
  row("pipe", "kernel", ANY_DEPTH, "reading from an empty pipe", /^(?:anon_)?pipe_(?:read|wait_readable)$/),
  row("pipe", "kernel", ANY_DEPTH, "waiting on a pipe", /^pipe_wait$/),
  row(
    "socket",
    "kernel",
    ANY_DEPTH,
    "waiting on a local socket",
    /^unix_(?:stream_data_wait|stream_read_generic|stream_recvmsg|wait_for_peer)$/,
  ),
  row(
    "socket",
    "kernel",
    ANY_DEPTH,
    "waiting on a socket",
    /^(?:sk_wait_data|sk_stream_wait_\w+|inet_wait_for_connect|inet_stream_connect|tcp_recvmsg|sock_alloc_send_pskb|__skb_wait_for_more_packets)$/,
  ),
  row("native-wait", "kernel", ANY_DEPTH, "frozen by the kernel's freezer", /^(?:__refrigerator|do_freezer_trap)$/),
  row(
    "binder-call",
    "java",
    1,
    "in a binder call",
    /^android\.os\.(?:BinderProxy\.transact(?:Native)?|HwRemoteBinder\.transact)$/,
  ),
  row(
    "binder-call",
    "native",
    8,
    "in a binder call",
    /IPCThreadState::(?:waitForResponse|transact)$|Bp(?:Hw)?Binder::transact$|^AIBinder_transact$/,
  ),
  row(
    "pipe",
    "java",
    10,
    WAITS.childOutput,
    /ProcessPipeInputStream|\$ProcessInputStream|ProcessManager\$ProcessOutputStream/,
  ),
  weak(
    row(
      "pipe",
      "java",
      6,
      "waiting for another process to close a pipe",
      /^com\.android\.internal\.os\.TransferPipe\.go/,
    ),
  ),
  row("socket", "java", 2, "waiting on a local socket", /^android\.net\.LocalSocketImpl[.$]/),
  row("socket", "java", 2, "resolving a host name", /getaddrinfo|getnameinfo/),
  row(
    "socket",
    "java",
    5,
    "waiting on a socket",
    /^java\.net\.(?:Socket(?:In|Out)putStream|Plain(?:Datagram)?SocketImpl)\.|\.NativeCrypto\.SSL_(?:read|write|do_handshake)|^libcore\.io\.(?:Posix|Linux|IoBridge)\.(?:connect|recvfrom|sendto|accept|recvmsg|sendmsg|isConnected)|^sun\.nio\.ch\.(?:Net|SocketDispatcher)\./,
  ),
  row(
    "socket",
    "native",
    3,
    "waiting on a socket",
    /^_*(?:recv(?:from|msg)?|send(?:to|msg)?|connect|accept4?|android_getaddrinfo\w*)$/,
  ),
  row("disk", "java", 1, "in a database call", /\.(?:SQLite\w+|CursorWindow)\.(?:native|dbopen)/),
  row(
    "disk",
    "java",
    2,
    "syncing a file",
    /^java\.io\.FileDescriptor\.sync$|^libcore\.io\.\w+\.f(?:data)?sync$|FileDispatcherImpl\.force/,
  ),
  row(
    "disk",
    "java",
    1,
    "in a file system call",
    /^libcore\.io\.(?:Posix|Linux)\.(?:open|[lf]?stat\w*|access|rename|remove|mkdir|unlink|close|f?chmod|ftruncate|posix_fallocate|readlink|realpath|[gs]etxattr|sendfile)$|^java\.io\.(?:UnixFileSystem|File|RandomAccessFile)\.|^java\.io\.File\w+Stream\.open|^sun\.nio\.fs\.UnixNativeDispatcher\.|^java\.util\.zip\.ZipFile\.(?:open|read)$/,
  ),
  row(
    "disk",
    "native",
    3,
    "in a file system call",
    /^_*(?:f(?:data)?sync|sync(?:fs)?|openat|f?statfs(?:64)?|fstatat(?:64)?|faccessat|unlinkat|renameat2?|mkdirat|getdents64|u?mount2?|pwrite64|pread64|fallocate(?:64)?)$/,
  ),
  weak(
    row(
      "disk",
      "java",
      1,
      "reading or writing a file",
      /^libcore\.io\.(?:Posix|Linux)\.p?(?:read|write)(?:Bytes|v)?$|^java\.io\.File(?:In|Out)putStream\.|FileDispatcherImpl\.|OSFileSystem\./,
    ),
  ),
  row(
    "blocking-wait",
    "java",
    8,
    WAITS.child,
    /^java\.lang\.(?:\w*Process|ProcessManager\$ProcessImpl)\.waitFor$|^libcore\.io\.\w+\.waitpid$/,
  ),
  row("blocking-wait", "native", 3, WAITS.child, /^_*wait(?:4|pid|id)$/),
  row("blocking-wait", "kernel", ANY_DEPTH, WAITS.child, /^do_wait$/),
  row("blocking-wait", "java", 2, WAITS.sleeping, /^java\.lang\.(?:VM)?Thread\.sleep/),
  row("blocking-wait", "java", 5, WAITS.join, /^java\.lang\.Thread\.join$/),
  row(
    "blocking-wait",
    "java",
    11,
    WAITS.future,
    /(?:FutureTask(?:\$Sync)?|CompletableFuture|AbstractFuture|AndroidFuture)\.(?:get|join|innerGet)$/,
  ),
  row(
    "blocking-wait",
    "java",
    10,
    WAITS.latch,
    /CountDownLatch\.await$|^android\.os\.ConditionVariable\.block$|Semaphore\.(?:a|tryA)cquire/,
  ),
  row(
    "blocking-wait",
    "java",
    11,
    "waiting for a java.util.concurrent lock",
    /Reentrant\w*Lock(?:\$\w+)?\.(?:lock|tryLock)/,
  ),
  row("blocking-wait", "java", 1, "waiting to be signalled", /^java\.lang\.Object\.wait0?$|Unsafe\.park$/),
  row(
    "blocking-wait",
    "native",
    6,
    "waiting for a system property",
    /^android::base::WaitForProperty|^__system_property_wait/,
  ),
  row("blocking-wait", "native", 3, WAITS.sleeping, /^_*(?:u?sleep|(?:clock_)?nanosleep)$/),
  row("blocking-wait", "native", 5, WAITS.join, /^pthread_join$/),
  row("native-wait", "native", 6, WAITS.fence, /^sync_wait$|Fence::wait|^eglClientWaitSync|^vkWaitForFences/),
  row(
    "native-wait",
    "native",
    6,
    WAITS.nativeMutex,
    /MutexLockWithTimeout|pthread_mutex_(?:timed)?lock|pthread_rwlock_\w*lock|::(?:recursive_|timed_|shared_)?mutex::lock$|::Mutex::(?:lock|ExclusiveLock)$/,
  ),
  row(
    "native-wait",
    "native",
    6,
    WAITS.nativeCondition,
    /pthread_cond_\w*wait|condition_variable::|Condition(?:Variable)?::\w*[wW]ait|^sem_(?:timed)?wait$|futex/,
  ),
  weak(row("disk", "native", 2, "reading or writing a file", /^_*(?:read|write)v?$/)),
  row("native-wait", "native", 3, WAITS.driver, /^_*ioctl$/),
  row("native-wait", "native", 3, "waiting on a descriptor", /^_*(?:p?poll|p?select6?|epoll_p?wait)$/),
  weak(
    row(
      "binder-call",
      "kernel",
      ANY_DEPTH,
      "in a binder call",
      /^(?:binder_(?:thread_read|ioctl(?:_write_read)?|wait_for_work)|rust_binder_wait\w*)$/,
    ),
  ),
];

/** Native code that polls for a service with short sleeps. */
export const POLLS_FOR_SERVICE =
  /ServiceManager(?:Shim)?::getService$|getRawServiceInternal|::get_(?:audio_flinger|audio_policy_service)$|ComposerService::connectLocked|^android::getService$/;

/** JNI methods that only forward to another process. They tell when no native frames were printed. */
export const JNI_BINDER_CALLS: [method: RegExp, peer: string][] = [
  [/^android\.view\.Surface(?:Control|Session)(?:\$\w+)?\.native/, "surfaceflinger"],
  [/^android\.media\.AudioSystem\./, "audioserver"],
  [/^android\.hardware\.Camera\.(?:native_setup|_?(?:get|start|stop)\w+)$/, "cameraserver"],
];

/** The wait at the top of a thread that has nothing to do. */
export const IDLE_JAVA =
  /^(?:java\.util\.concurrent\.ThreadPoolExecutor\.getTask|java\.util\.concurrent\.ForkJoinPool\.awaitWork|java\.lang\.ref\.ReferenceQueue\.remove|java\.util\.Timer\w*(?:\$TimerImpl)?\.(?:mainLoop|run)|java\.lang\.Daemons\$(?:ReferenceQueue|FinalizerWatchdog)Daemon\.\w+|kotlinx\.coroutines\.scheduling\.CoroutineScheduler\$Worker\.park)$/;
export const LOOPER_POLL = /^android\.os\.(?:MessageQueue\.(?:nativePollOnce|next\w*)|Binder\.flushPendingCommands)$/;
/** What stands above a native event loop or binder pool loop that waits for work. */
export const WAITS_FOR_WORK =
  /^(?:_*(?:epoll_p?wait|ioctl|syscall|kernel_vsyscall)|.*IPCThreadState::(?:talkWithDriver|getAndExecuteCommand)|art::.*|artJni.*|art_.*)$/;
export const NATIVE_LOOP = /Looper::poll(?:Inner|Once|All)$|IPCThreadState::joinThreadPool$/;
export const IDLE_KERNEL = /^(?:ep_poll|(?:do_|[sS]y[sS]_|__arm64_sys_)epoll_p?wait|do_sigtimedwait|fuse_dev_do_read)$/;

/** A write below one of these goes to the pipe that dumpsys or the shell handed in. */
export const SERVES_DUMP =
  /^android\.os\.(?:Binder\.(?:dump|doDump|shellCommand)|ShellCommand\.exec)$|^android\.app\.ActivityThread\.handleDump\w+$/;
/** The runtime's own frames on top of a thread that is printing its stack. */
export const STACK_DUMPER =
  /^art::(?:DumpNativeStack|Thread::Dump(?:Stack)?|DumpCheckpoint::Run|Thread::RunCheckpointFunction)$/;
/** What follows `art::ConditionVariable::Wait` on a thread that wants to run managed code while all are suspended. */
export const ENTERS_RUNTIME =
  /^art::(?:(?:Check)?JNI(?:<\w*>)?::|GoToRunnable|JniMethodEnd|Thread::TransitionFromSuspendedToRunnable)|^artJniMethodEnd/;
/** Java frames that stay below a native binder loop for good. */
export const HOSTS_POOL_LOOP = /^(?:android\.os\.Binder\.joinThreadPool|com\.android\.server\.SystemServer\.init1)$/;
/** A thread that is taking the dump, or any other. */
export const TAKES_DUMP =
  /\.(?:dumpStackTraces|dumpJavaBacktraceToFileTimeout|dumpNativeBacktraceToFile\w*|dumpKernelStack\w*)$|^com\.android\.server\.Watchdog\.dump(?:AllBackTraces|TracesFile)$/;

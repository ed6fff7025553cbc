// What a frame or a state says that a thread is doing. The first row that matches wins, so the order is the rule.

import type { ActivityName } from "./activities.js";
import { LOCKING_MONITOR } from "./monitors.js";

export interface ActivityPattern {
  name: ActivityName;
  layer: "state" | "kernel" | "native" | "java";
  pattern: RegExp;
  /** How many frames from the top are searched. */
  depth: number;
  /** Set where the frame makes the activity likely, not certain. */
  weak?: true;
}

const ANY_DEPTH = 64;
export const LOCAL_SOCKET = /^android\.net\.LocalSocketImpl[.$]/;

function row(name: ActivityName, layer: ActivityPattern["layer"], depth: number, pattern: RegExp): ActivityPattern {
  return { name, layer, depth, pattern };
}

function weak(strong: ActivityPattern): ActivityPattern {
  return { ...strong, weak: true };
}

/** Signs that hold whatever the runtime's state of the thread is. */
export const OVERRIDING_PATTERNS: ActivityPattern[] = [
  row("frozen", "kernel", ANY_DEPTH, /^(?:__refrigerator|do_freezer_trap)$/),
  row("breakpoint", "state", 1, /^WaitingForDebugger/),
  row(
    "breakpoint",
    "native",
    14,
    /^(?:cbBreakpoint|cbSingleStep|debugMonitorWait|openjdkjvmti::ThreadUtil::SuspendCheck)$|JdwpState::(?:Post|SuspendByPolicy)|Dbg::SuspendSelf/,
  ),
  row("debugger-attach", "java", 5, /^android\.os\.Debug\.(?:waitForDebugger|suspendAllAndSendVmStart)$/),
  row("collecting", "native", 5, /gc::Heap::ThreadFlipBegin/),
  row("gc-wait", "state", 1, /^Waiting(?:ForGcToComplete|ForGcThreadFlip|WeakGcRootRead)$/),
  row("collecting", "state", 1, /^WaitingPerformingGc$/),
  row(
    "gc-wait",
    "native",
    12,
    /gc::Heap::(?:WaitForGcToComplete|IncrementDisableThreadFlip)|^dvmWaitForConcurrentGcToComplete/,
  ),
  row("collecting", "native", 20, /gc::Heap::CollectGarbageInternal|^dvmCollectGarbage/),
  row("collecting", "java", 1, /^java\.lang\.Runtime\.(?:gc|nativeGc)$/),
  row(
    "direct-reclaim",
    "kernel",
    ANY_DEPTH,
    /^(?:__alloc_pages_(?:direct_\w+|slowpath)|(?:do_)?try_to_(?:free|compact)_pages|throttle_direct_reclaim|shrink_(?:inactive_list|slab|zone|node|lruvec|page_list|folio_list)|congestion_wait|wait_iff_congested|reclaim_throttle)$/,
  ),
  row("swap-in", "kernel", ANY_DEPTH, /^(?:do_swap_page|swap_readpage|swapin_readahead)$/),
  row(
    "fuse",
    "kernel",
    ANY_DEPTH,
    /^(?:request_wait_answer|_*fuse_(?:request_send|get_req|simple_request|lock_inode)|wait_answer_interruptible)$/,
  ),
  row("page-in", "kernel", ANY_DEPTH, /^(?:filemap_fault|__lock_page_or_retry|__folio_lock_or_retry)$/),
  row(
    "file-system-sync",
    "kernel",
    ANY_DEPTH,
    /^(?:jbd2_log_wait_commit|wait_transaction_locked|f2fs_(?:sync_file|do_sync_file|balance_fs|issue_flush|write_checkpoint|issue_checkpoint)|write_checkpoint|ext4_sync_file|vfs_fsync(?:_range)?|do_fsync)$/,
  ),
  row(
    "block-io",
    "kernel",
    ANY_DEPTH,
    /^(?:balance_dirty_pages|get_request|blk_mq_get_tag|submit_bio_wait|__wait_on_buffer|sleep_on_buffer|(?:folio_wait|wait_on_page)_writeback|vfs_read_iter|generic_file_(?:buffered_)?read(?:_iter)?|filemap_read)$/,
  ),
  row(
    "page-wait",
    "kernel",
    ANY_DEPTH,
    /^(?:io_schedule(?:_timeout)?|bit_wait_io|sleep_on_page\w*|wait_on_page_bit\w*|__lock_page\w*|folio_wait_bit\w*|__folio_lock\w*)$/,
  ),
];

/** Signs for a thread that is neither idle nor running managed code. */
export const WAITING_PATTERNS: ActivityPattern[] = [
  row("unnamed-monitor", "native", 8, /^art::Monitor::(?:Lock|MonitorEnter)$|^artLockObjectFromCode$|^dvmLockObject$/),
  row("class-init", "native", 10, /^art::ClassLinker::WaitForInitializeClass$/),
  // These do nothing but take their service's lock, and a log before Android 9 prints no lock line.
  weak(row("unnamed-monitor", "java", 1, LOCKING_MONITOR)),
  // Dalvik collects, or waits for a collection, when a bitmap would pass the heap's limit.
  weak(row("gc-wait", "java", 1, /^dalvik\.system\.VMRuntime\.trackExternalAllocation$/)),
  row("pool-wait", "java", 1, /\.Binder\.blockUntilThreadAvailable$/),
  row("pool-wait", "native", 6, /IPCThreadState::blockUntilThreadAvailable/),
  row(
    "hal-wait",
    "native",
    10,
    /details::(?:Waiter::wait|waitForHwService)|^android::hardware::(?:waitForHwServiceManager|defaultServiceManager)/,
  ),
  row(
    "service-wait",
    "native",
    8,
    /(?:ServiceManager(?:Shim|::)|CppBackendShim|AServiceManager_)[\w:]*?waitForService|^android::waitForService/,
  ),
  row("service-wait", "java", 2, /^android\.os\.ServiceManager\.waitFor(?:Declared)?Service/),
  weak(row("hal-wait", "java", 1, /^android\.os\.HwBinder\.getService$/)),
  row("pipe-write", "kernel", ANY_DEPTH, /^(?:anon_)?pipe_(?:write|wait_writable)$/),
  row("pipe-read", "kernel", ANY_DEPTH, /^(?:anon_)?pipe_(?:read|wait_readable)$/),
  row("pipe-wait", "kernel", ANY_DEPTH, /^pipe_wait$/),
  row(
    "local-socket",
    "kernel",
    ANY_DEPTH,
    /^unix_(?:stream_data_wait|stream_read_generic|stream_recvmsg|wait_for_peer)$/,
  ),
  row(
    "socket",
    "kernel",
    ANY_DEPTH,
    /^(?:sk_wait_data|sk_stream_wait_\w+|inet_wait_for_connect|inet_stream_connect|tcp_recvmsg|sock_alloc_send_pskb|__skb_wait_for_more_packets)$/,
  ),

  row("binder-call", "java", 1, /^android\.os\.(?:BinderProxy\.transact(?:Native)?|HwRemoteBinder\.transact)$/),
  row(
    "binder-call",
    "native",
    8,
    /IPCThreadState::(?:waitForResponse|transact)$|Bp(?:Hw)?Binder::transact$|^AIBinder_transact$/,
  ),
  row("child-output", "java", 10, /ProcessPipeInputStream|\$ProcessInputStream|ProcessManager\$ProcessOutputStream/),
  weak(row("pipe-close", "java", 6, /^com\.android\.internal\.os\.TransferPipe\.go/)),
  row("local-socket", "java", 2, LOCAL_SOCKET),
  // It reads a netlink socket, with no server at its other end.
  row("interfaces", "java", 1, /^libcore\.io\.\w+\.getifaddrs$|^java\.net\.NetworkInterface\.getAll$/),
  row("dns", "java", 2, /getaddrinfo|getnameinfo/),
  row(
    "socket",
    "java",
    5,
    /^java\.net\.(?:Socket(?:In|Out)putStream|Plain(?:Datagram)?SocketImpl)\.|\.NativeCrypto\.SSL_(?:read|write|do_handshake)|^libcore\.io\.(?:Posix|Linux|IoBridge)\.(?:connect|recvfrom|sendto|accept|recvmsg|sendmsg|isConnected)|^sun\.nio\.ch\.(?:Net|SocketDispatcher)\./,
  ),
  row("socket", "native", 3, /^_*(?:recv(?:from|msg)?|send(?:to|msg)?|connect|accept4?|android_getaddrinfo\w*)$/),
  // With the frames above it left out.
  weak(row("socket", "java", 1, /^java\.net\.(?:Socket\.connect|ServerSocket\.accept|DatagramSocket\.receive)$/)),
  row("database", "java", 1, /\.(?:SQLite\w+|CursorWindow)\.(?:native|dbopen)/),
  row("file-lock", "java", 1, /^sun\.nio\.ch\.FileDispatcherImpl\.lock0?$/),
  weak(
    row(
      "file-copy",
      "java",
      1,
      /^sun\.nio\.ch\.FileChannelImpl\.transfer(?:To|From)0$|^sun\.nio\.fs\.UnixCopyFile\.transfer$/,
    ),
  ),
  row("asset-read", "java", 1, /^android\.content\.res\.AssetManager\.(?:nativeAssetRead|readAsset)(?:Char)?$/),
  row(
    "file-sync",
    "java",
    2,
    /^java\.io\.FileDescriptor\.sync$|^libcore\.io\.\w+\.(?:f(?:data)?|m)sync$|FileDispatcherImpl\.force|MappedByteBuffer\.force/,
  ),
  row(
    "file-call",
    "java",
    1,
    /^libcore\.io\.(?:Posix|Linux)\.(?:open|[lf]?stat\w*|access|rename|remove|mkdir|unlink|close|f?chmod|ftruncate|posix_fallocate|readlink|realpath|[gs]etxattr|sendfile)$|^java\.io\.(?:UnixFileSystem|File|RandomAccessFile)\.|^java\.io\.File\w+Stream\.open|^sun\.nio\.fs\.UnixNativeDispatcher\.|^java\.util\.zip\.ZipFile\.(?:open|read)$/,
  ),
  row("file-sync", "native", 3, /^_*(?:f(?:data)?sync|m?sync|syncfs)$/),
  row(
    "file-call",
    "native",
    3,
    /^_*(?:openat|f?statfs(?:64)?|fstatat(?:64)?|faccessat|unlinkat|renameat2?|mkdirat|getdents64|u?mount2?|pwrite64|pread64|fallocate(?:64)?)$/,
  ),
  weak(
    row(
      "file-write",
      "java",
      1,
      /^libcore\.io\.(?:Posix|Linux)\.p?write(?:Bytes|v)?$|^java\.io\.FileOutputStream\.write|(?:FileDispatcherImpl|OSFileSystem)\.p?write/,
    ),
  ),
  weak(
    row(
      "file-read",
      "java",
      1,
      /^libcore\.io\.(?:Posix|Linux)\.p?read(?:Bytes|v)?$|^java\.io\.File(?:In|Out)putStream\.|FileDispatcherImpl\.|OSFileSystem\./,
    ),
  ),
  row(
    "child",
    "java",
    8,
    /^java\.lang\.(?:\w*Process|ProcessManager\$ProcessImpl)\.waitFor$|^libcore\.io\.\w+\.waitpid$/,
  ),
  row("child", "native", 3, /^_*wait(?:4|pid|id)$/),
  row("child", "kernel", ANY_DEPTH, /^do_wait$/),
  row("file-lock", "native", 2, /^_*(?:flock|lockf(?:64)?)$/),
  row(
    "file-lock",
    "kernel",
    ANY_DEPTH,
    /^(?:(?:locks|flock|posix)_lock_(?:inode|file)_wait|do_lock_file_wait|fcntl_setlk(?:64)?)$/,
  ),
  // Of fcntl's commands, only those that take a lock can sleep.
  weak(row("file-lock", "native", 1, /^_*fcntl(?:64)?$/)),
  row("sleeping", "java", 2, /^java\.lang\.(?:VM)?Thread\.sleep/),
  weak(row("spin", "java", 1, /^java\.lang\.Thread\.(?:yield0?|onSpinWait)$/)),
  row("join", "java", 5, /^java\.lang\.Thread\.join$/),
  row(
    "future",
    "java",
    11,
    /(?:FutureTask(?:\$Sync)?|CompletableFuture|Abstract(?:Resolvable)?Future\w*|AndroidFuture)\.(?:get|join|innerGet|awaitDone|(?:waiting|timed|blocking)Get)$|PendingResult\.await$/,
  ),
  row("latch", "java", 10, /CountDownLatch\.await$|^android\.os\.ConditionVariable\.block$/),
  row("semaphore", "java", 10, /Semaphore\.(?:a|tryA)cquire/),
  row("executor-end", "java", 8, /^java\.util\.concurrent\.[\w$]+\.awaitTermination$/),
  row("concurrent-lock", "java", 11, /Reentrant\w*Lock(?:\$\w+)?\.(?:lock|tryLock)/),
  row("queue-room", "java", 8, /^java\.util\.concurrent\.\w*(?:Queue|Deque)\.(?:put|offer)(?:First|Last)?$/),
  row("queue-item", "java", 8, /^java\.util\.concurrent\.\w*(?:Queue|Deque)\.(?:take|poll)(?:First|Last)?$/),
  row(
    "signal",
    "java",
    1,
    /^java\.lang\.(?:Object\.wait0?|Thread\.parkFor\$?)$|(?:Unsafe|LockSupport)\.park\w*$|\$ConditionObject\.await\w*$/,
  ),
  row("property", "native", 6, /^android::base::WaitForProperty|^__system_property_wait|^SystemProperties::Wait/),
  row("sleeping", "native", 3, /^_*(?:u?sleep|(?:clock_)?nanosleep)$/),
  row("join", "native", 5, /^pthread_join$/),
  row("fence", "native", 6, /^sync_wait$|Fence::wait|^eglClientWaitSync|^vkWaitForFences/),
  row(
    "native-mutex",
    "native",
    6,
    /MutexLockWithTimeout|pthread_mutex_(?:timed)?lock|pthread_rwlock_\w*lock|::(?:recursive_|timed_|shared_)?mutex::lock$|::Mutex::(?:lock|ExclusiveLock)$/,
  ),
  row(
    "native-condition",
    "native",
    6,
    /pthread_cond_\w*wait|condition_variable::|Condition(?:Variable)?::\w*[wW]ait|^sem_(?:timed)?wait$|futex/,
  ),
  row(
    "kernel-lock",
    "kernel",
    10,
    /^_*(?:(?:rt_)?mutex_lock\w*|rwsem_down_\w+|down(?:_read|_write|_common|_timeout|_killable|_interruptible)?|percpu_rwsem_wait)$/,
  ),
  row("kernel-completion", "kernel", 10, /^wait_for_(?:completion\w*|common)$/),
  weak(row("file-write", "native", 2, /^_*writev?$/)),
  weak(row("file-read", "native", 2, /^_*readv?$/)),
  row("driver", "native", 3, /^_*ioctl$/),
  row("descriptor", "native", 3, /^_*(?:p?poll|p?select6?|epoll_p?wait)$/),
  weak(
    row(
      "binder-call",
      "kernel",
      ANY_DEPTH,
      /^(?:binder_(?:thread_read|ioctl(?:_write_read)?|wait_for_work)|rust_binder_wait\w*)$/,
    ),
  ),
];

/** Native code that polls for a service with short sleeps. */
export const POLLS_FOR_SERVICE =
  /(?:ServiceManager(?:Shim)?|CppBackendShim)::getService$|^AServiceManager_getService$|getRawServiceInternal|::get_(?:audio_flinger|audio_policy_service)$|ComposerService::connectLocked|^android::getService$/;

/** A write below one of these goes to the pipe that dumpsys or the shell handed in. */
export const SERVES_DUMP =
  /^android\.os\.(?:Binder\.(?:dump|doDump|shellCommand)|ShellCommand\.exec)$|^android\.app\.ActivityThread\.handleDump\w+$/;
/** A thread that is taking the dump, or any other. */
export const TAKES_DUMP =
  /\.(?:dumpStackTraces|dumpJavaBacktraceToFileTimeout|dumpNativeBacktraceToFile\w*|dumpKernelStack\w*)$|^com\.android\.server\.Watchdog\.dump(?:AllBackTraces|TracesFile)$/;

/** The kernel serves a file that is on no storage: a device node, a sysfs attribute or a file of /proc. */
export const SERVES_SPECIAL_FILE =
  /^(?:chrdev_open|misc_open|kernfs_fop_\w+|sysfs_(?:kf_\w+|read_file|write_file)|(?:dev|kobj)_attr_(?:show|store)|proc_(?:reg|pid|single|sys)_\w+|seq_read(?:_iter)?|(?:n_)?tty_(?:read|write|open|release)|evdev_\w+)$/;

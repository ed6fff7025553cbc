// What a thread with nothing to do looks like.

import type { Thread } from "../model/dump.js";
import type { Quote } from "../model/source.js";

/** The wait at the top of a thread that has nothing to do. */
const IDLE_JAVA =
  /^(?:java\.util\.concurrent\.ThreadPoolExecutor\.getTask|java\.util\.concurrent\.ForkJoinPool\.awaitWork|java\.lang\.ref\.ReferenceQueue\.remove|java\.util\.Timer\w*(?:\$TimerImpl)?\.(?:mainLoop|run)|java\.lang\.Daemons\$(?:ReferenceQueue|FinalizerWatchdog)Daemon\.\w+|kotlinx\.coroutines\.scheduling\.CoroutineScheduler\$Worker\.park)$/;
const LOOPER_POLL = /^android\.os\.(?:MessageQueue\.(?:nativePollOnce|next\w*)|Binder\.flushPendingCommands)$/;
/** What stands above a native event loop or binder pool loop that waits for work. */
const WAITS_FOR_WORK =
  /^(?:_*(?:epoll_p?wait|ioctl|syscall|kernel_vsyscall)|.*IPCThreadState::(?:talkWithDriver|getAndExecuteCommand)|art::.*|artJni.*|art_.*)$/;
const NATIVE_LOOP = /Looper::poll(?:Inner|Once|All)$|IPCThreadState::joinThreadPool$/;
const IDLE_KERNEL = /^(?:ep_poll|(?:do_|[sS]y[sS]_|__arm64_sys_)epoll_p?wait|do_sigtimedwait|fuse_dev_do_read)$/;

/** What follows `art::ConditionVariable::Wait` on a thread that wants to run managed code while all are suspended. */
const ENTERS_RUNTIME =
  /^art::(?:(?:Check)?JNI(?:<\w*>)?::|GoToRunnable|JniMethodEnd|Thread::TransitionFromSuspendedToRunnable)|^artJniMethodEnd/;
/** Java frames that stay below a native binder loop for good. */
const HOSTS_POOL_LOOP = /^(?:android\.os\.Binder\.joinThreadPool|com\.android\.server\.SystemServer\.init1)$/;

const PARKED = /^java\.lang\.Object\.wait|Unsafe\.park$|LockSupport\.park/;
const IDLE_DEPTH = 12;
/** The runtime starts these in every process, and each spends its life in one wait or in writing the dump. */
const RUNTIME_THREAD =
  /^(?:Signal Catcher|perfetto_hprof\w*|ADB-JDWP.*|JDWP|Jit thread pool.*|Runtime worker.*|Profile Saver|Metrics Backg.*|Compiler|GC|(?:HeapTask|HeapTrimmer|GC|ReferenceQueue|Finalizer(?:Watchdog)?)D\w*)$/;

export function isRuntimeThread({ name }: Thread): boolean {
  return RUNTIME_THREAD.test(name);
}

/** Whether native code runs above the event loop: a callback, which the Java stack hides. Null with no loop frame. */
export function worksAboveLoop({ native }: Thread): boolean | null {
  const loop = native.findIndex((frame) => NATIVE_LOOP.test(frame.symbol));
  if (loop < 0) return null;
  const above = native.slice(0, loop);
  return above.some(({ symbol, library }) =>
    symbol ? !WAITS_FOR_WORK.test(symbol) : !/libc\.so|vdso|libart|libbinder|^\?*$/.test(library),
  );
}

/** A dump by the runtime stops each thread that leaves native code meanwhile. That wait is the dump's, not the hang's. */
export function isStoppedByDump({ state, native }: Thread): boolean {
  const wait = native.slice(0, 4).findLastIndex(({ symbol }) => symbol.startsWith("art::ConditionVariable::Wait"));
  return state !== null && wait >= 0 && ENTERS_RUNTIME.test(native[wait + 1]?.symbol ?? "");
}

export function idleProof(thread: Thread): Quote | undefined {
  const [top] = thread.java;
  if (top && LOOPER_POLL.test(top.symbol)) return worksAboveLoop(thread) && !isStoppedByDump(thread) ? undefined : top;
  if (top && PARKED.test(top.symbol)) {
    const caller = thread.java
      .slice(0, IDLE_DEPTH)
      .find(({ symbol }) => IDLE_JAVA.test(symbol) || !/^(?:java|sun|jdk)\./.test(symbol));
    return caller && IDLE_JAVA.test(caller.symbol) ? caller : undefined;
  }
  if (top?.symbol === "dalvik.system.VMRuntime.runHeapTasks") return top;
  const isInRuntime = top?.symbol === "dalvik.system.NativeStart.run" && thread.java.length === 1;
  if (top && !isInRuntime && !HOSTS_POOL_LOOP.test(top.symbol)) return undefined;
  if (thread.native.length > 0) return worksAboveLoop(thread) === false ? thread.native[0] : undefined;
  if (top) return thread.state === "NATIVE" ? top : undefined;
  return thread.kernel.find(({ symbol }) => IDLE_KERNEL.test(symbol));
}

// What a thread with nothing to do looks like.

import type { Thread } from "../model/dump.js";
import type { Frame } from "../model/frame.js";
import type { Quote } from "../model/source.js";
import { isStoppedByDump, ownNativeFrames, SERVES_NATIVE_CALL } from "./reading/stack-top.js";

/** The wait at the top of a thread that has nothing to do. */
const IDLE_JAVA =
  /^(?:java\.util\.concurrent\.ForkJoinPool\.awaitWork|java\.lang\.ref\.ReferenceQueue\.remove|java\.util\.Timer\w*(?:\$TimerImpl)?\.(?:mainLoop|run)|java\.lang\.Daemons\$(?:ReferenceQueue|FinalizerWatchdog)Daemon\.\w+|kotlinx\.coroutines\.scheduling\.CoroutineScheduler\$Worker\.park)$/;
const TAKES_TASK = /^java\.util\.concurrent\.ThreadPoolExecutor\.getTask$/;
const LOOPER_POLL = /^android\.os\.MessageQueue\.(?:nativePollOnce|next\w*)$/;
const LOOPER = /^android\.os\.(?:MessageQueue\.next\w*|Looper\.loop(?:Once)?)$/;
/** What a looper does between two messages. Before Android 2.3 it waited on its own queue. */
const LOOPER_CHORE =
  /^android\.os\.(?:SystemClock\.(?:uptime|elapsed)\w+|Binder\.(?:flushPendingCommands|clearCallingIdentity)|MessageQueue\.pullNextLocked)$|^java\.lang\.Object\.wait$/;
/** Work that the system waits to see finished. A loop inside a posted task keeps nobody waiting. */
const AWAITED_WORK =
  /^android\.app\.Activity(?:Thread)?\.(?:handle|perform)\w+$|^android\.view\.(?:InputEventReceiver\.dispatchInputEvent|Choreographer\.doFrame)$|^android\.app\.LoadedApk\$ReceiverDispatcher|^android\.os\.Binder\.execTransact/;
/** The libraries that deliver input, vsync and sensor events to a looper. */
const DELIVERS_EVENTS = /\blib(?:c|art|dvm|utils|android|android_runtime|androidfw|gui|input|nativehelper)\.so$|^\?*$/;
/** What stands above a native event loop or binder pool loop that waits for work. */
const WAITS_FOR_WORK =
  /^(?:_*(?:epoll_p?wait|ioctl|syscall|kernel_vsyscall)|.*IPCThreadState::(?:talkWithDriver|getAndExecuteCommand)|art::.*|artJni.*|art_.*)$/;
const NATIVE_LOOP = /Looper::poll(?:Inner|Once|All)$|IPCThreadState::joinThreadPool$/;
const IDLE_KERNEL = /^(?:ep_poll|(?:do_|[sS]y[sS]_|__arm64_sys_)epoll_p?wait|do_sigtimedwait|fuse_dev_do_read)$/;

/** Java frames that stay below a native binder loop for good. */
const HOSTS_POOL_LOOP = /^(?:android\.os\.Binder\.joinThreadPool|com\.android\.server\.SystemServer\.init1)$/;

export const RUNS_HEAP_TASKS = "dalvik.system.VMRuntime.runHeapTasks";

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

/** A looper that an event woke during the dump was idle until then. One that is deep in other code was not. */
function isJustWoken(thread: Thread): boolean {
  const frames = ownNativeFrames(thread);
  const loop = frames.findIndex(({ symbol }) => NATIVE_LOOP.test(symbol));
  return isStoppedByDump(thread) && frames.slice(0, loop).every(({ library }) => DELIVERS_EVENTS.test(library));
}

/** The frame of a loop that runs inside other work, which cannot end before the loop does. */
export function nestedLoop({ java, native }: Thread): Frame | undefined {
  if (java.some(({ symbol }) => AWAITED_WORK.test(symbol)))
    return java.find(({ symbol }) => LOOPER.test(symbol)) ?? java[0];
  const served = native.findIndex(({ symbol }) => SERVES_NATIVE_CALL.test(symbol));
  return native.slice(0, Math.max(0, served)).find(({ symbol }) => NATIVE_LOOP.test(symbol));
}

/** The frame that shows a thread waiting for work. */
export function idleProof(thread: Thread): Quote | undefined {
  const [top] = thread.java;
  if (top && LOOPER_POLL.test(top.symbol)) return worksAboveLoop(thread) && !isJustWoken(thread) ? undefined : top;
  if (top && LOOPER_CHORE.test(top.symbol)) {
    const caller = thread.java.find(({ symbol }) => !LOOPER_CHORE.test(symbol));
    const isBetweenMessages = PARKED.test(top.symbol) ? LOOPER_POLL : LOOPER;
    if (caller ? isBetweenMessages.test(caller.symbol) : top.symbol.endsWith("flushPendingCommands"))
      return caller ?? top;
  }
  if (top && PARKED.test(top.symbol)) {
    const near = thread.java.slice(0, IDLE_DEPTH);
    const caller = near.find(({ symbol }) => IDLE_JAVA.test(symbol) || !/^(?:java|sun|jdk)\./.test(symbol));
    // An executor may have been given a queue of the app's or a library's own.
    return caller && IDLE_JAVA.test(caller.symbol) ? caller : near.find(({ symbol }) => TAKES_TASK.test(symbol));
  }
  if (top?.symbol === RUNS_HEAP_TASKS) return top;
  const isInRuntime = top?.symbol === "dalvik.system.NativeStart.run" && thread.java.length === 1;
  if (top && !isInRuntime && !HOSTS_POOL_LOOP.test(top.symbol)) return undefined;
  if (thread.native.length > 0) return worksAboveLoop(thread) === false ? thread.native[0] : undefined;
  if (top) return thread.state === "NATIVE" ? top : undefined;
  return thread.kernel.find(({ symbol }) => IDLE_KERNEL.test(symbol));
}

// What stands on top of a thread's own frames: the dumper, the runtime that pauses it for the dump, a signal handler.

import { memoize } from "../../base/collections.js";
import type { Thread } from "../../model/dump.js";
import type { Frame } from "../../model/frame.js";

export const SERVES_NATIVE_CALL = /IPCThreadState::executeCommand$/;
/** The runtime's frames on a thread that prints its own stack, and the handler in which another thread unwinds it. */
const STACK_DUMPER =
  /^art::(?:DumpNativeStack|Thread::Dump(?:Stack)?|DumpCheckpoint::Run|Thread::RunCheckpointFunction)$|^(?:unwindstack::)?(?:ThreadEntry::Wait|SignalHandler)$/;
const UNWINDER = /lib(?:art|unwindstack|backtrace)\.so$|^$/;
const ART_WAIT = /^art::ConditionVariable::Wait/;
/** What calls that wait on a thread that wants to run managed code while all are suspended. */
const ENTERS_ART =
  /^art::(?:[\w() ]*::)?(?:(?:Check)?JNI(?:<\w*>)?::|GoToRunnable|(?:Generic)?JniMethod(?:Fast)?(?:Start|End)|Scoped(?:ObjectAccess|JniThreadState|ThreadStateChange|Check)|Thread::(?:TransitionFromSuspendedToRunnable|(?:Full)?SuspendCheck|CheckSuspend))|^art(?:JniMethod(?:Start|End)|QuickGenericJni(?:End)?Trampoline|(?:Test|Implicit)SuspendFromCode)/;
const ENTERS_DALVIK = /^dvm(?:ChangeStatus|CheckSuspendPending)$/;
const PAUSE_DEPTH = 6;

/** These run only once the process is lost. */
const ENDS_PROCESS =
  /^(?:abort|__assert2?|__android_log_assert|__fortify_fatal|__stack_chk_fail|art::Runtime::Abort|dvmAbort|std::terminate|debuggerd_(?:signal_handler|dispatch_pseudothread)|google_breakpad::ExceptionHandler::(?:HandleSignal|SignalHandler)|mono_handle_native_(?:crash|sigsegv)|\w+_crash_signal_handler|bsg_handle_signal)$|^crashpad::.{0,80}::(?:HandleCrash|HandleOrReraiseSignal|WaitForCrashDumpComplete)$/;
/** ART hands a fault that is not its own to the app's handlers. */
const PASSES_ON_FAULT =
  /^(?:art::)?InvokeUserSignalHandler$|^art::(?:FaultManager::Handle\w*Fault|SignalChain::Handler)$/;
/** Mono and IL2CPP stop threads for a collection with a signal, which may pass through ART's chain as well. */
const STOPS_FOR_COLLECTOR = /suspend_(?:signal_)?handler/;

/** The index of the frame in which the runtime holds a thread that wants to go on; -1 if there is none. */
function pauseIndex({ native }: Thread): number {
  const top = native.slice(0, PAUSE_DEPTH);
  const wait = top.findLastIndex(({ symbol }) => ART_WAIT.test(symbol));
  if (wait >= 0) return ENTERS_ART.test(native[wait + 1]?.symbol ?? "") ? wait + 1 : -1;
  return top.findIndex(({ symbol }) => ENTERS_DALVIK.test(symbol));
}

/**
 * A dump by the runtime stops each thread that leaves native code meanwhile. That wait is the dump's, not the hang's.
 * debuggerd stops none, and its dumps have neither a state nor Java frames.
 */
export function isStoppedByDump(thread: Thread): boolean {
  return (thread.state !== null || thread.java.length > 0) && pauseIndex(thread) >= 0;
}

/** The native frames that say what the thread does now: not the dump's, and not an outer binder call's. */
export const ownNativeFrames = memoize((thread: Thread): Frame[] => {
  const { native } = thread;
  const dumper = native.findLastIndex(({ symbol, library }) => STACK_DUMPER.test(symbol) && UNWINDER.test(library));
  const end = native.findIndex(({ symbol }) => SERVES_NATIVE_CALL.test(symbol));
  return native.slice(
    Math.max(dumper, isStoppedByDump(thread) ? pauseIndex(thread) : -1) + 1,
    end < 0 ? undefined : end,
  );
});

/** The outermost frame that handles a native crash. The code that crashed is below it. */
export function crashFrame(thread: Thread): Frame | undefined {
  const frames = ownNativeFrames(thread);
  if (frames.some(({ symbol }) => STOPS_FOR_COLLECTOR.test(symbol))) return undefined;
  // ART's handler also turns a fault into a NullPointerException, and then nothing but ART stands above it.
  const hasOtherAbove = (index: number): boolean =>
    frames.slice(0, index).some(({ library }) => !/libart\.so$/.test(library));
  return frames.findLast(
    ({ symbol }, index) => ENDS_PROCESS.test(symbol) || (PASSES_ON_FAULT.test(symbol) && hasOtherAbove(index)),
  );
}

/** Symbols add inlined native frames, which must not push a telling frame out of reach. */
export function topFrames(frames: readonly Frame[], depth: number): Frame[] {
  const top: Frame[] = [];
  let left = depth;
  for (const frame of frames) {
    if (left === 0) break;
    top.push(frame);
    if (frame.kind !== "native" || !frame.resolved?.isInlined) left--;
  }
  return top;
}

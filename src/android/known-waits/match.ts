// Finds the row for a stack. Frames are read from the innermost outwards, and the first that a row fits decides.
//
// - A row applies only during the activities that it lists. A thread that is idle or waits for a class gets none.
// - The search ends at the reader's own code, since a wait inside a callback is not the library's. A row for an entry
//   point such as Tasks.await allows frames above it, because R8 renames a library's internals.
// - It also ends at the binder call that the thread serves, and at a proxy with no known server.
// - Past a proxy, or a row that says little, only a row with the same other end fits: under BpMediaPlayer::reset,
//   "release a MediaPlayer" does, as both lead to mediaserver.
// - A JNI method counts as a binder call or a service look-up only if the native frames, where there are any, agree.

import { append, lazy, memoize } from "../../base/collections.js";
import { allFrames, type Thread } from "../../model/dump.js";
import type { Frame } from "../../model/frame.js";
import type { ActivityKind, ActivityName } from "../activities.js";
import { activityOf, awaitedClass, isIdle } from "../activity.js";
import { serverOf } from "../binder-peers/server-of.js";
import { BINDER_PROXY, isLibraryFrame, isManaged } from "../reading/origin.js";
import { ownNativeFrames, SERVES_NATIVE_CALL, topFrames } from "../reading/stack-top.js";
import { isMainThread } from "../threads.js";
import type { KnownWait, OtherEnd } from "./known-wait.js";
import { knownWaits } from "./table.js";
import { fitsWithoutPackage } from "./without-packages.js";

export interface KnownWaitMatch {
  wait: KnownWait;
  frame: Frame;
}

const DEEPEST_FRAME = 40;
const NATIVE_TOP = 8;
/** No row is about a longer name, and the bound keeps every pattern cheap on damaged input. */
const LONGEST_NAME = 300;
const SERVES_JAVA_CALL = /^android\.os\.Binder\.execTransact/;

/** Frames that most stacks have and no row is about. Passing them over spares compiling most of the table's patterns. */
const PLUMBING =
  /^(?:_*(?:ioctl|syscall|futex|pthread_|start_thread|epoll_|p?poll)|art_|std::\w+::(?:condition_variable|mutex)|android::(?:hardware::)?(?:IPCThreadState|Bp(?:Hw)?Binder|Thread|Looper)::|android_os_BinderProxy|java\.lang\.(?:Object\.|reflect\.|Thread\.(?:run|sleep|park))|(?:sun|jdk\.internal)\.misc\.|java\.util\.concurrent\.(?:locks|CountDownLatch)\.|android\.os\.(?:BinderProxy|HwRemoteBinder|Handler|Looper)\.|com\.android\.internal\.os\.(?:Zygote|Runtime)Init)/;

const rowsByKind = lazy(() => {
  const rows = new Map<ActivityKind, KnownWait[]>();
  for (const wait of knownWaits()) for (const kind of wait.during) append(rows, kind, wait);
  return rows;
});

/** Innermost first, and only those of the innermost binder call that the thread serves. */
const framesOf = memoize((thread: Thread): Frame[] => {
  const served = thread.java.findIndex(({ symbol }) => SERVES_JAVA_CALL.test(symbol));
  const javaIsOuter = served < 0 && thread.native.some(({ symbol }) => SERVES_NATIVE_CALL.test(symbol));
  const java = javaIsOuter ? [] : thread.java.slice(0, served < 0 ? undefined : served);
  const native = ownNativeFrames(thread);
  // An unwinder may go on into the Java frames, which the Java stack then repeats.
  const managed = java.length > 0 ? native.findIndex(isManaged) : -1;
  return [thread.kernel, managed < 0 ? native : native.slice(0, managed), java].flatMap((frames) =>
    frames.slice(0, DEEPEST_FRAME),
  );
});

function fits(pattern: RegExp | undefined, name: string | null): boolean {
  return Boolean(name && name.length <= LONGEST_NAME && pattern?.test(name));
}

function showsAt(wait: KnownWait, { symbol, library, sourceFile }: Frame): boolean {
  return (
    fits(wait.frames, symbol) ||
    fits(wait.library, library) ||
    fits(wait.sourceFile, sourceFile) ||
    (symbol.length <= LONGEST_NAME && fitsWithoutPackage(wait.frames, symbol))
  );
}

/** The other end runs some of the same code as the threads that wait for it. */
function isOtherEnd({ otherEnd }: KnownWait, thread: Thread): boolean {
  return (
    otherEnd?.in === "same-process" && (otherEnd.isMain ? isMainThread(thread) : fits(otherEnd.threadName, thread.name))
  );
}

function hasNativeTop(thread: Thread, pattern: RegExp): boolean {
  const top = topFrames(ownNativeFrames(thread), NATIVE_TOP);
  // Calls to other processes sleep interruptibly, and a frozen thread waits for nothing but the thaw.
  if (top.length === 0) return thread.kernelState !== "D" && activityOf(thread).name !== "frozen";
  return top.some(({ symbol, library }) => fits(pattern, symbol || library));
}

function fitsAround(wait: KnownWait, frame: Frame, thread: Thread, process: string | null): boolean {
  const { below, unless, nativeTop } = wait;
  const frames = framesOf(thread);
  return (
    (!wait.isTop || frame.kind !== "java" || frame === thread.java[0]) &&
    (!wait.isOnMain || isMainThread(thread)) &&
    !isOtherEnd(wait, thread) &&
    (!wait.process || wait.process.test(process ?? "")) &&
    (!below || allFrames(thread).some(({ symbol }) => fits(below, symbol))) &&
    (!unless || !frames.slice(0, frames.indexOf(frame)).some(({ symbol }) => fits(unless, symbol))) &&
    (!nativeTop || hasNativeTop(thread, nativeTop))
  );
}

function search(thread: Thread, process: string | null): KnownWaitMatch | undefined {
  const { kind } = activityOf(thread);
  let yielding: KnownWaitMatch | undefined;
  let peer: OtherEnd | undefined;
  let ownAbove = 0;
  for (const frame of framesOf(thread)) {
    if (PLUMBING.test(frame.symbol)) continue;
    const wait = rowsByKind()
      .get(kind)
      ?.find(
        (row) =>
          ownAbove <= (row.ownFramesAbove ?? 0) &&
          !(yielding && row.yields) &&
          (!peer || row.otherEnd === peer) &&
          showsAt(row, frame) &&
          fitsAround(row, frame, thread, process),
      );
    if (wait && !wait.yields) return { wait, frame };
    if (wait) yielding = { wait, frame };
    peer ??= wait?.otherEnd ?? (kind === "binder-call" ? serverOf(frame.symbol) : undefined);
    // Nobody is known to serve this interface, so a row further out would name the wrong process.
    if (!peer && kind === "binder-call" && fits(BINDER_PROXY, frame.symbol)) break;
    if (isManaged(frame) && !isLibraryFrame(frame)) ownAbove++;
  }
  return yielding;
}

/** A paste may lack the frames above a wait, or the mark of a native method. Its activity is then only a guess. */
function searchAbridged(thread: Thread, process: string | null): KnownWaitMatch | undefined {
  const [frame] = thread.java;
  const { kind } = activityOf(thread);
  const isGuess = kind === "unknown" || (kind === "running" && thread.state === null);
  if (!frame || !isGuess || thread.native.length > 0) return undefined;
  const hiddenBy = (row: KnownWait): ActivityName | undefined => {
    if (row.onlyWaits) return "signal";
    return row.isTop && frame.sourceLine === null && row.during.includes("native-wait") ? "native-code" : undefined;
  };
  const wait = knownWaits().find(
    (row) => hiddenBy(row) && showsAt(row, frame) && fitsAround(row, frame, thread, process),
  );
  return wait && { wait: { ...wait, is: wait.is ?? hiddenBy(wait) }, frame };
}

/** Consoles print no kernel state, so a JNI method at work looks the same as one that sleeps. */
function withComputing(found: KnownWaitMatch | undefined, thread: Thread): KnownWaitMatch | undefined {
  const isComputing =
    found?.wait.onlyComputes && thread.kernelState === null && activityOf(thread).name === "native-code";
  return isComputing ? { ...found, wait: { ...found.wait, is: "running-native" } } : found;
}

/** Whether a row is about some work as a whole, and so does not say what the thread waits for in it. */
export function isGeneral({ during, is }: KnownWait): boolean {
  return during.includes("running") && !is;
}

const matchesOf = memoize((_: Thread) => new Map<string | null, KnownWaitMatch | undefined>());

/** The row that names what a thread is doing. A row that needs a process fits only if `process` is that one. */
export function matchKnownWait(thread: Thread, process: string | null = null): KnownWaitMatch | undefined {
  // A wait for a static initializer is that, whatever library it has stopped in.
  if (isIdle(thread) || awaitedClass(thread)) return undefined;
  const matches = matchesOf(thread);
  if (!matches.has(process)) {
    matches.set(process, searchAbridged(thread, process) ?? withComputing(search(thread, process), thread));
  }
  return matches.get(process);
}

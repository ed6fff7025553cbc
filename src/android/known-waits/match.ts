import { append, lazy, memoize } from "../../base/collections.js";
import { allFrames, type Thread } from "../../model/dump.js";
import type { Frame } from "../../model/frame.js";
import type { ActivityKind, ActivityName } from "../activities.js";
import { activityOf, ownNativeFrames } from "../activity.js";
import { isLibraryFrame } from "../libraries.js";
import type { KnownWait } from "./known-wait.js";
import { knownWaits } from "./table.js";

export interface KnownWaitMatch {
  wait: KnownWait;
  frame: Frame;
  /** The innermost Java frame from `frame` outwards that is not a library's. Those above it are renamed internals. */
  caller: Frame | undefined;
}

const DEEPEST_FRAME = 40;
const NATIVE_TOP = 8;
const SERVES_JAVA_CALL = /^android\.os\.Binder\.execTransact/;
const SERVES_NATIVE_CALL = /IPCThreadState::executeCommand$/;
const PROXY = /\$Proxy\.\w+$|(?:^|::)Bp(?!Binder|HwBinder)\w+::\w+$/;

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
  return [thread.kernel, ownNativeFrames(thread), java].flatMap((frames) => frames.slice(0, DEEPEST_FRAME));
});

function showsAt(wait: KnownWait, { symbol, library, sourceFile }: Frame): boolean {
  return Boolean(
    (symbol && wait.frames?.test(symbol)) ||
      (library && wait.library?.test(library)) ||
      (sourceFile && wait.sourceFile?.test(sourceFile)),
  );
}

function hasNativeTop(thread: Thread, pattern: RegExp): boolean {
  const top = ownNativeFrames(thread).slice(0, NATIVE_TOP);
  // Calls to other processes sleep interruptibly, and a frozen thread waits for nothing but the thaw.
  if (top.length === 0) return thread.kernelState !== "D" && activityOf(thread).name !== "frozen";
  return top.some(({ symbol, library }) => pattern.test(symbol) || pattern.test(library));
}

function fitsAround(wait: KnownWait, frame: Frame, thread: Thread, process: string | null): boolean {
  const { below, unless, nativeTop } = wait;
  const frames = framesOf(thread);
  return (
    (!wait.isTop || frame.kind !== "java" || frame === thread.java[0]) &&
    (!wait.process || wait.process.test(process ?? "")) &&
    (!below || allFrames(thread).some(({ symbol }) => below.test(symbol))) &&
    (!unless || !frames.slice(0, frames.indexOf(frame)).some(({ symbol }) => unless.test(symbol))) &&
    (!nativeTop || hasNativeTop(thread, nativeTop))
  );
}

type Found = Omit<KnownWaitMatch, "caller">;

function search(thread: Thread, process: string | null): Found | undefined {
  const { kind } = activityOf(thread);
  if (kind === "idle") return undefined;
  const rows = rowsByKind().get(kind) ?? [];
  let general: Found | undefined;
  let ownAbove = 0;
  for (const frame of framesOf(thread)) {
    const peer = general?.wait.otherEnd;
    const wait = rows.find(
      (row) =>
        ownAbove <= (row.ownFramesAbove ?? 0) &&
        !(general && row.isGeneral) &&
        (!peer || row.otherEnd === peer) &&
        showsAt(row, frame) &&
        fitsAround(row, frame, thread, process),
    );
    if (wait && !wait.isGeneral) return { wait, frame };
    if (wait) general = { wait, frame };
    // The call goes to an interface that no row knows, so a row further out would name the wrong process.
    if (!general && kind === "binder-call" && PROXY.test(frame.symbol)) break;
    if (frame.kind === "java" && !isLibraryFrame(frame)) ownAbove++;
  }
  return general;
}

/** A paste may lack the frames above a wait, or the mark of a native method. Its activity is then only a guess. */
function searchAbridged(thread: Thread, process: string | null): Found | undefined {
  const [frame] = thread.java;
  const { kind, direct } = activityOf(thread);
  const isGuess = kind === "unknown" || (kind === "running" && !direct && thread.state === null);
  const waitsForClass = thread.locks.some(({ type }) => type?.startsWith("java.lang.Class"));
  if (!frame || !isGuess || waitsForClass || thread.native.length > 0) return undefined;
  const hiddenBy = (row: KnownWait): ActivityName | undefined => {
    if (row.onlyWaits) return "signal";
    return row.isTop && frame.sourceLine === null && row.during.includes("native-wait") ? "native-code" : undefined;
  };
  const wait = knownWaits().find(
    (row) => hiddenBy(row) && showsAt(row, frame) && fitsAround(row, frame, thread, process),
  );
  return wait && { wait: { ...wait, is: wait.is ?? hiddenBy(wait) }, frame };
}

function callerOf(thread: Thread, frame: Frame): Frame | undefined {
  return thread.java.slice(Math.max(0, thread.java.indexOf(frame))).find((each) => !isLibraryFrame(each));
}

const matchesOf = memoize((_: Thread) => new Map<string | null, KnownWaitMatch | undefined>());

/** The row that names what a thread is doing. A row that needs a process fits only if `process` is that one. */
export function matchKnownWait(thread: Thread, process: string | null = null): KnownWaitMatch | undefined {
  const matches = matchesOf(thread);
  if (!matches.has(process)) {
    const found = searchAbridged(thread, process) ?? search(thread, process);
    matches.set(process, found && { ...found, caller: callerOf(thread, found.frame) });
  }
  return matches.get(process);
}

/** The row for a monitor that a Watchdog subject names. */
export function waitOfMonitor(monitor: string): KnownWait | undefined {
  return knownWaits().find((wait) => wait.monitor?.test(monitor));
}

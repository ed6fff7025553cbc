// Which code of a stack `hd2` goes by. Users store signatures, so these tables are the scheme's own: a change to
// them needs a new scheme.

import { uniqueBy } from "../../base/collections.js";
import { baseName } from "../../base/wording.js";
import type { OutlineThread } from "./hang-outline.js";

/** What a stack says of its bug. */
export interface Code {
  names: string[];
  /** Whether a name is readable and tells this code from other code. */
  isTelling: boolean;
  /** Whether a name is of an app's or a service's own code, so that the process need not be named. */
  isOwned: boolean;
}

/** The runtime, the message loop and binder. */
const RUNTIME =
  /^(?:javax?|sun|jdk|libcore|dalvik|kotlinx?|j\$)\.|^android\.system\.|^android\.os\.(?:Handler|HandlerThread|Looper|MessageQueue|Binder|BinderProxy|HwBinder|HwRemoteBinder|Parcel|SystemClock|ConditionVariable)[.$]|^com\.android\.internal\.(?:os\.(?:Zygote|RuntimeInit)|util\.(?:FastPrintWriter|IndentingPrintWriter|ConcurrentUtils|function\.))|^com\.android\.server\.(?:ServiceThread\.|Watchdog\$HandlerChecker|SystemServer\.(?:run|main)$)|^android\.app\.ActivityThread\.main$/;
/** What a compiler adds, which differs between builds and which retracing removes. */
const SYNTHETIC =
  /\$\$(?:ExternalSynthetic|InternalSynthetic|Lambda)|\.access\$|\.-\$\$Nest|\$r8\$lambda|\.-wrap\d|\$default$|(?:^|\.)\$Proxy\d/;
/** Code that many programs share: the framework, and libraries that carry an app's calls. */
const SHARED =
  /^(?:androidx?|com\.android\.(?:internal|okhttp|org)|com\.google\.(?:android\.(?:material|gms)|common|firebase|gson|protobuf)|io\.(?:reactivex|flutter)|rx|okhttp3|okio|retrofit2|dagger|org\.(?:koin|chromium|json|greenrobot)|com\.facebook\.(?:react|jni)|com\.unity3d\.player)\./;
/** Entries that every task of a thread passes through. */
const DISPATCH =
  /\.(?:onTransact|handleMessage|run|call|dispatch\w*)$|^com\.android\.server\.(?:SystemServer\.start\w+Services|SystemServiceManager\.)/;
/** Class and method as a shrinker names them: `j.k`, `a.b.Xy1.c`. */
const OBFUSCATED =
  /(?:^|\.)(?:[a-z][a-z0-9]{0,2}|[A-Z][A-Za-z]?\d?)(?:\$\w{1,3})*\.(?:[a-zA-Z]\w?|run|invoke\w*|<\w+>)$/;

const RUNTIME_LIBRARY =
  /^(?:lib(?:c|c\+\+|c\+\+_shared|m|dl|art|dvm|binder|binder_ndk|hwbinder|javacore|openjdk|openjdkjvm)\.so|app_process\d*|linker(?:64)?|\?*)$|^[[<]|vdso|jit-cache|\.(?:oat|odex|vdex|jar|dex)\b/;
const RUNTIME_SYMBOL =
  /^std::|IPCThreadState::|Bp(?:Hw)?Binder::|_(?:BinderProxy|native)_transact$|MessageQueue_nativePollOnce$|^android::(?:Thread|Looper|NativeMessageQueue|AndroidRuntime)::/;
const JAVA_METHOD = /^[a-z][a-z0-9$]*\.(?:[\w$]+\.)*[A-Z][\w$]*\.[\w$<>-]+$/;
const SCHEDULER = /schedule|^__switch_to/;
const STACK_DUMPER = /^art::(?:DumpNativeStack|DumpCheckpoint::Run|Thread::RunCheckpointFunction)$/;

const FRAMES_OF_TASK = 2;
const FRAMES_BELOW_JNI = 2;

/** Without what a rebuild changes: the numbers of lambdas and anonymous classes, and the suffixes of compilers. */
export function rebuildProof(symbol: string): string {
  return symbol
    .replace(/(?<=\$\d{1,4})\$(?:[a-z]{2,12}-[\w$-]+|[A-Z]\w*$)/g, "")
    .replace(/\$(?:lambda[-$]?|_)?\d+/g, "$")
    .replace(/\$\w{1,60}_(?:release|debug)$/i, "")
    .replace(/\.(?:__uniq|llvm|part|isra|constprop)\.\d+|\.(?:cfi|cold)$/g, "");
}

/** A native backtrace of a Java process names the Java methods too. */
function javaSymbols({ java, native }: OutlineThread): string[] {
  const frames = java.length > 0 ? java : native.filter(({ symbol }) => JAVA_METHOD.test(symbol));
  return frames.map(({ symbol }) => symbol).filter((symbol) => symbol !== "" && !SYNTHETIC.test(symbol));
}

/** A frame with no name stands for its library: its address and build id would not survive a rebuild. */
function nativeCode({ native }: OutlineThread, pick: (names: string[]) => string[]): Code {
  const start = native.findLastIndex(({ symbol }) => STACK_DUMPER.test(symbol)) + 1;
  const end = native.findIndex(({ symbol }) => symbol.endsWith("IPCThreadState::executeCommand"));
  const frames = native.slice(start, end < 0 ? undefined : end).flatMap(({ symbol, library }) => {
    const file = baseName(library);
    const isRuntime = (RUNTIME_LIBRARY.test(file) && (file !== "" || !symbol)) || RUNTIME_SYMBOL.test(symbol);
    return isRuntime ? [] : [{ name: symbol ? rebuildProof(symbol) : file, isFunction: symbol !== "" }];
  });
  const functions = new Set(frames.flatMap(({ name, isFunction }) => (isFunction ? name : [])));
  const names = pick([...new Set(frames.map(({ name }) => name))]);
  const isTelling = names.some((name) => functions.has(name));
  return { names, isTelling, isOwned: isTelling };
}

function javaCode(symbols: readonly string[]): Code {
  const own = symbols.filter((symbol) => !RUNTIME.test(symbol) && !SHARED.test(symbol));
  const isOwned = own.some((symbol) => !OBFUSCATED.test(symbol));
  const isTelling = isOwned || (own.length === 0 && symbols.some((symbol) => !RUNTIME.test(symbol)));
  return { names: symbols.map(rebuildProof), isTelling, isOwned };
}

/**
 * Where a thread waits: the call that its code made, the first frames of that code, and the first that is its own.
 * A Watchdog's log prints no native frames, so they count only where no Java frame says anything, or `withJni`.
 */
export function waitingCode(thread: OutlineThread, frames: number, withJni: boolean): Code {
  const symbols = javaSymbols(thread);
  const first = symbols.findIndex((symbol) => !RUNTIME.test(symbol));
  if (first < 0) {
    const native = nativeCode(thread, (names) => names.slice(0, frames));
    return native.names.length > 0 ? native : javaCode(symbols.slice(0, frames));
  }
  const code = symbols.filter((symbol) => !RUNTIME.test(symbol));
  const owner = code.findIndex((symbol) => !SHARED.test(symbol));
  const called = symbols.slice(Math.max(0, first - 1), first);
  const java = javaCode([...called, ...code.filter((_, index) => index < frames || index === owner)]);
  if (!withJni || first > 0 || owner !== 0) return java;
  return { ...java, names: [...nativeCode(thread, (names) => names.slice(0, FRAMES_BELOW_JNI)).names, ...java.names] };
}

/** The entry frames of the task in progress: the top of a running stack is wherever the sample fell. */
export function workingCode(thread: OutlineThread): Code {
  const code = javaSymbols(thread).filter((symbol) => !RUNTIME.test(symbol));
  if (code.length === 0) return nativeCode(thread, (names) => names.slice(-FRAMES_OF_TASK - 1));
  const own = code.filter((symbol) => !SHARED.test(symbol));
  const frames = own.length > 0 ? own : code;
  const working = frames.filter((symbol) => !DISPATCH.test(symbol));
  // A call to `super` or to an overload is still the same entry.
  const entries = uniqueBy((working.length > 0 ? working : frames).toReversed(), (symbol) => symbol.split(".").at(-1));
  const task = javaCode(entries.slice(0, FRAMES_OF_TASK));
  // The framework's entry frames are those of every frame drawn or activity started.
  return { ...task, isTelling: task.isOwned };
}

/** For a thread that only the kernel shows. */
export function kernelCode({ kernel }: OutlineThread, frames: number): string[] {
  const symbols = kernel.map(({ symbol }) => rebuildProof(symbol));
  return symbols.filter((symbol) => symbol !== "" && !SCHEDULER.test(symbol)).slice(0, frames);
}

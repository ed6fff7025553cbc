import { stackEntries, type Thread } from "../model/dump.js";
import type { Frame, LockNote, StackEntry } from "../model/frame.js";
import { activityOf, heldLocks, ownNativeFrames, wantedLock } from "./activity.js";

/** Frames that every stack of their kind has, and that so tell one bug from no other. */
const JAVA_PLUMBING =
  /^(?:javax?|sun|jdk|libcore|dalvik|kotlinx?)\.|^android\.system\.|^android\.os\.(?:Handler|HandlerThread|Looper|MessageQueue|Binder|BinderProxy|HwRemoteBinder|Parcel|SystemClock|ConditionVariable)[.$]|^com\.android\.internal\.(?:os\.(?:Zygote|RuntimeInit)|util\.(?:FastPrintWriter|IndentingPrintWriter|ConcurrentUtils|function\.))|^com\.android\.server\.(?:ServiceThread\.|Watchdog\$HandlerChecker|SystemServer\.(?:run|main)$)|^android\.app\.ActivityThread\.main$|\$\$(?:ExternalSynthetic|Lambda)|\.access\$\d|\.-\$\$Nest|\$r8\$lambda|\.-wrap\d/;
const NATIVE_PLUMBING_LIBRARY =
  /(?:^|\/)(?:libc|libc\+\+|libart|libdvm|libbinder|libbinder_ndk|libhwbinder|libjavacore|libopenjdk)\.so|vdso|\.(?:oat|odex|vdex|jar|dex)\b/;
const NATIVE_PLUMBING_SYMBOL =
  /^std::|IPCThreadState::|Bp(?:Hw)?Binder::|_(?:BinderProxy|native)_transact$|^android::(?:Thread|Looper)::/;
export const PLATFORM = /^(?:androidx?|com\.android\.internal|com\.google\.android\.material)\./;
const NATIVE_UTILITY = /\/lib(?:base|utils|cutils|sync)\.so$/;
const DISPATCH = /\.(?:onTransact|handleMessage|run|call|dispatch\w*)$/;
const MOST_TELLING = 10;

export function classOf(symbol: string): string {
  return symbol.slice(0, Math.max(0, symbol.lastIndexOf(symbol.includes("::") ? "::" : ".")));
}

export function methodOf(symbol: string): string {
  return symbol.slice(Math.max(symbol.lastIndexOf("."), symbol.lastIndexOf(":")) + 1);
}

/** `a.b.Outer$Inner.method` gives `Outer$Inner.method`; `a::b::Class::method` gives `Class::method`. */
export function shortSymbol(symbol: string): string {
  const separator = symbol.includes("::") ? "::" : ".";
  return symbol.split(separator).slice(-2).join(separator);
}

export function lockName({ type, address }: LockNote): string {
  const name = type?.replace(/(?:[a-z_][a-z0-9_]{0,40}\.)+/g, "") ?? "unknown";
  return address ? `${name} <${address}>` : name;
}

export function ownJavaFrames(thread: Thread): Frame[] {
  return thread.java.filter((frame) => !JAVA_PLUMBING.test(frame.symbol));
}

export function namedNativeFrames(thread: Thread): Frame[] {
  return ownNativeFrames(thread).filter(
    ({ symbol, library }) =>
      symbol !== "" && !NATIVE_PLUMBING_LIBRARY.test(library) && !NATIVE_PLUMBING_SYMBOL.test(symbol),
  );
}

/** The frames that name the code at work, innermost first: the Java ones if there are any. */
export function ownFrames(thread: Thread): Frame[] {
  const java = ownJavaFrames(thread);
  return java.length > 0 ? java : namedNativeFrames(thread);
}

/** ` in Class.method`, of its innermost frame that is not the platform's if it has one; or empty. */
export function whereIs(thread: Thread): string {
  const own = ownFrames(thread);
  const frame = own.find(({ symbol, library }) => !PLATFORM.test(symbol) && !NATIVE_UTILITY.test(library)) ?? own[0];
  return frame ? ` in ${shortSymbol(frame.symbol)}` : "";
}

/** The outermost frames of the message or call in progress. They stay the same while the work goes on above them. */
export function taskFrames(thread: Thread): Frame[] {
  const own = ownFrames(thread);
  const specific = own.filter(({ symbol }) => !PLATFORM.test(symbol));
  const frames = specific.length > 0 ? specific : own;
  const working = frames.filter(({ symbol }) => !DISPATCH.test(symbol));
  return (working.length > 0 ? working : frames).slice(-2).reverse();
}

/** The few lines of a stack that an engineer would quote: the wait, the code that made it, the locks held. */
export function tellingEntries(thread: Thread): StackEntry[] {
  const own = ownJavaFrames(thread);
  const wanted = wantedLock(thread);
  const locks = [...(wanted ? [wanted] : []), ...heldLocks(thread).slice(-2)];
  const native = namedNativeFrames(thread);
  const chosen = new Set<unknown>([
    ...locks.flatMap((lock) => [thread.java[lock.frame], lock]),
    activityOf(thread).proof,
    thread.java[0] ?? ownNativeFrames(thread)[0],
    own.find(({ symbol }) => !PLATFORM.test(symbol)),
    ...native.slice(0, own.length > 0 ? 2 : 5),
    ...own.slice(0, 3),
    ...taskFrames(thread),
  ]);
  chosen.delete(undefined);
  const kept = new Set([...chosen].slice(0, MOST_TELLING));
  return stackEntries(thread).filter((entry) => kept.has(entry));
}

/** Equal for two samples at the same place. A log's stack has no native frames, so Java frames decide if present. */
export function stackKey(thread: Thread): string {
  if (thread.java.length === 0) return thread.native.map((frame) => frame.symbol || frame.library).join("\n");
  return thread.java.map((frame) => frame.symbol).join("\n");
}

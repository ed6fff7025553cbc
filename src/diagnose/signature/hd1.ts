// The first release's scheme, kept so that the baselines and reports that it wrote still match. It is frozen: these
// tables repeat src/android/ as it was then, and must not follow it.

import { compareText, isPresent } from "../../base/collections.js";
import type { Cause } from "../../report/incident.js";
import type { HangOutline, OutlineFrame, OutlineThread } from "./hang-outline.js";
import { hashOf } from "./hash.js";

const JAVA_PLUMBING =
  /^(?:javax?|sun|jdk|libcore|dalvik|kotlinx?)\.|^android\.system\.|^android\.os\.(?:Handler|HandlerThread|Looper|MessageQueue|Binder|BinderProxy|HwRemoteBinder|Parcel|SystemClock|ConditionVariable)[.$]|^com\.android\.internal\.(?:os\.(?:Zygote|RuntimeInit)|util\.(?:FastPrintWriter|IndentingPrintWriter|ConcurrentUtils|function\.))|^com\.android\.server\.(?:ServiceThread\.|Watchdog\$HandlerChecker|SystemServer\.(?:run|main)$)|^android\.app\.ActivityThread\.main$|\$\$(?:ExternalSynthetic|Lambda)|\.access\$\d|\.-\$\$Nest|\$r8\$lambda|\.-wrap\d/;
const PLUMBING_LIBRARY =
  /(?:^|\/)(?:libc|libc\+\+|libart|libdvm|libbinder|libbinder_ndk|libhwbinder|libjavacore|libopenjdk)\.so|vdso|\.(?:oat|odex|vdex|jar|dex)\b/;
const PLUMBING_SYMBOL =
  /^std::|IPCThreadState::|Bp(?:Hw)?Binder::|_(?:BinderProxy|native)_transact$|^android::(?:Thread|Looper)::/;
const PLATFORM = /^(?:androidx?|com\.android\.internal|com\.google\.android\.material)\./;
const DISPATCH = /\.(?:onTransact|handleMessage|run|call|dispatch\w*)$/;
const DUMPER = /^art::(?:DumpNativeStack|Thread::Dump(?:Stack)?|DumpCheckpoint::Run|Thread::RunCheckpointFunction)$/;
const NATIVE_PROXY = /(?:^|::)Bp(?!Binder|HwBinder)(?:Hw)?(\w+)::(\w+)$/;
const PROXY_DEPTH = 10;
const REASON = /^(?:Broadcast of Intent \{ act=\S+|executing service \S+|[^({:,]*)/;
const FRAMES_OF_WAIT = 3;
const FRAMES_OF_CYCLE_MEMBER = 2;

/** The release's causes, by what it hashed with each. */
export const HD1_WAITS: readonly Cause[] = [
  "binder-stall",
  "blocking-wait",
  "native-wait",
  "binder-pool-exhausted",
  "service-unavailable",
  "pipe-blocked-io",
  "disk-io",
  "network-io",
];
export const HD1_WORK: readonly Cause[] = ["handler-overload", "busy-lock-holder"];
const CYCLES: readonly Cause[] = ["monitor-deadlock", "binder-deadlock"];
const CONDITIONS: readonly Cause[] = ["cpu-starvation", "memory-pressure", "gc-stall", "fd-leak", "debugger"];

function stable(text: string): string {
  return text
    .replace(/(?<=\$\d{1,4})\$[a-z]{2,12}-[\w$-]+/g, "")
    .replace(/\$(?:lambda[-$]?|_)?\d+/g, "$")
    .replace(/\d{4,}/g, "");
}

function hd1(cause: Cause, identity: readonly string[]): string {
  return hashOf("hd1", [cause, ...identity.map(stable)]);
}

function currentNative({ native }: OutlineThread): OutlineFrame[] {
  const start = native.findLastIndex(({ symbol }) => DUMPER.test(symbol)) + 1;
  const end = native.findIndex(({ symbol }) => symbol.endsWith("IPCThreadState::executeCommand"));
  return native.slice(start, end < 0 ? undefined : end);
}

export function hd1Frames(thread: OutlineThread): string[] {
  const java = thread.java.filter(({ symbol }) => !JAVA_PLUMBING.test(symbol));
  const native = currentNative(thread).filter(
    ({ symbol, library }) => symbol !== "" && !PLUMBING_LIBRARY.test(library) && !PLUMBING_SYMBOL.test(symbol),
  );
  return (java.length > 0 ? java : native).map(({ symbol }) => symbol);
}

function nativeCall(thread: OutlineThread): string[] {
  const calls = currentNative(thread)
    .slice(0, PROXY_DEPTH)
    .map(({ symbol }) => NATIVE_PROXY.exec(symbol));
  const [, service, method] = calls.find(isPresent) ?? [];
  return method ? [`I${service}.${method.replace(/^_hidl_/, "").replace(/(?:Internal|Inner|Impl|Locked)$/, "")}`] : [];
}

function waitIdentity(thread: OutlineThread, frames: number): string[] {
  const own = hd1Frames(thread);
  const caller = own.findIndex((symbol) => !PLATFORM.test(symbol));
  return [
    ...(own.length > 0 ? own : thread.java.map(({ symbol }) => symbol)).slice(0, frames),
    ...(caller >= frames ? own.slice(caller, caller + 1) : []),
    ...(thread.java.length === 0 ? nativeCall(thread) : []),
  ];
}

export function hd1OfWait(cause: Cause, thread: OutlineThread): string {
  return hd1(cause, waitIdentity(thread, FRAMES_OF_WAIT));
}

export function hd1OfWork(cause: Cause, thread: OutlineThread): string {
  const own = hd1Frames(thread);
  const specific = own.filter((symbol) => !PLATFORM.test(symbol));
  const frames = specific.length > 0 ? specific : own;
  const working = frames.filter((symbol) => !DISPATCH.test(symbol));
  return hd1(cause, (working.length > 0 ? working : frames).slice(-2).reverse());
}

/** `heads` are the stuck checkers' threads; `lock` is the class of the lock that the chain ends at. */
export function hd1OfUndetermined(outline: HangOutline, heads: readonly string[], lock?: string): string {
  const { kind, process, subject, chain } = outline;
  const reason = kind === "anr" ? REASON.exec(subject ?? "")?.[0].trim() : "";
  const end = chain.at(-1);
  const blocked = lock === undefined || !end ? [] : [lock, ...hd1Frames(end).slice(0, 1)];
  return hd1("undetermined", [process ?? "", reason ?? "", ...heads.toSorted(), ...blocked]);
}

/** What the release gave this verdict. Null for one that it could not reach. */
export function hd1OfVerdict({ cause, chain, cycle, root, identity }: HangOutline): string | null {
  const end = chain.at(-1);
  if (CONDITIONS.includes(cause) || (cause === "service-unavailable" && identity)) return hd1(cause, identity ?? []);
  if (HD1_WORK.includes(cause)) return root && hd1OfWork(cause, root);
  if (cycle.length > 0 && CYCLES.includes(cause)) {
    const members = cycle.map((member) => stable(waitIdentity(member, FRAMES_OF_CYCLE_MEMBER).join(" ")));
    return hd1(cause, members.sort(compareText));
  }
  return HD1_WAITS.includes(cause) && end ? hd1OfWait(cause, end) : null;
}

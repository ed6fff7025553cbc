// Builds thread dumps in Android's line shapes. Everything made here is constructed, not device output.
//
// A stack is a list of strings: "a.b.C.m" is a Java frame, "!a.b.C.m" a native method, "#libc.so write" a native
// frame, "@pipe_write" a kernel frame, and a line that starts with "- " a lock note.

export const S = "com.android.server";

export const lock = (address, type = "java.lang.Object") => `<0x${address.toString(16).padStart(8, "0")}> (a ${type})`;
export const wants = (object, owner) => `- waiting to lock ${object}${owner ? ` held by thread ${owner}` : ""}`;
export const holds = (object) => `- locked ${object}`;

export const AMS = lock(0x0a11ce01, `${S}.am.ActivityManagerService`);
export const WMS = lock(0x0b0b0b02, `${S}.wm.WindowManagerGlobalLock`);

const LOOP = ["android.os.Looper.loop", "android.os.HandlerThread.run"];
export const MESSAGE = ["android.os.Handler.handleCallback", "android.os.Handler.dispatchMessage", ...LOOP];
export const IDLE = [
  "#libc.so __epoll_pwait",
  "#libutils.so android::Looper::pollInner(int)",
  "!android.os.MessageQueue.nativePollOnce",
  "android.os.MessageQueue.next",
  ...LOOP,
];
const IOCTL = ["#libc.so __ioctl", "#libbinder.so android::IPCThreadState::talkWithDriver(bool)"];
const POOL_LOOP = "#libbinder.so android::IPCThreadState::joinThreadPool(bool)";
export const IDLE_BINDER = [...IOCTL, "#libbinder.so android::IPCThreadState::getAndExecuteCommand()", POOL_LOOP];
export const NATIVE_CALL = [...IOCTL, "#libbinder.so android::IPCThreadState::waitForResponse(android::Parcel*, int*)"];
export const NATIVE_SERVING = ["#libbinder.so android::IPCThreadState::executeCommand(int)", POOL_LOOP];
export const NATIVE_MUTEX = [
  "#libc.so syscall",
  "#libc.so NonPI::MutexLockWithTimeout(pthread_mutex_internal_t*, bool)",
];
export const CONDITION = ["#libc.so syscall", "#libc.so pthread_cond_wait"];
export const SLEEP = ["!java.lang.Thread.sleep", "java.lang.Thread.sleep"];
export const PARK = [
  "!jdk.internal.misc.Unsafe.park",
  "- waiting on an unknown object",
  "java.util.concurrent.locks.LockSupport.park",
];
export const FILE_WRITE = [
  "#libc.so write",
  "!libcore.io.Linux.writeBytes",
  "libcore.io.IoBridge.write",
  "java.io.FileOutputStream.write",
];

export const calls = (service, method) => [
  ...NATIVE_CALL,
  "!android.os.BinderProxy.transactNative",
  "android.os.BinderProxy.transact",
  `${service}$Stub$Proxy.${method}`,
];
export const serves = (service) => [`${service}$Stub.onTransact`, "android.os.Binder.execTransact"];
export const monitor = (name, ...above) => [
  `${S}.${name}.monitor`,
  ...above,
  `${S}.Watchdog$HandlerChecker.run`,
  ...MESSAGE,
];

/** Stable and plausible, so that a frame has one line number wherever it is printed. */
const numberFor = (text, most) =>
  40 + ([...text].reduce((sum, char) => (sum * 31 + char.charCodeAt(0)) % 99991, 7) % most);

export function javaLine(entry, nativeMethod = "Native method") {
  if (entry.startsWith("- ")) return entry;
  if (entry.startsWith("!")) return `at ${entry.slice(1)}(${nativeMethod})`;
  return `at ${entry}(${entry.split(".").at(-2).split("$")[0]}.java:${numberFor(entry, 2000)})`;
}

export const isJava = (entry) => !/^[#@]/.test(entry);

function nativeLines(stack) {
  return stack
    .filter((entry) => entry.startsWith("#"))
    .map((entry, index) => {
      const [, library, symbol] = /^#(\S+) ?(.*)/.exec(entry);
      const pc = numberFor(entry, 90000).toString(16).padStart(16, "0");
      const path = library.startsWith("/") ? library : `/system/lib64/${library}`;
      return `#${String(index).padStart(2, "0")} pc ${pc}  ${path}${symbol ? ` (${symbol}+${numberFor(symbol, 300)})` : ""}`;
    });
}

function stateOf(stack) {
  const top = stack.find(isJava) ?? "!";
  if (stack.some((entry) => entry.startsWith("- waiting to lock"))) return "Blocked";
  if (top.includes("Thread.sleep")) return "Sleeping";
  if (/Object\.wait|Unsafe\.park/.test(top)) return "Waiting";
  return top.startsWith("!") ? "Native" : "Runnable";
}

/** `more` may set sysTid, state, kernelState, runMs, queuedMs and slices. */
export const thread = (name, tid, stack, more = {}) => ({ name, tid, stack, ...more });

export const sysTidOf = ({ tid, sysTid }, pid) => sysTid ?? pid + tid - 1;

export function threadText(each, pid = 1200) {
  const { name, tid, stack, state = stateOf(stack), runMs = 4200, queuedMs = 900, slices = 7000 } = each;
  const kernelState = each.kernelState ?? (state === "Runnable" ? "R" : "S");
  return [
    `"${name}" prio=5 tid=${tid} ${state}`,
    `  | group="main" sCount=1 dsCount=${each.dsCount ?? 0} obj=0x12c4${(tid * 16).toString(16).padStart(4, "0")} self=0x7b0000`,
    `  | sysTid=${sysTidOf(each, pid)} nice=0 cgrp=default sched=0/0 handle=0x7a0000`,
    `  | state=${kernelState} schedstat=( ${runMs * 1e6} ${queuedMs * 1e6} ${slices} ) utm=${Math.round(runMs / 10)} stm=0 core=1 HZ=100`,
    "  | held mutexes=",
    ...stack.filter((entry) => entry.startsWith("@")).map((entry) => `  kernel: ${entry.slice(1)}+0x48/0x1c0`),
    ...nativeLines(stack).map((line) => `  native: ${line}`),
    ...stack.filter(isJava).map((entry) => `  ${javaLine(entry)}`),
    "",
    "",
  ].join("\n");
}

export const fingerprint = (release) => `acme/heron/heron:${release}/AB1C.240101.001/1001:userdebug/test-keys`;

export const START = Date.UTC(2025, 2, 14, 9, 26, 0);
/** `seconds` from the start of every constructed story. */
export const wall = (seconds, start = START) =>
  new Date(start + Math.round(seconds * 1000)).toISOString().slice(0, 23).replace("T", " ");

function header(pid, at, release, start) {
  return `pid ${pid} at ${release >= 12 ? `${wall(at, start)}000000+0100` : wall(at, start).slice(0, 19)}`;
}

export function javaDump({ pid = 1200, name = "system_server", at = 0, release = 13, start }, threads) {
  const head = `\n----- ${header(pid, at, release, start)} -----\nCmd line: ${name}\nBuild fingerprint: '${fingerprint(release)}'\nABI: 'arm64'\n`;
  return `${head}DALVIK THREADS (${threads.length}):\n${threads.map((each) => threadText(each, pid)).join("")}----- end ${pid} -----\n`;
}

export function nativeDump({ pid, name, at = 0, release = 13 }, threads) {
  const blocks = threads.map(
    (each) =>
      `"${each.name}" sysTid=${sysTidOf(each, pid)}\n${nativeLines(each.stack)
        .map((line) => `    ${line}\n`)
        .join("")}\n`,
  );
  return `\n----- ${header(pid, at, release)} -----\nCmd line: ${name}\nABI: 'arm64'\n\n${blocks.join("")}----- end ${pid} -----\n`;
}

export function channels({ pid = 1200, name = "system_server", at = 0 }, bySysTid) {
  const lines = Object.entries(bySysTid).map(([sysTid, symbol]) => `sysTid=${sysTid.padEnd(10)}${symbol}\n`);
  return `\n----- Waiting Channels: ${header(pid, at, 13)} -----\nCmd line: ${name}\n\n${lines.join("")}\n----- end ${pid} -----\n`;
}

export const TIDS = {
  main: 1,
  watchdog: 6,
  "watchdog.monitor": 7,
  "android.fg": 8,
  "android.ui": 9,
  "android.io": 10,
  "android.display": 11,
  ActivityManager: 12,
  PowerManagerService: 13,
};
export const watched = (name, stack, more) => thread(name, TIDS[name], stack, more);

const DUMPING = [
  "!android.os.Debug.dumpJavaBacktraceToFileTimeout",
  `${S}.am.ActivityManagerService.dumpStackTraces`,
  `${S}.Watchdog.run`,
];
const RESTING = ["!java.lang.Object.wait", `${S}.Watchdog.run`];

/** system_server with every watched thread idle, apart from those given. */
export function serverDump(options, threads) {
  const { release = 13, byWatchdog = true } = options;
  const names = Object.keys(TIDS).filter(
    (name) => (name !== "watchdog.monitor" || release >= 14) && !threads.some((each) => each.name === name),
  );
  const rest = names.map((name) => watched(name, name !== "watchdog" ? IDLE : byWatchdog ? DUMPING : RESTING));
  return javaDump(
    options,
    [...threads, ...rest].sort((a, b) => a.tid - b.tid),
  );
}

export function transaction(direction, id, [fromPid, fromTid], [toPid, toTid], flags = "10") {
  return `${direction} transaction ${id}: 0000000000000000 from ${fromPid}:${fromTid} to ${toPid}:${toTid} code 3 flags ${flags} pri 0:120 r1`;
}

/** Binder state for calls given as `[from, to]`, outermost first; a `to` with tid 0 is still queued. */
export function binderState(...pairs) {
  const procs = new Map();
  const linesOf = (pid, tid) => {
    if (!procs.has(pid)) procs.set(pid, new Map());
    if (!procs.get(pid).has(tid)) procs.get(pid).set(tid, []);
    return procs.get(pid).get(tid);
  };
  for (const [index, [from, to]] of pairs.entries()) {
    linesOf(...from).unshift(`    ${transaction("outgoing", 7000 + index, from, to)}`);
    linesOf(...to).unshift(
      to[1]
        ? `    ${transaction("incoming", 7000 + index, from, to)}`
        : `  ${transaction("pending", 7000 + index, from, to)}`,
    );
  }
  const threadLines = ([tid, lines]) => (tid ? [`  thread ${tid}: l 11 need_return 0 tr 0`, ...lines] : lines);
  return `${[...procs].flatMap(([pid, threads]) => [`proc ${pid}`, "context binder", ...[...threads].flatMap(threadLines)]).join("\n")}\n`;
}

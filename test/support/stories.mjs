// The four constructed hangs behind samples/, which many tests also start from.
import {
  AMS,
  binderState,
  calls,
  channels,
  holds,
  IDLE_BINDER,
  lock,
  MESSAGE,
  monitor,
  NATIVE_SERVING,
  nativeDump,
  S,
  serverDump,
  serves,
  thread,
  WMS,
  wants,
  watched,
} from "./dumps.mjs";
import { bugreport, dropboxEntry, logText, record, watchdogKill } from "./logs.mjs";

const IDLE_POOL = [thread("binder:1200_1", 20, IDLE_BINDER)];

export function deadlock(options = {}) {
  const monitorThread = (options.release ?? 13) >= 14 ? "watchdog.monitor" : "android.fg";
  return watchdogKill({
    blocked: [
      watched(monitorThread, monitor("am.ActivityManagerService", wants(AMS, 24))),
      watched("android.display", [
        `${S}.am.ActivityManagerService.getUidState`,
        wants(AMS, 24),
        `${S}.wm.KioskPolicy.isTopUidPinned`,
        `${S}.wm.DisplayContent.updateOrientation`,
        holds(WMS),
        ...MESSAGE,
      ]),
    ],
    others: [
      ...IDLE_POOL,
      thread("binder:1200_4", 24, [
        `${S}.wm.WindowProcessController.onProcessDied`,
        wants(WMS, 11),
        `${S}.am.ActivityManagerService.handleAppDiedLocked`,
        `${S}.am.ActivityManagerService.forceStopPackage`,
        holds(AMS),
        ...serves("android.app.IActivityManager"),
      ]),
      ...[25, 26, 27].map((tid) =>
        thread(`binder:1200_${tid - 20}`, tid, [
          `${S}.wm.WindowManagerService.relayoutWindow`,
          wants(WMS, 11),
          ...serves("android.view.IWindowSession"),
        ]),
      ),
    ],
    ...options,
  });
}

export function deadlockBugreport(noise = []) {
  const { records, early, final } = deadlock({ release: 14 });
  const slow = record(-9, "Looper", "Slow dispatch took 870ms android.ui h=android.os.Handler c=null m=0", {
    level: "W",
    tid: 1208,
  });
  const restart = record(79, "SystemServer", "Entered the Android system server!", { pid: 5310, tid: 5310 });
  const sections = {
    "SYSTEM LOG (logcat -v threadtime -v uid -d *:v)": logText(
      [slow, restart, ...records.filter(({ tag }) => tag !== "watchdog"), ...noise],
      "uid",
    ),
    "EVENT LOG (logcat -b events -v threadtime -v uid -d *:v)": logText(
      records.filter(({ tag }) => tag === "watchdog"),
      "uid",
    ),
    "VM TRACES JUST NOW (/data/anr/dumptrace_a1B2c3)": serverDump(
      { pid: 5310, at: 203, release: 14, byWatchdog: false },
      [],
    ),
    "VM TRACES AT LAST ANR (/data/anr/anr_2025-03-14-09-27-07-200)": final,
    "SYSTEM PROPERTIES (getprop)": "[ro.serialno]: [HE40N0042]\n",
  };
  return {
    "bugreport-heron.txt": bugreport(sections, { release: 14 }),
    "FS/data/anr/anr_2025-03-14-09-26-30-200": early,
    "FS/data/anr/anr_2025-03-14-09-27-07-200": final,
    "main_entry.txt": "bugreport-heron.txt",
    "version.txt": "2.0",
  };
}

export function overload() {
  const task = [`${S}.usage.AppRanker.rankAllPackages`, `${S}.usage.AppRanker$1.onReceive`, ...MESSAGE];
  const { log, early, final } = watchdogKill({
    release: 11,
    blocked: [
      watched("main", ["java.util.TimSort.mergeLo", "java.util.ArrayList.sort", ...task], {
        runMs: 65_100,
        slices: 9800,
      }),
    ],
    early: [
      watched("main", ["android.util.ArrayMap.indexOf", `${S}.usage.AppRanker.scoreOf`, ...task], {
        runMs: 34_000,
        slices: 8100,
      }),
    ],
  });
  return { "logcat.txt": log, "anr_2025-03-14-09-26-30-200": early, "anr_2025-03-14-09-27-02-200": final };
}

/** system_server waits for vold, which waits to read from a child process. */
export function blockedPipe() {
  const mounts = lock(0x0c0ffee3);
  const { log, early, final } = watchdogKill({
    release: 15,
    blocked: [
      watched("android.io", [
        `${S}.StorageManagerService.getVolumes`,
        wants(mounts, 30),
        `${S}.storage.DiskWatcher.onVolumeChanged`,
        ...MESSAGE,
      ]),
    ],
    others: [
      ...IDLE_POOL,
      thread("StorageManagerService", 30, [
        ...calls("android.os.IVold", "mount"),
        `${S}.StorageManagerService.mount`,
        holds(mounts),
        ...MESSAGE,
      ]),
    ],
  });
  const vold = { pid: 350, name: "/system/bin/vold" };
  const check = [
    "#libc.so read",
    "#libc.so getdelim",
    "#/system/bin/vold android::vold::ForkExecvp()",
    "#/system/bin/vold android::vold::exfat::Check()",
    "#/system/bin/vold android::vold::VoldNativeService::mount()",
    "#/system/bin/vold android::os::BnVold::onTransact()",
    ...NATIVE_SERVING,
  ];
  const withVold = (traces, at) =>
    traces.replace(
      "\n\n",
      `\n${binderState([
        [1200, 1229],
        [350, 359],
      ])}\n`,
    ) +
    nativeDump({ ...vold, at }, [thread("binder:350_2", 1, IDLE_BINDER), thread("binder:350_1", 10, check)]) +
    channels({ ...vold, at }, { 350: "binder_thread_read", 359: "pipe_read" });
  return {
    "logcat.txt": log,
    "anr_2025-03-14-09-26-15-200": withVold(early, 16),
    "anr_2025-03-14-09-27-07-200": withVold(final, 68),
  };
}

export function starvation() {
  const stack = [`${S}.am.OomAdjuster.computeOomAdjLSP`, `${S}.am.OomAdjuster.updateOomAdjLocked`, ...MESSAGE];
  const { records, early, final } = watchdogKill({
    blocked: [watched("ActivityManager", stack, { runMs: 4510, queuedMs: 66_200, slices: 7040 })],
    early: [watched("ActivityManager", stack, { runMs: 4300, queuedMs: 30_100 })],
  });
  const load = {
    processes: [
      [384, 7710, "media_indexer"],
      [7, 1200, "system_server"],
      [3, 410, "surfaceflinger"],
    ],
    total: "99% TOTAL: 95% user + 4% kernel",
    pressure: { memory: [0.4, 0.1], cpu: [93.5, 0], io: [1.2, 0.3] },
  };
  const slow = record(-12, "Looper", "Slow delivery took 6100ms main h=android.os.Handler c=null m=1", {
    level: "W",
    tid: 1200,
  });
  return {
    "logcat.txt": logText([slow, records]),
    "system_server_pre_watchdog@1741940797000.txt": dropboxEntry(early),
    "system_server_watchdog@1741940834000.txt": dropboxEntry(final, { load }),
  };
}

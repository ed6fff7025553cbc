// Constructed incidents on releases, HALs and call paths that the rules were not written from.
// The answers are model-labelled, and were settled before the cases were first run.
import { expect, test } from "vitest";
import { incidentsOf } from "./support/analysis.mjs";
import {
  AMS,
  binderState,
  CONDITION,
  calls,
  channels,
  FILE_WRITE,
  holds,
  IDLE,
  IDLE_BINDER,
  javaDump,
  lock,
  MESSAGE,
  monitor,
  NATIVE_CALL,
  NATIVE_MUTEX,
  NATIVE_SERVING,
  nativeDump,
  PARK,
  S,
  SLEEP,
  serverDump,
  serves,
  thread,
  WMS,
  wants,
  watched,
} from "./support/dumps.mjs";
import {
  anrRecords,
  bugreport,
  dropboxEntry,
  killRecords,
  logText,
  record,
  subjectOf,
  watchdogKill,
} from "./support/logs.mjs";

const repeat = (from, to, make) => Array.from({ length: to - from }, (_, index) => make(from + index));

const CASES = {
  "8.1: a HAL that is not dumped calls back into the lock that its caller holds"() {
    const power = lock(0x0d000001);
    const { log, early, final } = watchdogKill({
      release: 8.1,
      blocked: [
        watched("android.fg", monitor("power.PowerManagerService", wants(power, 13))),
        watched("PowerManagerService", [
          ...NATIVE_CALL,
          "#android.hardware.light@2.0.so android::hardware::light::V2_0::BpHwLight::_hidl_setLight()",
          `!${S}.lights.LightsService.setLight_native`,
          `${S}.power.PowerManagerService.updatePowerStateLocked`,
          holds(power),
          ...MESSAGE,
        ]),
      ],
      others: [
        thread("Binder:1200_3", 23, [
          `${S}.power.PowerManagerService.isInteractiveInternal`,
          wants(power, 13),
          ...serves("android.os.IPowerManager"),
        ]),
      ],
    });
    const state = binderState(
      [
        [1200, 1212],
        [520, 520],
      ],
      [
        [520, 520],
        [1200, 1222],
      ],
    );
    return [
      { "traces.txt": early + final, "binder.txt": `binder transactions:\n${state}`, "log.txt": log },
      [{ kind: "watchdog", cause: "binder-deadlock", cycle: true }],
    ];
  },

  "14: a log alone, where an AIDL HAL dies of a link error"() {
    const name = "android.hardware.power.IPower/default";
    const main = watched("main", [
      `!${S}.power.PowerManagerService.nativeInit`,
      `${S}.power.PowerManagerService.<init>`,
      `${S}.SystemServer.startBootstrapServices`,
    ]);
    const waits = repeat(2, 70, (at) =>
      record(
        at,
        "ServiceManagerCppClient",
        `Waited one second for ${name} (is service started? Number of threads started in the threadpool: 4. Are binder threads started and available?)`,
        { tid: 1200, level: "W" },
      ),
    );
    const faults = [
      record(
        1,
        "linker",
        'CANNOT LINK EXECUTABLE "/vendor/bin/hw/android.hardware.power-service.acme": library "libperfmgr.so" not found',
        { pid: 640, tid: 640, level: "F" },
      ),
      record(
        30,
        "linker",
        'CANNOT LINK EXECUTABLE "/vendor/bin/hw/android.hardware.gnss-service": library "libloc.so" not found',
        { pid: 650, tid: 650, level: "F" },
      ),
    ];
    const evidence = expect.arrayContaining([expect.objectContaining({ text: expect.stringContaining("libperfmgr") })]);
    return [
      { "boot.log": logText([waits, faults, killRecords(70, [main], { release: 14 })], "time") },
      [{ cause: "service-unavailable", root: { thread: "main" }, evidence }],
    ];
  },

  "12: a full binder pool queues behind one thread that waits on FUSE"() {
    const quota = lock(0x0d000002);
    const blocked = repeat(21, 52, (tid) =>
      thread(`Binder:1200_${(tid - 19).toString(16).toUpperCase()}`, tid, [
        `${S}.usage.StorageStatsService.queryStatsForUid`,
        wants(quota, 20),
        ...serves("android.app.usage.IStorageStatsManager"),
      ]),
    );
    const { log, final } = watchdogKill({
      release: 12,
      blocked: [
        watched("android.fg", [
          ...CONDITION,
          "!android.os.Binder.blockUntilThreadAvailable",
          ...monitor("Watchdog$BinderThreadMonitor"),
        ]),
      ],
      others: [
        thread("Binder:1200_1", 20, [
          "#libc.so statfs64",
          "!libcore.io.Linux.statvfs",
          `${S}.usage.StorageStatsService.getFreeBytes`,
          holds(quota),
          ...serves("android.app.usage.IStorageStatsManager"),
        ]),
        ...blocked,
      ],
    });
    return [
      { log, anr: final + channels({ at: 62 }, { 1219: "request_wait_answer" }) },
      [{ cause: "disk-io", root: { thread: "Binder:1200_1" }, confidence: "medium" }],
    ];
  },

  "9: zygote does not answer on its socket, while a stress job is a decoy"() {
    const { log, early, final, subject } = watchdogKill({
      release: 9,
      blocked: [watched("android.fg", monitor("am.ActivityManagerService", wants(AMS, 25)))],
      others: [
        thread("Binder:1200_5", 25, [
          "@unix_stream_read_generic",
          "#libc.so recvmsg",
          "!android.net.LocalSocketImpl.readba_native",
          "java.io.DataInputStream.readInt",
          "android.os.ZygoteProcess.zygoteSendArgsAndGetResult",
          `${S}.am.ActivityManagerService.startProcessLocked`,
          holds(AMS),
          ...serves("android.app.IActivityManager"),
        ]),
      ],
    });
    const anr = anrRecords(20, {
      name: "com.example.mail",
      pid: 3300,
      load: {
        processes: [
          [390, 9001, "stress"],
          [2, 1200, "system_server"],
        ],
        total: "100% TOTAL: 98% user + 2% kernel",
      },
    });
    const files = {
      "log.txt": log,
      "main.txt": logText(anr),
      early,
      "system_server_watchdog@1741940829000.txt": dropboxEntry(final, { subject, release: 9 }),
    };
    return [
      files,
      [
        { kind: "anr", cause: "undetermined" },
        { kind: "watchdog", cause: "network-io", root: { thread: "Binder:1200_5" } },
      ],
    ];
  },

  "13: the hang clears between OVERDUE and the dump"() {
    const stuck = watched(
      "android.io",
      [
        "@f2fs_issue_checkpoint",
        "#libc.so fsync",
        "!java.io.FileDescriptor.sync",
        "android.util.AtomicFile.finishWrite",
        `${S}.pm.ShortcutService.saveDirtyInfo`,
        ...MESSAGE,
      ],
      { kernelState: "D" },
    );
    const { log, early, subject } = watchdogKill({ blocked: [stuck] });
    const files = {
      "log.txt": log.replace(/^.*Watchdog: ( {4}|android.io ann).*\n/gm, ""),
      early,
      final: `Subject: ${subject}\n${serverDump({ at: 67.2 }, [])}`,
    };
    return [
      files,
      [
        {
          kind: "watchdog",
          cause: "disk-io",
          progress: "cleared",
          confidence: "medium",
          replay: { verdict: "insufficient" },
        },
      ],
    ];
  },

  "11: the clock is set forward by years between the early dump and the kill"() {
    const blocked = [
      watched("android.ui", [...SLEEP, `${S}.policy.PhoneWindowManager.waitForBootAnimation`, ...MESSAGE]),
    ];
    const before = watchdogKill({ release: 11, blocked, start: Date.UTC(2009, 0, 1, 0, 2) });
    const after = watchdogKill({ release: 11, blocked });
    const log = logText(before.records.slice(0, 1)) + logText(after.records.slice(1));
    return [
      { log, early: before.early, final: after.final },
      [{ kind: "watchdog", outcome: "killed", cause: "blocking-wait" }],
    ];
  },

  "10: an early dump that recovered, then another hang of the same process twenty minutes later"() {
    const first = watchdogKill({
      release: 10,
      blocked: [watched("main", [`${S}.pm.Settings.writeAllUsersPackageRestrictionsLPr`, ...MESSAGE])],
    });
    const second = watchdogKill({
      release: 10,
      at: 1200,
      blocked: [
        watched("android.display", [
          ...NATIVE_CALL,
          "#libgui.so android::BpSurfaceComposer::setPowerMode()",
          "!android.view.SurfaceControl.nativeSetDisplayPowerMode",
          `${S}.display.LocalDisplayAdapter$LocalDisplayDevice$1.run`,
          ...MESSAGE,
        ]),
      ],
    });
    const flinger = nativeDump({ pid: 410, name: "/system/bin/surfaceflinger", at: 1263, release: 10 }, [
      thread("surfaceflinger", 1, [
        "#libc.so __ioctl",
        "#libdrm.so drmIoctl",
        "#libsurfaceflinger.so android::SurfaceFlinger::setPowerModeInternal()",
        "#libutils.so android::Looper::pollInner(int)",
      ]),
      thread("Binder:410_1", 5, [
        ...CONDITION,
        "#libsurfaceflinger.so android::SurfaceFlinger::postMessageSync()",
        "#libsurfaceflinger.so android::SurfaceFlinger::setPowerMode()",
        "#libgui.so android::BnSurfaceComposer::onTransact()",
        ...NATIVE_SERVING,
      ]),
    ]);
    const files = {
      log: logText([first.records[0], second.records]),
      a: first.early,
      b: second.early,
      c: second.final + flinger,
    };
    return [
      files,
      [
        { kind: "pre-watchdog", outcome: "not-killed", cause: "handler-overload" },
        { kind: "watchdog", cause: "native-wait", root: { thread: "surfaceflinger" } },
      ],
    ];
  },

  "16: the Rust binder driver names no target thread"() {
    const { log, final } = watchdogKill({
      release: 16,
      blocked: [
        watched("android.fg", [
          ...calls("android.net.INetd", "bandwidthSetGlobalAlert"),
          `${S}.net.NetworkManagementService.setGlobalAlert`,
          ...MESSAGE,
        ]),
      ],
    });
    const call = "transaction 88: from 1200:1207 to 700 code 1b flags 10 elapsed 66000ms";
    const state = `proc 1200\ncontext binder\n  thread 1207: l 10 need_return 0\n    outgoing ${call}\nproc 700\ncontext binder\n  thread 712: l 01 need_return 0\n    incoming ${call} node 5 size 96:0\n`;
    const netd = nativeDump({ pid: 700, name: "/system/bin/netd", at: 68 }, [
      thread("netd", 1, IDLE_BINDER),
      thread("binder:700_2", 13, ["#libc.so __wait4", "#/system/bin/netd", "#/system/bin/netd", ...NATIVE_SERVING]),
    ]);
    return [
      { log, anr: final.replace("\n\n", `\n${state}\n`) + netd },
      [{ cause: "blocking-wait", root: { pid: 700, thread: "binder:700_2" } }],
    ];
  },

  "15: an app's ANR leads into system_server, which holds its lock over a write"() {
    const app = javaDump({ pid: 4100, name: "com.example.notes", release: 15 }, [
      thread("main", 1, [
        ...calls("android.view.IWindowSession", "relayout"),
        "android.view.ViewRootImpl.relayoutWindow",
        ...MESSAGE,
      ]),
    ]);
    const server = serverDump({ at: 1, release: 15, byWatchdog: false }, [
      thread("binder:1200_1", 20, IDLE_BINDER),
      thread("binder:1200_2", 21, [
        `${S}.wm.WindowManagerService.relayoutWindow`,
        wants(WMS, 22),
        `${S}.wm.Session.relayout`,
        ...serves("android.view.IWindowSession"),
      ]),
      thread(
        "binder:1200_3",
        22,
        [
          ...FILE_WRITE,
          `${S}.wm.WindowTracing.writeTraceToFileLocked`,
          holds(WMS),
          ...serves("android.view.IWindowManager"),
        ],
        { kernelState: "D" },
      ),
    ]);
    const entry = dropboxEntry(`Subject: Input dispatching timed out\n${app}${server}`, {
      process: "com.example.notes",
      release: 15,
    });
    return [
      { "data_app_anr@1741940768000.txt": entry },
      [{ kind: "anr", process: { pid: 4100 }, cause: "disk-io", root: { pid: 1200, thread: "binder:1200_3" } }],
    ];
  },

  "4.3: the heartbeat names only a monitor, in a bugreport whose pid was reused after a reboot"() {
    const dalvik = (name, tid, state, lines) =>
      `"${name}" prio=5 tid=${tid} ${state}\n  | sysTid=${380 + tid} nice=0 sched=0/0 cgrp=apps handle=1\n${lines.map((line) => `  ${line}\n`).join("")}\n`;
    const threads = [
      dalvik("android.server.ServerThread", 12, "MONITOR", [
        `at ${S}.wm.WindowManagerService.monitor(WindowManagerService.java:~10)`,
        "- waiting to lock <0x41a70000> (a java.util.HashMap) held by tid=40 (Binder_4)",
        `at ${S}.Watchdog$HeartbeatHandler.handleMessage(Watchdog.java:133)`,
        "at android.os.Looper.loop(Looper.java:137)",
      ]),
      dalvik("Binder_4", 40, "WAIT", [
        "at java.lang.Object.wait(Native Method)",
        "- waiting on <0x41b00000> (a java.lang.VMThread) held by tid=41 (Screenshot)",
        "at java.lang.Thread.join(Thread.java:1060)",
        `at ${S}.wm.WindowManagerService.screenshotApplications(WindowManagerService.java:5400)`,
      ]),
      dalvik("Screenshot", 41, "SUSPENDED", [
        `at ${S}.wm.Thumbnailer.scale(Thumbnailer.java:~88)`,
        "at java.lang.Thread.run(Thread.java:841)",
      ]),
    ];
    const traces = `----- pid 381 at 2025-03-14 09:27:00 -----\nCmd line: system_server\n\nDALVIK THREADS:\n${threads.join("")}----- end 381 -----\n`;
    const log = logText(
      [
        record(59.8, "watchdog", `${S}.wm.WindowManagerService`, { pid: 381 }),
        record(63, "Watchdog", `*** WATCHDOG KILLING SYSTEM PROCESS: ${S}.wm.WindowManagerService`, {
          pid: 381,
          level: "W",
        }),
      ],
      "time",
    );
    const sections = {
      "LAST LOGCAT (logcat -L)": log,
      "VM TRACES AT LAST ANR (/data/anr/traces.txt)": traces,
      "BINDER TRANSACTIONS (/d/binder/transactions)": binderState([
        [381, 421],
        [90, 90],
      ]),
    };
    return [
      { "bugreport.txt": bugreport(sections, { at: 4000, release: 4.3 }) },
      [{ kind: "watchdog", outcome: "killed", cause: "busy-lock-holder", root: { thread: "Screenshot" } }],
    ];
  },

  "13: a log alone, where the two checkers' own stacks close a cycle"() {
    const blocked = [
      watched("android.display", [
        `${S}.am.ActivityManagerService.getCurrentUser`,
        wants(AMS),
        `${S}.wm.RootWindowContainer.performSurfacePlacement`,
        holds(WMS),
        ...MESSAGE,
      ]),
      watched("ActivityManager", [
        `${S}.wm.ActivityTaskManagerService.onProcessRemoved`,
        wants(WMS),
        `${S}.am.ProcessList.removeProcessLocked`,
        holds(AMS),
        ...MESSAGE,
      ]),
    ];
    const noise = repeat(0, 12, (index) => record(74, "chatty", `uid=1000 system_server identical ${index} lines`));
    const records = killRecords(74, blocked).flatMap((each, index) => [each, ...noise.slice(index, index + 1)]);
    return [
      { "paste.md": `We see this nightly:\n\n\`\`\`\n${logText(records, "unisoc")}\`\`\`\nAny idea?\n` },
      [{ cause: "monitor-deadlock" }],
    ];
  },

  "14: boot waits on a latch for a task that waits for a native mutex with two candidates"() {
    const main = watched("main", [
      ...PARK,
      "java.util.concurrent.CountDownLatch.await",
      `${S}.audio.AudioService.onSystemReady`,
      `${S}.SystemServer.startOtherServices`,
    ]);
    const others = [
      thread("AudioInit", 40, [
        ...NATIVE_MUTEX,
        "#libaudioclient.so android::AudioSystem::initStreamVolume()",
        "!android.media.AudioSystem.initStreamVolume",
        `${S}.audio.AudioService.lambda$onSystemReady$3`,
        `${S}.audio.AudioService$$ExternalSyntheticLambda7.run`,
        "java.lang.Thread.run",
      ]),
      ...[41, 42].map((tid) =>
        thread(`AudioWorker${tid}`, tid, [
          ...NATIVE_CALL,
          "#libaudioclient.so android::AudioSystem::getOutput()",
          "!android.media.AudioSystem.getOutput",
          "java.lang.Thread.run",
        ]),
      ),
      thread("AudioService", 43, IDLE),
    ];
    const final = `Subject: ${subjectOf([main], 14, 66)}\n${serverDump({ at: 66, release: 14 }, [main, ...others])}`;
    return [
      { final },
      [
        {
          kind: "watchdog",
          outcome: "unknown",
          cause: "native-wait",
          root: { thread: "AudioInit" },
          confidence: "medium",
        },
      ],
    ];
  },
};

test.each(Object.entries(CASES))("%s", async (_, make) => {
  const [files, expected] = make();
  expect(await incidentsOf(files)).toMatchObject(expected);
});

// Reports that must point past the thread which is seen waiting, or must not point at all. All are constructed.
import { expect, test } from "vitest";
import { nothingHung } from "../../src/render/all-clear.ts";
import { gapsIn } from "../../src/report/gaps.ts";
import { incidentOf, killFiles, reportOf } from "../support/analysis.mjs";
import { anrFile, anrLog, appMain, IDLE_MAIN, worker } from "../support/apps.mjs";
import {
  AMS,
  binderState,
  calls,
  FILE_WRITE,
  holds,
  javaDump,
  lock,
  MESSAGE,
  monitor,
  PARK,
  S,
  serverDump,
  serves,
  thread,
  threadText,
  wants,
  watched,
} from "../support/dumps.mjs";
import { killRecords, loadText, logText, record } from "../support/logs.mjs";

const AM = `${S}.am.ActivityManagerService`;

test.each([[["main"]], [["main", "ActivityManager"]]])(
  "%j, in the class of a held lock and with no state, is not its owner",
  async (names) => {
    const threads = [
      watched("android.fg", monitor("am.ActivityManagerService")),
      ...names.map((name) => watched(name, [`${AM}.trim`, ...MESSAGE])),
    ];
    const { summary, root } = await incidentOf({ log: logText(killRecords(70, threads, { release: 8 })) });
    expect(root).toBeNull();
    expect(summary).toMatch(/do not say who holds the lock/);
  },
);

test("a pool that is full of calls to one process points at that process, by the name that it started under", async () => {
  const pool = Array.from({ length: 31 }, (_, at) =>
    thread(`binder:1200_${at + 1}`, 20 + at, [
      ...calls("org.guard.IPolicy", "ask"),
      `${S}.Clip.read`,
      ...serves("android.content.IClipboard"),
    ]),
  );
  const probe = watched("android.fg", [
    "!android.os.Binder.blockUntilThreadAvailable",
    ...monitor("Watchdog$BinderThreadMonitor"),
  ]);
  const { cause, summary, nextSteps } = await incidentOf({
    ...killFiles({ blocked: [probe], others: pool }),
    start: logText([record(-500, "ActivityManager", "Start proc 2700:org.guard/u0a7 for service")]),
    binder: binderState(
      ...pool.map((_, at) => [
        [1200, 1219 + at],
        [2700, 2701 + at],
      ]),
    ),
  });
  expect(cause).toBe("binder-pool-exhausted");
  expect([summary, nextSteps[0]]).toEqual(Array(2).fill(expect.stringContaining("org.guard (pid 2700)")));
});

test("a watched thread behind the waiter's lock is no sign of a deadlock", async () => {
  const holder = thread("holder", 30, [...PARK, "java.util.concurrent.FutureTask.get", `${AM}.start`, holds(AMS)]);
  const blocked = ["main", "ActivityManager"].map((name) => watched(name, [`${AM}.trim`, wants(AMS, 30), ...MESSAGE]));
  expect((await incidentOf(killFiles({ blocked, others: [holder] }))).summary).not.toMatch(/deadlocked/);
});

test("one whole dump of system_server with no trigger is not said to prove a stall", async () => {
  const caller = watched("android.display", [
    ...calls("android.gui.ISurfaceComposer", "createDisplay"),
    `${S}.Screens.add`,
    ...MESSAGE,
  ]);
  const { summary, nextSteps } = await incidentOf({ traces: serverDump({ byWatchdog: false }, [caller]) });
  expect(summary).toMatch(/one sample does not show that this lasted/);
  expect(nextSteps.join()).not.toMatch(/the cause is there/);
});

test("a sysrq stack of the hang dates it in a kernel log that shares no clock with it", async () => {
  const kernel = (errorAt) =>
    [
      `[ ${errorAt}.100000] mmcblk0: error -110 transferring data, sector 4096`,
      "[ 9000.100000] task:android.io      state:D stack:0     pid:1209   ppid:1      flags:0x00000002",
      "[ 9000.100001] Call Trace:",
      ...["__schedule", "schedule", "f2fs_sync_file", "do_fsync"].map((each) => `[ 9000.100002]  ${each}+0x4c/0x90`),
    ].join("\n");
  const log = logText(
    killRecords(70, [watched("android.io", ["!java.io.FileDescriptor.sync", `${S}.Store.save`, ...MESSAGE])]),
  );
  expect((await incidentOf({ log, dmesg: kernel(8950) })).summary).toMatch(/logging storage errors/);
  expect((await incidentOf({ log, dmesg: kernel(4000) })).summary).not.toMatch(/logging storage errors/);
});

test("a lock that only the framework takes is explained, and the reader is not told to avoid it", async () => {
  const queue = lock(0xa);
  const main = thread("main", 1, [
    "android.app.QueuedWork.processPendingWork",
    wants(queue, 9),
    "android.app.QueuedWork.waitToFinish",
    ...MESSAGE,
  ]);
  const writer = worker("queued-work-looper", 9, [
    "!java.io.FileDescriptor.sync",
    "android.app.SharedPreferencesImpl.writeToFile",
    "android.app.QueuedWork.processPendingWork",
    holds(queue),
  ]);
  const head = loadText({ total: "80% TOTAL: 9% user + 6% kernel + 65% iowait" });
  const { summary, nextSteps } = await incidentOf({ anr: anrFile([main, writer], { head }) });
  expect(summary).toMatch(/QueuedWork\.waitToFinish/);
  expect(nextSteps.join()).not.toMatch(/from needing it/);
  expect(nextSteps[0]).toMatch(/^Start with the device/);
});

test("main is told to stop waiting for a database connection, as well as the holder to be quicker", async () => {
  const main = appMain([...PARK, "android.database.sqlite.SQLiteConnectionPool.waitForConnection"]);
  const holder = worker("import", 9, [
    "!android.database.sqlite.SQLiteConnection.nativeExecuteForLastInsertedRowId",
    "org.demo.atlas.Importer.add",
  ]);
  expect((await incidentOf({ anr: anrFile([main, holder]) })).nextSteps.join()).toMatch(
    /Screen\.onTap off the main thread/,
  );
});

test("a receiver on a thread of its own is told to return, not to leave that thread", async () => {
  const receiver = thread("presence", 9, [
    ...FILE_WRITE,
    "org.demo.atlas.Ping.onReceive",
    "android.app.LoadedApk$ReceiverDispatcher$Args.run",
    ...MESSAGE,
  ]);
  const { nextSteps } = await incidentOf({
    anr: anrFile([IDLE_MAIN, receiver], { reason: "Broadcast of Intent { act=a.B }" }),
  });
  expect(nextSteps[0]).toMatch(/until onReceive returns/);
});

test("a system_server that only crashed gets the all-clear, with what did end it", async () => {
  const lines = ["*** FATAL EXCEPTION IN SYSTEM PROCESS: main", "java.lang.IllegalStateException: no till"];
  const report = await reportOf({
    log: logText(lines.map((line) => record(0, "AndroidRuntime", line, { level: "E" }))),
  });
  expect(gapsIn(report)).toEqual([]);
  expect(nothingHung(report)).toMatch(/crashed with java.lang.IllegalStateException; the Watchdog did not kill it/);
});

test("a nameless stack under the Watchdog's subject is system_server's, and gets no advice for apps", async () => {
  const main = watched("main", [...FILE_WRITE, "com.acme.fleet.Link.read", "com.acme.fleet.Fleet$1.onReceive"]);
  const { nextSteps } = await incidentOf({
    paste: `Subject: Blocked in handler on main thread (main) for 15s\n${threadText(main)}`,
  });
  expect(nextSteps.join()).toMatch(/Link\.read/);
  expect(nextSteps.join()).not.toMatch(/WorkManager|library's package/);
});

test("of two unmarked dumps just before a kill, only the last is the final one", async () => {
  const blocked = [watched("android.io", [...FILE_WRITE, `${S}.Store.save`, ...MESSAGE])];
  const dumpAt = (at) => serverDump({ at, release: 8, byWatchdog: false }, blocked);
  const { timeline, replay } = await incidentOf({
    log: logText(killRecords(65.5, blocked, { release: 8 })),
    "traces.txt": dumpAt(30) + dumpAt(61),
  });
  expect(timeline.map(({ says }) => says).slice(0, 2)).toEqual(["threads dumped", "final dump"]);
  expect(replay.verdict).toBe("confirmed");
});

test.each([
  ["80% TOTAL: 9% user + 6% kernel + 65% iowait", true],
  ["20% TOTAL: 9% user + 6% kernel + 5% iowait", false],
])("a call that does not return under %s: storage is named, %s", async (total, isNamed) => {
  const main = appMain(calls("org.guard.IPolicy", "ask"));
  const { cause, summary } = await incidentOf({ anr: anrFile([main], { head: loadText({ total }) }) });
  expect([cause, summary.includes("Storage was saturated")]).toEqual(["binder-stall", isNamed]);
});

test("another process's main thread is never called just main", async () => {
  const caller = watched("android.io", [...calls("org.radio.IRadio", "enable"), `${S}.Radios.enable`, ...MESSAGE]);
  const held = lock(0xb);
  const peer = javaDump({ pid: 2200, name: "org.radio", at: 68 }, [
    thread("main", 1, [...FILE_WRITE, "org.radio.Radio.stop", holds(held), ...MESSAGE]),
    thread("binder:2200_1", 9, ["org.radio.Radio.enable", wants(held, 1), ...serves("org.radio.IRadio")]),
  ]);
  const { summary } = await incidentOf({ ...killFiles({ blocked: [caller] }), peer });
  expect(summary).toMatch(/whose own wait leads to main of org\.radio\./);
});

test("a call that no thread of an undumped process takes is laid at that process's door, by its name in the CPU table", async () => {
  const binder = binderState(
    [
      [5200, 5200],
      [388, 0],
    ],
    [
      [471, 502],
      [388, 388],
    ],
  );
  const head = loadText({ processes: [[1, 388, "acme.vehicle-service"]] });
  const { summary, nextSteps } = await incidentOf({
    anr: anrFile([appMain(calls("org.car.IVehicle", "set"))], { head }),
    binder,
  });
  expect(summary).toContain("for acme.vehicle-service (pid 388) to take its call of IVehicle.set");
  expect(nextSteps[0]).toContain("acme.vehicle-service");
});

test("a pool that is full of waits for one thread of the service names that thread", async () => {
  const asks = ["!java.lang.Object.wait", `${S}.radio.ModeMachine.askAndWait`, ...serves("android.net.IRadio")];
  const pool = Array.from({ length: 31 }, (_, at) => thread(`binder:1200_${at + 1}`, 20 + at, asks));
  const machine = thread("ModeMachine", 60, [
    ...calls("android.net.IRadioDaemon", "poll"),
    `${S}.radio.Link.poll`,
    ...MESSAGE,
  ]);
  const probe = watched("android.fg", [
    "!android.os.Binder.blockUntilThreadAvailable",
    ...monitor("Watchdog$BinderThreadMonitor"),
  ]);
  const { summary } = await incidentOf(killFiles({ blocked: [probe], others: [...pool, machine] }));
  expect(summary).toMatch(/waits for is likely ModeMachine, which is .* in Link\.poll/);
});

test("the root's frames include the method of the library that the app called", async () => {
  const inner = Array.from({ length: 14 }, (_, at) => `io.sentry.Step${at}.run`);
  const { root } = await incidentOf({
    anr: anrFile([appMain([...inner, "io.quill.Quill.render", "org.demo.atlas.Notes.show"])]),
  });
  expect(root.telling.join()).toContain("Quill.render");
});

const blockedTask = (name, pid, ppid, frames) =>
  [
    `task:${name} state:D stack:0 pid:${pid} ppid:${ppid} flags:0x00000002`,
    "Call Trace:",
    ...["__schedule", "schedule", ...frames].map((each) => ` ${each}+0x4c/0x90`),
  ]
    .map((line) => `[ 9000.100000] ${line}\n`)
    .join("");

test.each([
  [5200, /Only the kernel shows the main thread: it is blocked in usb_kill_urb, under usbdev_release/],
  [5201, /no stack of the main thread/],
])("with no dump, the kernel's stack of task %d", async (tid, says) => {
  const dmesg = blockedTask("org.demo.atlas", tid, 600, ["usb_kill_urb", "usbdev_release"]);
  expect((await incidentOf({ log: anrLog(), dmesg })).summary).toMatch(says);
});

test("beside a call to an undumped process, blocked tasks are leads, but not the kernel's own idle threads", async () => {
  const caller = watched("android.fg", [...calls("android.net.INetd", "setMtu"), `${S}.Links.apply`, ...MESSAGE]);
  const dmesg =
    blockedTask("binder:590_3", 702, 1, ["mutex_lock", "rtnl_lock"]) +
    blockedTask("panel_event", 90, 2, ["dsi_event_thread"]);
  const { summary } = await incidentOf({ ...killFiles({ blocked: [caller] }), dmesg });
  expect(summary).toMatch(/no thread dump of netd.* may hold it up: binder:590_3 in rtnl_lock\.$/);
});

test("behind a driver's lock, the task that is further into that driver is named, and a fellow waiter is not", async () => {
  const waiter = watched("android.io", [`!${S}.Lights.setNative`, `${S}.Lights.set`, ...MESSAGE], { kernelState: "D" });
  const queued = ["rt_mutex_slowlock", "i2c_adapter_lock_bus"];
  const dmesg =
    blockedTask("android.io", 1209, 1, queued) +
    blockedTask("health", 771, 1, queued) +
    blockedTask("kworker/0:4", 311, 2, ["wait_for_completion_timeout", "acme_i2c_xfer"]);
  const { summary } = await incidentOf({ ...killFiles({ blocked: [waiter] }), dmesg });
  expect(summary).toMatch(/may hold it up: kworker\/0:4 in acme_i2c_xfer\.$/);
});

test("blocked tasks are leads for a native method that calls a HAL too", async () => {
  const caller = watched("main", [`!${S}.lights.LightsService.setLight_native`, `${S}.Led.update`, ...MESSAGE]);
  const dmesg = blockedTask("light@2.0-servi", 702, 1, ["rt_mutex_slowlock", "i2c_adapter_lock_bus"]);
  const { summary } = await incidentOf({ log: killFiles({ blocked: [caller] }).log, dmesg });
  expect(summary).toMatch(/may hold it up: light@2\.0-servi in i2c_adapter_lock_bus\.$/);
});

test("of the tasks in a driver, one that waits for no lock comes first, and is the one to look into", async () => {
  const waiter = watched("android.io", [`!${S}.Gpu.allocNative`, `${S}.Gpu.alloc`, ...MESSAGE], { kernelState: "D" });
  const dmesg =
    blockedTask("android.io", 1209, 1, ["__mutex_lock", "kgsl_alloc"]) +
    blockedTask("surfaceflinger", 742, 1, ["__mutex_lock", "kgsl_submit"]) +
    blockedTask("kgsl_worker", 211, 2, ["wait_for_completion", "hfi_send"]);
  const { summary, nextSteps } = await incidentOf({ ...killFiles({ blocked: [waiter] }), dmesg });
  expect(summary).toMatch(/may hold it up: kgsl_worker in hfi_send; surfaceflinger in kgsl_submit\.$/);
  expect(nextSteps).toContain("Find why kgsl_worker does not leave hfi_send: it may own the lock.");
});

test("behind a driver's lock, the errors of the driver that its likely owner is in are leads", async () => {
  const waiter = watched("android.io", [`!${S}.Port.readNative`, `${S}.Port.read`, ...MESSAGE], { kernelState: "D" });
  const dmesg = `[ 8950.000000] dwc3 a600000.dwc3: timed out waiting for SETUP phase\n${
    blockedTask("android.io", 1209, 1, ["__mutex_lock", "state_show"]) +
    blockedTask("port-service", 742, 1, ["wait_for_completion", "dwc3_pullup"])
  }`;
  const { evidence } = await incidentOf({ ...killFiles({ blocked: [waiter] }), dmesg });
  expect(evidence.map(({ text }) => text).join()).toContain("SETUP phase");
});

test.each([
  [1200, true],
  [1, false],
])("where the root waits for a child, a blocked task with the parent %d is told: %s", async (ppid, isTold) => {
  const stack = ["#libc.so __wait4", "!java.lang.UNIXProcess.waitForProcessExit", `${S}.Disks.probe`, ...MESSAGE];
  const dmesg = blockedTask("blkid", 7790, ppid, ["io_schedule", "blkdev_read_iter"]);
  const { summary } = await incidentOf({ ...killFiles({ blocked: [watched("android.io", stack)] }), dmesg });
  expect(summary.includes("a child of that process, blkid, is blocked in")).toBe(isTold);
});

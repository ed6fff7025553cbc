// Chains that go on where no line names both ends. Each rule has a near miss. All input is constructed.
import { describe, expect, test } from "vitest";
import { incidentOf, reportOf } from "../support/analysis.mjs";
import { APP, anrFile, anrLog, appMain, IDLE_MAIN, mainLogs, worker } from "../support/apps.mjs";
import {
  binderState,
  CONDITION,
  calls,
  channels,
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
  threadText,
  transaction,
  WMS,
  wants,
  watched,
} from "../support/dumps.mjs";
import { killRecords, logText, record, watchdogKill } from "../support/logs.mjs";

const chainOf = async (files) => (await incidentOf(files)).chain.map((link) => link.thread);
const PEER = { pid: 6100, name: "org.demo.vault" };
const CALLER = appMain(calls("org.demo.vault.IVault", "unlock"));
const serving = (tid, stack) =>
  thread(`binder:6100_${tid}`, tid, [...stack, "org.demo.vault.Vault.unlock", ...serves("org.demo.vault.IVault")]);
const withPeer = (threads, more = {}) => ({ anr: anrFile([CALLER]) + javaDump({ ...PEER, at: 1 }, threads), ...more });
const FSYNC = ["#libc.so fsync", "!java.io.FileDescriptor.sync"];

describe("into another process", () => {
  const probe = watched("android.fg", [...calls("android.os.IVold", "monitor"), ...monitor("StorageManagerService")]);
  const vold = (at) =>
    nativeDump({ pid: 410, name: "/system/bin/vold", at }, [
      thread("binder:410_1", 2, [
        "#libc.so fsync",
        "#/system/bin/vold android::vold::VoldNativeService::monitor()",
        "#/system/bin/vold android::os::BnVold::onTransact(int)",
        ...NATIVE_SERVING,
      ]),
    ]);

  test("a stack in the log leads into a daemon that was dumped for the same kill, not ten minutes before", async () => {
    const log = logText(killRecords(74, [probe]));
    expect(await incidentOf({ log, vold: vold(70) })).toMatchObject({
      cause: "disk-io",
      root: { thread: "binder:410_1" },
    });
    const { incidents } = await reportOf({ log, vold: vold(-530) });
    expect(incidents.find(({ kind }) => kind === "watchdog").root.thread).toBe("android.fg");
  });

  const client = appMain([...NATIVE_CALL, "#libdial.so android::BpDial::turn(int)", "!org.demo.atlas.Dial.turn"]);
  const server = (method, mainStack) =>
    anrFile([client]) +
    nativeDump({ pid: 420, name: "/system/bin/diald", at: 1 }, [
      thread("diald", 1, mainStack),
      thread("Binder:420_1", 2, [
        ...CONDITION,
        `#libdialservice.so${method}`,
        "#libdial.so android::BnDial::onTransact(int)",
        ...NATIVE_SERVING,
      ]),
    ]);
  const LOOP = "#libutils.so android::Looper::pollInner(int)";
  const IN_MESSAGE = ["#libc.so __ioctl", "#libdialservice.so", LOOP];

  test("a server that shows only onTransact is followed, and on to the main thread that it hands off to", async () => {
    expect(await chainOf({ anr: server("", IN_MESSAGE) })).toEqual(["main", "Binder:420_1", "diald"]);
  });

  test("not if it is in another method, nor to a main thread that is idle or in another library", async () => {
    expect(await chainOf({ anr: server(" android::DialService::reset()", IN_MESSAGE) })).toEqual(["main"]);
    for (const stack of [
      ["#libc.so __epoll_pwait", LOOP],
      ["#libc.so __ioctl", "#libother.so", LOOP],
    ])
      expect(await chainOf({ anr: server("", stack) })).toEqual(["main", "Binder:420_1"]);
  });

  test("of several servers with one stack any will do; different ones are named", async () => {
    expect(await incidentOf(withPeer([serving(2, SLEEP), serving(3, SLEEP)]))).toMatchObject({
      cause: "blocking-wait",
      confidence: "medium",
    });
    const { cause, summary } = await incidentOf(withPeer([serving(2, SLEEP), serving(3, FSYNC)]));
    expect(cause).toBe("binder-stall");
    expect(summary).toMatch(/binder:6100_2.*binder:6100_3/);
  });

  const STORE = lock(0x51, "org.demo.vault.Store");
  const blockedPool = (size) => [
    ...Array.from({ length: size }, (_, index) =>
      thread(`binder:6100_${index + 2}`, index + 2, [
        "org.demo.vault.Store.get",
        wants(STORE, 40),
        ...serves("org.demo.IOther"),
      ]),
    ),
    worker("indexer", 40, [...SLEEP, "org.demo.vault.Store.rebuild", holds(STORE)]),
  ];

  test("an app whose binder threads all wait for one lock is entered through its pool, unless it has room", async () => {
    expect((await incidentOf(withPeer([IDLE_MAIN, ...blockedPool(16)]))).root.thread).toBe("indexer");
    expect(await chainOf(withPeer([IDLE_MAIN, ...blockedPool(4)]))).toEqual(["main"]);
  });

  test("such a pool explains an idle main thread for a broadcast, but not for input, which needs no binder thread", async () => {
    const alone = (reason) => incidentOf({ anr: anrFile([IDLE_MAIN, ...blockedPool(16)], { reason, app: PEER }) });
    expect((await alone("Broadcast of Intent { act=org.demo.PING }")).root.thread).toBe("indexer");
    expect((await alone("Input dispatching timed out")).root).toBeNull();
  });

  test("a thread listed under binder and hwbinder is in its newest call", async () => {
    const block = (context, tid, line) =>
      `proc 6100\ncontext ${context}\n  thread ${tid}: l 11 need_return 0 tr 0\n    ${line}\n`;
    const binder = (id) =>
      binderState([
        [5200, 5200],
        [6100, 6101],
      ]) + block("hwbinder", 6101, transaction("outgoing", id, [6100, 6101], [430, 431]));
    const hal = nativeDump({ pid: 430, name: "/vendor/bin/hw/keyd", at: 1 }, [
      thread("HwBinder:430_1", 2, ["#libc.so __ioctl", "#libkey.so key_op"]),
    ]);
    const files = withPeer([serving(2, calls("vendor.demo.IKey", "op"))]);
    expect(await chainOf({ anr: files.anr + hal, binder: binder(7001) })).toEqual([
      "main",
      "binder:6100_2",
      "HwBinder:430_1",
    ]);
    expect(await chainOf({ anr: files.anr + hal, binder: binder(6999) })).toEqual(["main", "binder:6100_2"]);
  });

  const task = (name, tid, ...frames) => [
    `task:${name} state:D stack:0 pid:${tid} ppid:1 flags:0x00000008`,
    "Call trace:",
    ...["__schedule", ...frames].map((frame) => ` ${frame}+0x10/0x80`),
  ];
  const dmesg = (...lines) =>
    `${lines
      .flat()
      .map((line) => `[  812.500000] ${line}`)
      .join("\n")}\n`;

  test("the server may be known only as a kernel task", async () => {
    const files = (tid) => ({
      anr: anrFile([CALLER]),
      binder: binderState([
        [5200, 5200],
        [430, 430],
      ]),
      dmesg: dmesg(task("keyd", tid, "wait_for_completion", "tee_invoke")),
    });
    expect(await incidentOf(files(430))).toMatchObject({
      cause: "native-wait",
      root: { thread: "keyd" },
      summary: expect.stringContaining("tee_invoke"),
    });
    expect(await chainOf(files(431))).toEqual(["main"]);
  });

  test("the kernel's word on a lock's owner is followed, but not for a thread that has moved on", async () => {
    const log = dmesg(
      task("kworker/2:1", 88, "wait_for_completion", "dock_flash"),
      "INFO: task android.io:1209 is blocked on a mutex likely owned by task kworker/2:1:88.",
    );
    const files = (stack) => ({
      final: watchdogKill({ blocked: [watched("android.io", [...stack, `${S}.Dock.set`, ...MESSAGE])] }).final,
      log,
    });
    expect(await chainOf(files(["#libc.so __ioctl", `!${S}.Dock.nativeSet`]))).toEqual(["android.io", "kworker/2:1"]);
    expect(await chainOf(files([]))).toEqual(["android.io"]);
  });

  test("a TimeCheck abort names native mutex owners, of its own threads only", async () => {
    const audio = nativeDump({ pid: 440, name: "/system/bin/audioserver", at: 1 }, [
      thread("binder:440_1", 2, [...NATIVE_MUTEX, "#libaps.so android::Policy::route()", ...NATIVE_SERVING]),
      thread("AudioOut_D", 3, ["#libc.so __ioctl", "#libaf.so android::Mixer::standby()"]),
    ]);
    const files = (chain) => ({
      anr: anrFile([CALLER]) + audio,
      binder: binderState([
        [5200, 5200],
        [440, 441],
      ]),
      log: anrLog([record(2, "DEBUG", `analysis [ mutex wait chain [ ${chain} ] ]`, { pid: 900, tid: 900 })]),
    });
    expect(await chainOf(files("441, 442 (by Mixer_Mutex)"))).toEqual(["main", "binder:440_1", "AudioOut_D"]);
    expect(await chainOf(files("391, 392 (by Mixer_Mutex)"))).toEqual(["main", "binder:440_1"]);
  });

  test("the window manager's pre-dump explains an idle main thread, but not a busy one", async () => {
    const pre = `Subject: Pre-dump\n${serverDump({ at: -3, byWatchdog: false }, [
      thread("Thread-7", 30, [`${S}.wm.WindowManagerService.monitor`, wants(WMS, 11), `${S}.wm.AnrController$1.run`]),
      watched("android.display", [...FSYNC, `${S}.wm.Journal.write`, holds(WMS), ...MESSAGE]),
    ])}`;
    const log = anrLog([mainLogs(-0.1, "binder_sample", `[android.view.IWindowSession,7,8100,${APP.name},100]`)]);
    const files = (main) => ({ "anr_2025-03-14-09-25-57-000_pre": pre, anr: anrFile([main]), log });
    expect(await incidentOf(files(IDLE_MAIN))).toMatchObject({
      cause: "disk-io",
      confidence: "medium",
      root: { thread: "android.display" },
    });
    expect(await chainOf(files(appMain(SLEEP)))).toEqual(["main"]);
  });
});

describe("what is not a stall", () => {
  test("a Proxy call that is served on the same stack", async () => {
    const local = [
      ...NATIVE_MUTEX,
      "#libv.so android::Vault::unlock()",
      "#libbinder.so android::BBinder::transact(int)",
      ...CALLER.stack.slice(NATIVE_CALL.length),
    ];
    expect((await incidentOf({ anr: anrFile([thread("main", 1, local)]) })).cause).toBe("native-wait");
    expect((await incidentOf({ anr: anrFile([CALLER]) })).cause).toBe("binder-stall");
  });

  test.each([
    [4, "handler-overload", 1],
    [5400, "blocking-wait", 2],
  ])("a transaction that has waited %i ms gives %s", async (ms, cause, length) => {
    const binder = binderState([
      [5200, 5200],
      [6100, 6101],
    ]).replaceAll(" r1", ` r1 elapsed ${ms}ms`);
    const incident = await incidentOf(withPeer([serving(2, SLEEP)], { binder }));
    expect([incident.cause, incident.chain.length]).toEqual([cause, length]);
  });

  test.each([
    ["0+15/15", 0, "binder-pool-exhausted"],
    ["0+15/15", 2, "binder-stall"],
    ["0+3/15", 0, "binder-stall"],
  ])("a pool with threads %s and %i ready gives %s", async (threads, ready, cause) => {
    const stats = `binder stats:\nproc 6100\ncontext binder\n  requested threads: ${threads}\n  ready threads ${ready}\n`;
    expect(
      (
        await incidentOf({
          anr: anrFile([CALLER]),
          binder: binderState([
            [5200, 5200],
            [6100, 0],
          ]),
          stats,
        })
      ).cause,
    ).toBe(cause);
  });

  test("a call to a process that sleeps in the freezer is not a full pool", async () => {
    const files = (channel) => ({
      anr: anrFile([CALLER]) + channels({ ...PEER, at: 1 }, { 6100: channel, 6101: channel }),
      binder: binderState([
        [5200, 5200],
        [6100, 0],
      ]),
    });
    expect(await incidentOf(files("do_freezer_trap"))).toMatchObject({
      cause: "process-frozen",
      summary: expect.stringContaining(PEER.name),
    });
    expect((await incidentOf(files("do_epoll_wait"))).cause).toBe("binder-stall");
  });
});

describe("within a process", () => {
  const awaits = (name) => `- waiting on ${lock(0x70 + name.length, `java.lang.Class<org.demo.${name}>`)}`;
  const WAITING = { state: "Waiting" };

  test("a wait for a class leads to its initializer; Object.wait on a class does not", async () => {
    const loader = worker("loader", 9, [...FSYNC, "org.demo.Theme.<clinit>"]);
    const waiter = (top) => appMain([top, awaits("Theme")], WAITING);
    expect((await incidentOf({ anr: anrFile([waiter("org.demo.Pane.draw"), loader]) })).chain).toMatchObject([
      { waitsOn: { kind: "class-init" } },
      { thread: "loader" },
    ]);
    expect(await chainOf({ anr: anrFile([waiter("!java.lang.Object.wait"), loader]) })).toEqual(["main"]);
  });

  test("two initializers that wait for each other are a deadlock, in a routine dump too", async () => {
    const threads = [
      worker("a", 8, ["org.demo.Theme.<clinit>", awaits("Palette")], WAITING),
      worker("b", 9, ["org.demo.Palette.<clinit>", awaits("Theme")], WAITING),
    ];
    expect((await reportOf({ dump: javaDump(APP, [IDLE_MAIN, ...threads]) })).deadlocks).toMatchObject([
      { kind: "monitor-deadlock" },
    ]);
  });

  test("a lock that no line names leads to the only other thread in its class, and names several", async () => {
    const main = appMain(["org.demo.Cache.get"], { state: "Blocked" });
    const inside = (name, tid) => worker(name, tid, [...SLEEP, "org.demo.Cache.fill"]);
    expect(await incidentOf({ anr: anrFile([main, inside("one", 8)]) })).toMatchObject({
      confidence: "medium",
      root: { thread: "one" },
    });
    expect(await incidentOf({ anr: anrFile([main, inside("one", 8), inside("two", 9)]) })).toMatchObject({
      cause: "undetermined",
      summary: expect.stringMatching(/one, .* or two, /),
    });
  });

  test("a latch's task that is blocked on the waiter's own lock closes a cycle; on another's it is not the task", async () => {
    const QUEUE = lock(0x61, "org.demo.Queue");
    const main = (held) =>
      appMain([...PARK, "java.util.concurrent.CountDownLatch.await", "org.demo.Pump.stop", ...held]);
    const pump = (owner) => worker("pump", 9, ["org.demo.Queue.drain", wants(QUEUE, owner), "org.demo.Pump.run"]);
    expect(await incidentOf({ anr: anrFile([main([holds(QUEUE)]), pump(1)]) })).toMatchObject({
      cause: "monitor-deadlock",
      confidence: "medium",
    });
    expect(await chainOf({ anr: anrFile([main([]), pump(33)]) })).toEqual(["main"]);
  });

  test("a known wait leads to the thread that the table describes, unless that is idle", async () => {
    const main = appMain([
      ...CONDITION,
      "#libhwui.so android::uirenderer::renderthread::DrawFrameTask::drawFrame()",
      "!android.graphics.HardwareRenderer.nSyncAndDrawFrame",
    ]);
    const LOOP = "#libhwui.so android::uirenderer::renderthread::RenderThread::threadLoop()";
    const render = (stack) => thread("RenderThread", 9, [...stack, LOOP]);
    expect(await chainOf({ anr: anrFile([main, render(["#libc.so __ioctl", "#libsync.so sync_wait"])]) })).toEqual([
      "main",
      "RenderThread",
    ]);
    expect(await chainOf({ anr: anrFile([main, render(IDLE.slice(0, 2))]) })).toEqual(["main"]);
  });

  test("the kind of a known wait is that of its primitive", async () => {
    const main = watched("main", [
      ...PARK,
      "java.util.concurrent.FutureTask.awaitDone",
      "java.util.concurrent.FutureTask.get",
      "com.android.internal.util.ConcurrentUtils.waitForFutureNoInterrupt",
      `${S}.SystemServer.startOtherServices`,
    ]);
    const task = thread("system-server-init-thread1", 40, [
      ...SLEEP,
      `${S}.SystemServerInitThreadPool.lambda$submit$0`,
    ]);
    const { chain } = await incidentOf({ traces: serverDump({}, [main, task]) });
    expect(chain.map(({ waitsOn }) => waitsOn?.kind)).toEqual(["future", undefined]);
  });

  test("a server's idle pool thread is not taken for a server", async () => {
    expect(await chainOf(withPeer([IDLE_MAIN, thread("binder:6100_2", 2, IDLE_BINDER)]))).toEqual(["main"]);
  });
});

test.each([
  [0x51, ["android.fg", "holder"]],
  [0x52, ["android.fg"]],
])("a checker of which only the lock line was pasted is followed by the address (held: %i)", async (held, chain) => {
  const log = [
    "W Watchdog: *** WATCHDOG KILLING SYSTEM PROCESS: Blocked in handler on foreground thread (android.fg)",
    `W Watchdog:     ${wants(lock(0x51))}`,
  ];
  const holder = threadText(thread("holder", 40, [...SLEEP, `${S}.Store.flush`, holds(lock(held))]));
  expect(await chainOf({ paste: `${log.join("\n")}\n\n${holder}` })).toEqual(chain);
});

test.each([
  ["runOnUiThreadBlocking", "monitor-deadlock"],
  ["runOnUiThreadAsync", "blocking-wait"],
])("a lock's holder that waits in %s gives %s", async (method, cause) => {
  const main = appMain([`${APP.name}.Store.get`, wants(lock(0x61), 20)]);
  const stack = [...PARK, "java.util.concurrent.CountDownLatch.await", `${APP.name}.Threads.${method}`];
  const holder = thread("loader", 20, [...stack, `${APP.name}.Store.load`, holds(lock(0x61))]);
  expect((await incidentOf({ anr: anrFile([main, holder]) })).cause).toBe(cause);
});

test("a pool that the Watchdog's probe finds full is exhausted, though only one of its threads was pasted", async () => {
  const probe = watched("android.fg", [
    "!android.os.Binder.blockUntilThreadAvailable",
    ...monitor("Watchdog$BinderThreadMonitor"),
  ]);
  const server = thread("Binder:1200_3", 60, [...SLEEP, `${S}.Store.flush`, "android.os.Binder.execTransact"]);
  const subject = `Subject: Blocked in monitor ${S}.Watchdog$BinderThreadMonitor on foreground thread (android.fg)`;
  expect(await incidentOf({ paste: [subject, threadText(probe), threadText(server)].join("\n\n") })).toMatchObject({
    cause: "binder-pool-exhausted",
    summary: expect.stringContaining("the one that the input shows is sleeping in Store.flush"),
  });
});

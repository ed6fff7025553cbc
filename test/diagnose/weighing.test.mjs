// Whole inputs in which several pieces of evidence must be weighed. All are constructed.
import { describe, expect, test } from "vitest";
import { incidentOf, killFiles, reportOf } from "../support/analysis.mjs";
import {
  AMS,
  binderState,
  calls,
  channels,
  FILE_WRITE,
  holds,
  IDLE,
  javaDump,
  lock,
  MESSAGE,
  monitor,
  NATIVE_SERVING,
  nativeDump,
  PARK,
  S,
  SLEEP,
  serverDump,
  serves,
  thread,
  threadText,
  WMS,
  wants,
  watched,
} from "../support/dumps.mjs";
import { anrRecords, bugreport, killRecords, logText, record, subjectOf, watchdogKill } from "../support/logs.mjs";

const APP = { pid: 4100, name: "org.kiosk.till" };
const WORK = [`${S}.Ledger.settle`, ...MESSAGE];
const namesOf = ({ chain }) => chain.map((link) => link.thread);
const quotesOf = ({ evidence, against }) => [...evidence, ...against].map(({ text }) => text).join("\n");
const anrOf = (reason, threads, process = APP) => `Subject: ${reason}\n${javaDump(process, threads)}`;
const INPUT = "Input dispatching timed out (the till is not responding)";

describe("a freeze in the log", () => {
  const byServer = (at, message, tag = "ActivityManager") => record(at, tag, message, { level: "D" });
  const FREEZE = byServer(-3600, `[${APP.pid},${APP.name}]`, "am_freeze");
  const causeWith = async (...records) => (await incidentOf({ log: logText([...records, anrRecords(0, APP)]) })).cause;

  test("counts while nothing ends it", async () => {
    expect(await causeWith(FREEZE)).toBe("process-frozen");
    expect(await causeWith(byServer(-3600, `froze ${APP.pid} ${APP.name}`))).toBe("process-frozen");
    expect(await causeWith(byServer(-4000, `Start proc ${APP.pid}:${APP.name}/u0a9 for service`), FREEZE)).toBe(
      "process-frozen",
    );
  });

  test.each([
    ["the process started later", byServer(-600, `Start proc ${APP.pid}:${APP.name}/u0a9 for top-activity`)],
    ["its start is an event", byServer(-600, `[0,${APP.pid},10009,${APP.name},activity,{x}]`, "am_proc_start")],
    ["the process logged since", record(-50, "Choreographer", "Skipped 130 frames!", { pid: APP.pid, tid: APP.pid })],
    ["it was thawed in passing", byServer(-600, `quick sync unfreeze ${APP.pid} for 6`)],
    [
      "the attempt was put off",
      byServer(-3599, `Reschedule freeze for process ${APP.pid} ${APP.name} (outstanding txns)`),
    ],
  ])("does not count if %s", async (_, later) => {
    expect(await causeWith(FREEZE, later)).toBe("undetermined");
  });

  test("loses to a main thread that was measured at work", async () => {
    const table = [
      "CPU usage from 20ms to 520ms later:",
      `  99% ${APP.pid}/${APP.name}: 99% user + 0% kernel`,
      `    98% ${APP.pid}/org.kiosk.till: 98% user + 0% kernel`,
      "30% TOTAL: 28% user + 2% kernel",
    ];
    const log = logText([
      FREEZE,
      anrRecords(0, APP),
      table.map((line) => record(6, "ActivityManager", line, { level: "E" })),
    ]);
    expect((await incidentOf({ log })).cause).toBe("handler-overload");
  });
});

test("lines of the last boot are not joined to a hang of this one, though the clock repeats", async () => {
  const freeze = logText([record(-40, "am_freeze", `[${APP.pid},${APP.name}]`)]);
  const anr = logText(anrRecords(0, APP));
  const causeOf = async (title) =>
    (await incidentOf({ report: bugreport({ [title]: freeze, "SYSTEM LOG (logcat)": anr }) })).cause;
  expect(await causeOf("EVENT LOG (logcat -b events)")).toBe("process-frozen");
  expect(await causeOf("LAST LOGCAT (logcat -L)")).toBe("undetermined");
});

describe("a peer is judged by all its threads", () => {
  const caller = watched("android.io", [...calls("vendor.till.IDrawer", "open"), ...WORK]);
  function withPeer(...states) {
    const peer = channels(
      { pid: 500, name: "/vendor/bin/drawer", at: 68 },
      Object.fromEntries(states.map((each, at) => [500 + at, each])),
    );
    const files = killFiles({ blocked: [caller] });
    return incidentOf({
      ...files,
      final: files.final + peer,
      binder: binderState([
        [1200, 1209],
        [500, 0],
      ]),
    });
  }

  test.each([
    [["state=D    __refrigerator", "state=D    binder_ioctl", "state=D    binder_ioctl"], /which is frozen/],
    [["state=S    get_signal", "state=S    get_signal"], /which is likely frozen/],
    [["state=T    do_signal_stop", "state=T    do_signal_stop"], /which is stopped by a signal/],
  ])("%j cannot answer", async (states, words) => {
    expect(await withPeer(...states)).toMatchObject({ cause: "process-frozen", summary: expect.stringMatching(words) });
  });

  test.each([
    [["state=D    __refrigerator", "state=S    binder_ioctl", "state=S    binder_ioctl"]],
    [["state=S    get_signal", "state=S    binder_ioctl"]],
    [["state=S    do_freezer_trap", "state=S    do_freezer_trap", "state=R    0"]],
  ])("%j can", async (states) => {
    expect((await withPeer(...states)).cause).toBe("binder-stall");
  });

  test("a likely freeze has the stall as its runner-up", async () => {
    expect(await withPeer("state=S    get_signal")).toMatchObject({ confidence: "medium", runnerUp: "binder-stall" });
  });
});

describe("a frame with no thread state", () => {
  const handler = watched("ActivityManager", [`${S}.am.Stack$Handler.handleMessage`, ...MESSAGE.slice(1)]);
  const probe = watched("android.fg", monitor("am.ActivityManagerService"));
  const block = (...threads) => killRecords(70, threads, { release: 7 });

  test("is no cause by itself", async () => {
    const incident = await incidentOf({ log: logText(block(handler)) });
    expect(incident).toMatchObject({
      cause: "undetermined",
      summary: expect.stringMatching(/working there or entering a lock/),
    });
  });

  test("ranks below a monitor that is stuck", async () => {
    const incident = await incidentOf({ log: logText(block(handler, probe)) });
    expect(incident).toMatchObject({
      root: null,
      summary: expect.stringMatching(/activity manager's lock, which another thread must have held/),
    });
  });

  const contention = (method, seconds) =>
    record(
      71,
      "system_server",
      `Long monitor contention with owner android.bg (1230) at void ${S}.am.Stats.flush()(Stats.java:7) waiters=2 in void ${method}(android.os.Message) for ${seconds}s`,
      { tid: 1211 },
    );

  test("ranks below a contention line of that very method, if the wait fills the timeout", async () => {
    const causeWith = (line) => incidentOf({ log: logText([block(handler), line]) });
    expect(await causeWith(contention(handler.stack[0], 66))).toMatchObject({
      cause: "busy-lock-holder",
      root: null,
      summary: expect.stringMatching(
        /^ActivityManager waited 66 s in Stack\$Handler.handleMessage for a lock that android.bg held in Stats.flush/,
      ),
    });
    expect((await causeWith(contention(handler.stack[0], 20))).cause).toBe("undetermined");
    expect((await causeWith(contention(`${S}.Other.run`, 66))).cause).toBe("undetermined");
  });

  const CYCLE = [
    thread("Binder_2", 30, [`${S}.wm.WindowManagerService.move`, wants(WMS, 31)]),
    thread("Binder_3", 31, [`${S}.am.ActivityManagerService.send`, wants(AMS, 30)]),
  ]
    .map((each) => threadText(each))
    .join("");

  test.each([
    ["the kill block", block(handler, probe)],
    ["the kill line alone", block(handler, probe).slice(0, 1)],
  ])("an undated deadlock on the overdue monitor's lock is the cause of %s", async (_, records) => {
    expect(await incidentOf({ log: logText(records), paste: CYCLE })).toMatchObject({
      kind: "watchdog",
      cause: "monitor-deadlock",
    });
  });

  test("and a deadlock on other locks is a second bug", async () => {
    const other = watched("android.fg", monitor("input.InputManagerService"));
    const { incidents } = await reportOf({ log: logText(block(other)), paste: CYCLE });
    expect(incidents.map(({ cause }) => cause).sort()).toEqual(["monitor-deadlock", "undetermined"]);
  });
});

test("a nameless stack joins the kill whose checker waits for its lock", async () => {
  const held = lock(0x77, "vendor.till.Drawer");
  const log = logText(killRecords(70, [watched("main", ["vendor.till.Drawer.open", wants(held), ...MESSAGE])]));
  const paste = (object) => threadText(thread("drawer", 40, [...SLEEP, "vendor.till.Drawer.poll", holds(object)]));
  expect(namesOf(await incidentOf({ log, paste: paste(held) }))).toEqual(["main", "drawer"]);
  expect((await reportOf({ log, paste: paste(lock(0x78)) })).incidents).toHaveLength(2);
});

test("a thread that looks as if it ran, and gained no CPU, is not called overloaded", async () => {
  const running = (runMs) => watched("main", ["java.util.TimSort.sort", ...WORK], { runMs });
  const verdict = (runMs) => incidentOf(killFiles({ blocked: [running(runMs)], early: [running(4000)] }));
  expect(await verdict(39_000)).toMatchObject({ cause: "handler-overload", confidence: "high" });
  expect(await verdict(4000)).toMatchObject({ cause: "undetermined", summary: expect.stringMatching(/off the CPU/) });
});

describe("the victim of an ANR", () => {
  const idleMain = thread("main", 1, IDLE);
  const handling = (frame) => thread("worker", 9, [...SLEEP, "org.kiosk.till.Pad.onEvent", frame, ...MESSAGE]);
  const TOUCH = "android.view.InputEventReceiver.dispatchInputEvent";
  const RECEIVE = "android.app.LoadedApk$ReceiverDispatcher$Args.run";

  test.each([
    [INPUT, TOUCH, "worker"],
    ["Broadcast of Intent { act=org.kiosk.PAY }", RECEIVE, "worker"],
    ["ContentProvider not responding", "android.content.ContentProvider$Transport.query", "worker"],
    [INPUT, RECEIVE, "main"],
  ])("for %s, with a worker in %s, is %s", async (reason, frame, victim) => {
    expect(namesOf(await incidentOf({ anr: anrOf(reason, [idleMain, handling(frame)]) }))).toEqual([victim]);
  });

  test("is main while main is at work", async () => {
    const anr = anrOf(INPUT, [thread("main", 1, [...FILE_WRITE, ...WORK]), handling(TOUCH)]);
    expect(namesOf(await incidentOf({ anr }))).toEqual(["main"]);
  });

  test("on the window manager's pointer channel is android.ui, whatever main does", async () => {
    const threads = [watched("main", [...FILE_WRITE, ...WORK]), watched("android.ui", [...SLEEP, ...WORK])];
    const anr = `Subject: Input dispatching timed out (PointerEventDispatcher0 is not responding)\n${serverDump({ byWatchdog: false }, threads)}`;
    expect(namesOf(await incidentOf({ anr }))).toEqual(["android.ui"]);
  });
});

describe("blame comes from the sample that agrees with the subject", () => {
  const [A, B] = [lock(0xa), lock(0xb)];
  const probeIn = (service, object, owner) => watched("android.fg", monitor(service, wants(object, owner)));
  const owner = (tid, object) => thread(`binder:1200_${tid}`, tid, [...SLEEP, `${S}.Ledger.settle`, holds(object)]);
  const power = [probeIn("power.PowerManagerService", A, 30), owner(30, A)];
  const afterwards = watched("android.fg", ["java.util.TimSort.sort", `${S}.Chore.run`, ...MESSAGE]);

  function released() {
    const { records, early, subject } = watchdogKill({ blocked: power.slice(0, 1), others: power.slice(1) });
    return {
      log: logText(records.slice(0, 3)),
      early,
      final: `Subject: ${subject}\n${serverDump({ at: 67.2 }, [afterwards])}`,
    };
  }

  test("the early one, if the wait ended before the final dump", async () => {
    const incident = await incidentOf(released());
    expect(incident).toMatchObject({ cause: "blocking-wait", progress: "cleared", root: { thread: "binder:1200_30" } });
  });

  test("and none, if there is no early one", async () => {
    const { log, final } = released();
    expect(await incidentOf({ log, final })).toMatchObject({
      cause: "undetermined",
      root: null,
      summary: expect.stringMatching(/had ended/),
    });
  });

  test("both waits are told, if one probe met two", async () => {
    const files = killFiles({ blocked: [probeIn("input.InputManagerService", B, 31)], others: [owner(31, B)] });
    const early = `Subject: ${subjectOf(power.slice(0, 1), 13, 30)}\n${serverDump({ at: 30.2 }, power)}`;
    const incident = await incidentOf({ ...files, early });
    expect(incident.summary).toMatch(/^binder:1200_31 .*another wait first.*binder:1200_30/);
    expect(quotesOf(incident)).toMatch(/0x0000000b[\s\S]*0x0000000a/);
  });
});

describe("a call through processes that were not dumped", () => {
  const caller = watched("android.io", [...calls("vendor.till.IDrawer", "open"), ...WORK]);
  const files = killFiles({ blocked: [caller] });
  const binder = binderState(
    [
      [1200, 1209],
      [500, 501],
    ],
    [
      [500, 501],
      [700, 701],
    ],
  );
  const task = (name, tid, ...frames) =>
    [
      `task:${name} state:S stack:0     pid:${tid}   ppid:1      flags:0x00000002`,
      "Call Trace:",
      ...["__schedule", "schedule", ...frames].map((each) => ` ${each}+0x4c/0x90`),
    ]
      .map((line) => `[ 1050.214800] ${line}\n`)
      .join("");

  test("keeps the middle one, points at the far end, and keeps its root and signature", async () => {
    const [alone, incident] = [await incidentOf(files), await incidentOf({ ...files, binder })];
    expect(incident.chain.map(({ pid }) => pid)).toEqual([1200, 500]);
    expect(incident).toMatchObject({
      cause: "binder-stall",
      root: { thread: "android.io" },
      signature: alone.signature,
    });
    expect([incident.nextSteps[0], incident.missing[0]]).toEqual([
      expect.stringMatching(/pid 700/),
      expect.stringMatching(/pid 700/),
    ]);
  });

  test("goes on to a kernel task, under its process's pid", async () => {
    const incident = await incidentOf({ ...files, binder, kernel: task("worker", 701, "pipe_read", "vfs_read") });
    expect(incident).toMatchObject({
      cause: "pipe-blocked-io",
      chain: [{ pid: 1200 }, { pid: 500 }, { pid: 700, sysTid: 701 }],
    });
  });

  test("is still a stall if that task says nothing", async () => {
    const incident = await incidentOf({
      ...files,
      binder,
      kernel: task("worker", 701, "futex_wait_queue", "futex_wait"),
    });
    expect(incident.cause).toBe("binder-stall");
    expect(quotesOf(incident)).toMatch(/futex_wait_queue/);
  });

  test("reaches a pool whose only thread serves a oneway call, which the driver lists as nothing", async () => {
    const peer = nativeDump({ pid: 500, name: "/vendor/bin/drawer", at: 68 }, [
      thread("binder:500_1", 2, ["#libc.so nanosleep", "#libdrawer.so Drawer::poll()", ...NATIVE_SERVING]),
    ]);
    const rootWith = async (looper) => {
      const state = `${binderState([
        [1200, 1209],
        [500, 0],
      ])}  thread 501: l ${looper} need_return 0 tr 0\n`;
      return (await incidentOf({ ...files, final: files.final + peer, state })).root.thread;
    };
    expect([await rootWith("02"), await rootWith("12")]).toEqual(["binder:500_1", "android.io"]);
  });

  test.each([
    [400, "handler-overload"],
    [900, "binder-stall"],
  ])("a call of %i ms gives %s", async (ms, cause) => {
    const state = binderState([
      [1200, 1209],
      [500, 501],
    ]).replaceAll(" r1", ` r1 elapsed ${ms}ms`);
    expect((await incidentOf({ log: files.log, final: files.final, state })).cause).toBe(cause);
  });
});

describe("a blocked chain that the victim's does not reach is told", () => {
  const blocked = [
    thread("sync", 20, ["org.kiosk.till.Store.read", wants(lock(0xa), 21)]),
    thread("upload", 21, [...FILE_WRITE, "org.kiosk.till.Store.flush", holds(lock(0xa))]),
  ];

  test("beside an idle main", async () => {
    const { summary } = await incidentOf({ anr: anrOf(INPUT, [thread("main", 1, IDLE), ...blocked]) });
    expect(summary).toMatch(/Beside it, sync waits for upload, which is writing a file/);
  });

  test("in the peer", async () => {
    const main = thread("main", 1, [
      ...calls("android.app.IActivityManager", "finish"),
      "org.kiosk.till.Pad.close",
      ...MESSAGE,
    ]);
    const { summary } = await incidentOf({ anr: anrOf(INPUT, [main]) + serverDump({ byWatchdog: false }, blocked) });
    expect(summary).toMatch(/in it sync waits for upload/);
  });

  test("and binder threads that someone pasted beside an idle main are the finding", async () => {
    const parked = [
      ...PARK,
      "java.util.concurrent.locks.ReentrantLock.lock",
      "org.kiosk.till.Pad.resize",
      ...serves("org.kiosk.IPad"),
    ];
    const paste = [thread("main", 1, IDLE), thread("Binder_A", 20, parked), thread("Binder_B", 21, parked)]
      .map((each) => threadText(each))
      .join("");
    expect(await incidentOf({ paste })).toMatchObject({ cause: "blocking-wait", root: { thread: "Binder_A" } });
  });
});

test("a stack is not called absent when the input has one from another time", async () => {
  const log = logText(anrRecords(0, APP));
  const summaryWith = async (files) =>
    (await reportOf({ log, ...files })).incidents.find(({ kind }) => kind === "anr").summary;
  expect(await summaryWith({})).toMatch(/has no stack of the main thread/);
  expect(await summaryWith({ old: javaDump({ ...APP, at: -7200 }, [thread("main", 1, IDLE)]) })).toMatch(
    /not known to be from this hang/,
  );
});

test.each([
  [2, "undetermined"],
  [3, "service-unavailable"],
])("%i logged waits for a service give %s", async (times, cause) => {
  const waits = [68, 69, 70]
    .slice(-times)
    .map((at) => record(at, "ServiceManager", "Waiting for service till on /dev/binder", { tid: 1200 }));
  expect((await incidentOf({ log: logText([waits, killRecords(70, [watched("main", [])]).slice(0, 1)]) })).cause).toBe(
    cause,
  );
});

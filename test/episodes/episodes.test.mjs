import { describe, expect, test } from "vitest";
import { incidentOf, incidentsOf, killFiles, reportOf } from "../support/analysis.mjs";
import {
  binderState,
  calls,
  IDLE,
  javaDump,
  MESSAGE,
  nativeDump,
  SLEEP,
  serverDump,
  thread,
  watched,
} from "../support/dumps.mjs";
import { anrRecords, bugreport, logText, record, watchdogKill } from "../support/logs.mjs";
import { deadlock, deadlockBugreport } from "../support/stories.mjs";

const blocked = [watched("main", [...SLEEP, "com.android.server.Slow.step", ...MESSAGE])];
const APP = { pid: 4100, name: "com.example.notes" };
const appDump = (at, stack = SLEEP) => javaDump({ ...APP, at }, [thread("main", 1, stack)]);

describe("Watchdog episodes", () => {
  test.each([4.4, 5.1, 8.1, 9, 10, 11, 12, 13, 14, 15, 16])(
    "Android %s: the log and both dumps are one incident",
    async (release) => {
      expect(await incidentOf(killFiles({ release, blocked }))).toMatchObject({
        kind: "watchdog",
        outcome: "killed",
        progress: "stuck",
        replay: { verdict: "confirmed" },
      });
    },
  );

  test("the same trace inline and under FS/ counts once, and the restarted process is not evidence", async () => {
    const report = await reportOf(deadlockBugreport());
    expect(report).toMatchObject({
      incidents: [{ process: { pid: 1200 } }],
      deadlocks: [{ kind: "monitor-deadlock" }],
    });
  });

  test("the same log in two files counts once", async () => {
    const { records } = watchdogKill({ blocked });
    for (const format of ["threadtime", "brief"])
      expect(await incidentsOf({ a: logText(records, format), b: logText(records, format) })).toHaveLength(1);
  });

  test("a boot loop with one pid keeps each kill with its own dump", async () => {
    const [first, second] = [watchdogKill({ blocked }), deadlock({ at: 100 })];
    const incidents = await incidentsOf({
      log: first.log + second.log,
      a: first.final,
      b: second.early,
      c: second.final,
    });
    expect(incidents.map(({ cause }) => cause)).toEqual(["blocking-wait", "monitor-deadlock"]);
  });

  test("a dump of the same pid from another day supports nothing", async () => {
    const incidents = await incidentsOf({
      log: logText([watchdogKill({ blocked }).records[1]]),
      old: deadlock({ at: -86_400 }).final,
    });
    expect(incidents.map(({ cause }) => cause)).toEqual(["monitor-deadlock", "undetermined"]);
  });

  test("an early dump is a pre-watchdog, which recovered only if the process lives on", async () => {
    const { early, records } = watchdogKill({ release: 15, blocked });
    const logUntil = (at) => logText([records[0], record(at, "Wifi", "scan", { tid: 1300 })], "time");
    expect(await incidentOf({ early, log: logUntil(40) })).toMatchObject({
      kind: "pre-watchdog",
      outcome: "unknown",
      checkers: [{ state: "WAITED_HALF" }],
    });
    expect((await incidentOf({ early, log: logUntil(200) })).outcome).toBe("not-killed");
  });

  test("a vetoed kill that repeats is one incident", async () => {
    const { subject } = watchdogKill({ blocked });
    const rounds = [67, 104, 141].map((at) => [
      record(at, "watchdog", subject),
      record(at + 7, "Watchdog", "Restart not allowed: Watchdog is *not* killing the system process"),
    ]);
    const { outcome, replay } = await incidentOf({ log: logText(rounds), final: watchdogKill({ blocked }).final });
    expect([outcome, replay.rounds.map(({ action }) => action)]).toEqual([
      "not-killed",
      ["early-dump", "spared", "spared", "spared"],
    ]);
  });

  test("on Android 13 the CriticalEventLog tells the final dump from the early one", async () => {
    const { final } = watchdogKill({ blocked });
    const withLog = (events) =>
      final.replace(
        "\n",
        `\n--- CriticalEventLog ---\ncapacity: 20\n${events}timestamp_ms: 137000\nwindow_ms: 300000\n`,
      );
    expect((await incidentOf({ traces: withLog("") })).kind).toBe("pre-watchdog");
    expect(
      (await incidentOf({ traces: withLog("events <\n  timestamp_ms: 100000\n  half_watchdog <\n  >\n>\n") })).kind,
    ).toBe("watchdog");
  });

  test("the kernel-stack section marks a final dump and lends its frames", async () => {
    const final = watchdogKill({
      release: 7,
      blocked: [watched("main", ["!libcore.io.Posix.readBytes", ...MESSAGE])],
    }).final;
    const section =
      "----- begin pid 1200 kernel stacks -----\n/proc/1200/stack:\n[<00000000>] pipe_read+0x1/0x2\n\n----- end pid 1200 kernel stacks -----\n";
    expect(await incidentOf({ traces: final + section })).toMatchObject({ kind: "watchdog", cause: "pipe-blocked-io" });
  });
});

describe("clocks", () => {
  test("a yearless log runs over New Year, with or without a dated file beside it", async () => {
    const { log, final } = watchdogKill({ blocked, start: Date.UTC(2024, 11, 31, 23, 59, 15) });
    expect((await incidentOf({ log, final })).time).toBe("2025-01-01T00:00:22.000");
    expect(await incidentOf({ log })).toMatchObject({ time: "01-01T00:00:22.000", replay: { verdict: "confirmed" } });
  });

  test.each([11, 13])("UTC and epoch logs are moved to the device's clock on Android %s", async (release) => {
    const { records, final } = watchdogKill({ release, blocked });
    for (const format of ["utc", "epoch"])
      expect((await incidentOf({ log: logText(records, format), final })).time).toMatch(/^2025-03-14T09:27:0/);
  });

  test("a kernel stack joins only if its seconds fit the dump's uptime", async () => {
    const { final } = watchdogKill({
      release: 15,
      blocked: [watched("android.io", ["!a.B.c", ...MESSAGE], { kernelState: "D" })],
    });
    const traces = final.replace("\n\n", "\n----- dumping pid: 1200 at 5067000\n");
    const sysrq = (seconds) =>
      `[${seconds}.1] task:android.io      state:D stack:0     pid:1209  ppid:400    flags:0x04000008\n[${seconds}.1]  f2fs_issue_checkpoint+0x1/0x2\n`;
    expect((await incidentOf({ traces, kernel: sysrq(5073) })).cause).toBe("disk-io");
    expect((await incidentOf({ traces, kernel: sysrq(900) })).cause).toBe("native-wait");
  });

  test("a bugreport's binder state is not used for an old trace", async () => {
    const traces =
      appDump(0, calls("a.IFoo", "bar")) +
      nativeDump({ pid: 350, name: "/vendor/bin/foo" }, [thread("foo", 1, ["#libc.so nanosleep"])]);
    const reportAt = (at) =>
      bugreport(
        {
          "VM TRACES AT LAST ANR": traces,
          "BINDER TRANSACTIONS": binderState([
            [4100, 4100],
            [350, 350],
          ]),
        },
        { at },
      );
    expect(await incidentOf({ report: reportAt(30) })).toMatchObject({ root: { thread: "foo" }, confidence: "medium" });
    expect(await incidentOf({ report: reportAt(9e6) })).toMatchObject({
      kind: "anr",
      cause: "binder-stall",
      root: { thread: "main" },
    });
  });
});

describe("ANRs and snapshots", () => {
  test("two ANRs of one process each get their own dump", async () => {
    const log = logText([anrRecords(0, APP), anrRecords(20, APP)]);
    const incidents = await incidentsOf({ log, a: appDump(1), b: appDump(21, IDLE) });
    expect(incidents.map(({ kind, cause }) => `${kind} ${cause}`)).toEqual(["anr blocking-wait", "anr undetermined"]);
  });

  test("an idle main thread is not blamed, and the reason is explained", async () => {
    const incident = await incidentOf({ traces: `Subject: Broadcast of Intent { act=a.B }\n${appDump(0, IDLE)}` });
    expect(incident).toMatchObject({ cause: "undetermined", root: null, summary: expect.stringContaining("goAsync") });
  });

  test("bare dumps of one process are samples of one snapshot", async () => {
    expect(await incidentOf({ a: appDump(0), b: appDump(10) })).toMatchObject({ kind: "snapshot", progress: "stuck" });
  });

  test("a routine dump blames nobody, unless a pid is asked for", async () => {
    const files = {
      report: bugreport({ "VM TRACES JUST NOW": appDump(200) }),
      "FS/data/anr/anr_2025-03-14-09-20-00-000_pre": serverDump({ byWatchdog: false }, blocked),
    };
    expect(await incidentsOf(files)).toEqual([]);
    expect((await incidentOf(files, { pid: 4100 })).cause).toBe("blocking-wait");
    await expect(incidentsOf(files, { pid: 1 })).rejects.toThrow("pid 1: the input has no incident and no dump");
  });

  test("a cycle in a routine dump is a snapshot", async () => {
    const { final } = deadlock({ release: 11 });
    const routine = final.replace(/.*dumpJavaBacktrace.*\n.*dumpStackTraces.*\n/, "");
    expect(await incidentOf({ report: bugreport({ "VM TRACES JUST NOW": appDump(60) + routine }) })).toMatchObject({
      kind: "snapshot",
      cause: "monitor-deadlock",
    });
  });
});

test("the timeline has the precursors, the early dump, the kill and the restart, in order", async () => {
  const { records, final } = watchdogKill({ blocked });
  const precursors = [
    record(-900, "Looper", "Slow dispatch took 900ms android.bg h=a c=null m=1"),
    record(-30, "am_anr", "[0,4100,com.example.notes,952745540,slow]"),
    record(-20, "Looper", "Slow dispatch took 300ms main h=a c=null m=1"),
    record(-19, "Looper", "Slow delivery took 4100ms main h=a c=null m=1"),
    record(
      -15,
      "art",
      "Long monitor contention with owner a (1) at void a.B.c()(B.java:1) waiters=0 in void a.B.d() for 2.5s",
    ),
    record(-14, "dvm_lock_sample", "[system_server,1,main,640,B.java,1,-,2,100]"),
    record(-13, "binder_sample", "[android.os.IVold,3,900,system_server,100]"),
    record(-12, "IPCThreadState", "binder thread pool (31 threads) starved for 840 ms"),
    record(-11, "JavaBinder", "!!! FAILED BINDER TRANSACTION !!!  (parcel size = 9)"),
    record(80, "SystemServer", "Entered the Android system server!", { pid: 5000 }),
  ];
  const { timeline } = (await incidentsOf({ log: logText([precursors, records]), final })).at(-1);
  expect(timeline.map(({ atMs, says, count }) => `${atMs / 1000} ${says} x${count}`)).toEqual([
    "-30 ANR in com.example.notes x1",
    "-19 slow message on main (4.1 s) x2",
    "-15 long monitor contention (2.5 s) x1",
    "-14 main waited for a lock (640 ms) x1",
    "-13 slow call to android.os.IVold (900 ms) x1",
    "-12 binder pool full (840 ms) x1",
    "-11 failed binder transaction x1",
    "30 early dump x1",
    "67 OVERDUE x1",
    "67.2 final dump x1",
    "74 system_server killed x1",
    "80 system_server restarted x1",
  ]);
});

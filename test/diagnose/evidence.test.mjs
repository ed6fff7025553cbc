// Evidence beyond the stacks. Each rule has a near miss. All input is constructed.
import { describe, expect, test } from "vitest";
import { incidentOf } from "../support/analysis.mjs";
import { APP, anrFile, anrLog, appMain, IDLE_MAIN, mainLogs, worker } from "../support/apps.mjs";
import { binderState, calls, channels, MESSAGE, S, SLEEP, watched } from "../support/dumps.mjs";
import { bugreport, killRecords, logText, record, zip } from "../support/logs.mjs";

const causeOf = async (files) => (await incidentOf(files)).cause;
const quotesOf = async (files) => {
  const { evidence, against } = await incidentOf(files);
  return [...evidence, ...against].map(({ text }) => text).join("\n");
};
const idleWith = (...records) => ({ anr: anrFile([IDLE_MAIN]), log: anrLog(records) });
const RUNNING = appMain(["java.util.TimSort.sort"]);

describe("the freezer", () => {
  const freeze = (at, pid = APP.pid) => record(at, "am_freeze", `[${pid},${APP.name}]`);
  const thaw = (at) => record(at, "am_unfreeze", `[${APP.pid},${APP.name},1]`);

  test.each([
    ["a freeze that lasts until the ANR", [freeze(-40)], "process-frozen"],
    ["one that is thawed for the dump", [freeze(-40), thaw(0.3)], "process-frozen"],
    [
      "a vendor's, by package",
      [record(-40, "Saver", `freeze uid: 10077 package: ${APP.name} reason: off`)],
      "process-frozen",
    ],
    ["one that was thawed before", [freeze(-40), thaw(-20)], "undetermined"],
    ["one of another pid", [freeze(-40, 5300)], "undetermined"],
    ["one too late to use up the timeout", [freeze(-0.5)], "undetermined"],
  ])("%s", async (_, records, cause) => {
    expect(await causeOf({ log: anrLog(records) })).toBe(cause);
  });

  test("a process that wrote a Java dump without a thaw was not frozen", async () => {
    expect(await causeOf({ anr: anrFile([appMain(SLEEP)]), log: anrLog([freeze(-40)]) })).toBe("blocking-wait");
  });

  test("the report's own word, and wait channels, each suffice", async () => {
    const stated = (word) => anrLog().replace(/^(.*)Load: .*$/m, `$1Frozen: ${word}`);
    expect([await causeOf({ log: stated("true") }), await causeOf({ log: stated("false") })]).toEqual([
      "process-frozen",
      "undetermined",
    ]);
    expect(
      await causeOf({ anr: `Subject: Input dispatching timed out\n${channels(APP, { 5200: "do_freezer_trap" })}` }),
    ).toBe("process-frozen");
  });

  test("a call that no thread takes, to a process that the log shows frozen", async () => {
    const files = (pid) => ({
      anr: anrFile([appMain(calls("org.demo.IVault", "open"))]),
      binder: binderState([
        [5200, 5200],
        [6100, 0],
      ]),
      log: anrLog([freeze(-40, pid)]),
    });
    expect([await causeOf(files(6100)), await causeOf(files(6200))]).toEqual(["process-frozen", "binder-stall"]);
  });
});

describe("an idle main thread", () => {
  const contention = (at, time) =>
    mainLogs(
      at,
      "demo.atlas",
      `Long monitor contention with owner tiler (5230) at void org.demo.Tiles.cut(int)(Tiles.java:9) waiters=0 in void org.demo.Tiles.get() for ${time}`,
    );
  const call = (at, ms) => mainLogs(at, "binder_sample", `[android.app.IActivityManager,9,${ms},${APP.name},100]`);
  const message = (at, kind, ms) =>
    mainLogs(at, "Looper", `Slow ${kind} took ${ms}ms main h=android.os.Handler c=org.demo.Tiles$1@1a2b m=0`);

  test.each([
    ["lock contention that spans the timeout", contention(1, "6.5s"), "busy-lock-holder", /tiler held in Tiles\.cut/],
    ["a slow call", call(1, 6500), "binder-stall", /IActivityManager/],
    ["a slow message", message(1, "dispatch", 6500), "handler-overload", /Tiles\$1/],
    ["short contention", contention(-1, "300ms"), "undetermined", /idle/],
    ["contention that ended before", contention(-20, "6.5s"), "undetermined", /idle/],
    ["contention that began after", contention(30, "6.5s"), "undetermined", /idle/],
    ["another thread's contention", { ...contention(1, "6.5s"), tid: 5240 }, "undetermined", /idle/],
    ["a message that was only delivered late", message(1, "delivery", 6500), "undetermined", /idle/],
  ])("%s", async (_, line, cause, words) => {
    expect(await incidentOf(idleWith(line))).toMatchObject({
      cause,
      root: null,
      summary: expect.stringMatching(words),
    });
  });

  test("a stack that shows a wait outranks what the log says", async () => {
    expect(await causeOf({ anr: anrFile([appMain(SLEEP)]), log: anrLog([contention(1, "6.5s")]) })).toBe(
      "blocking-wait",
    );
  });

  test("a wait for a service that has ended is only a lead", async () => {
    const waits = [-9, -8, -7].map((at) =>
      mainLogs(at, "ServiceManager", "Waiting for service 'demo.map' on '/dev/binder'..."),
    );
    expect(await causeOf(idleWith(...waits))).toBe("undetermined");
    expect(await causeOf({ log: anrLog(waits) })).toBe("undetermined");
    expect(await causeOf({ log: anrLog(waits.map((line) => ({ ...line, at: line.at + 6.5 }))) })).toBe(
      "service-unavailable",
    );
  });

  test.each([
    [5200, "handler-overload"],
    [5231, "undetermined"],
  ])("thread %i at a whole core in the second CPU table gives %s", async (tid, cause) => {
    const rows = [
      "CPU usage from 600ms to 1100ms later:",
      `  99% 5200/${APP.name}: 99% user + 0% kernel`,
      `    98% ${tid}/demo.atlas: 98% user + 0% kernel`,
      "30% TOTAL: 28% user + 2% kernel",
    ];
    expect(await causeOf({ log: anrLog(rows.map((row) => record(6, "ActivityManager", row, { level: "E" }))) })).toBe(
      cause,
    );
  });

  test.each([
    ["older than the ANR", 5200, "-3m40s12ms", "blocking-wait"],
    ["of a frame", 5200, "-6ms", "undetermined"],
    ["posted after the ANR", 5200, "-20s12ms", "undetermined"],
    ["of another process", 5300, "-3m40s12ms", "undetermined"],
  ])("a sync barrier %s", async (_, pid, when, cause) => {
    const queue = `  ACTIVITY ${APP.name}/.Map 1a2b pid=${pid}\n    Looper (main, tid 2) {3c4d}\n      Message 0: { when=${when} barrier=41 }\n`;
    expect(await causeOf({ anr: anrFile([IDLE_MAIN]), report: bugreport({ "APP ACTIVITIES": queue }) })).toBe(cause);
  });

  test("a late dump is quoted, a prompt one is not", async () => {
    const files = (at) => ({ anr: anrFile([IDLE_MAIN], { at }), log: anrLog() });
    expect(await quotesOf(files(4))).toContain("----- pid 5200");
    expect(await quotesOf(files(0.5))).not.toContain("----- pid 5200");
  });

  test("a failed dump is quoted, and the file that holds the failure is not asked for", async () => {
    const anr = `Subject: Input dispatching timed out\n----- dumping pid: 5200 at 9000\nlibdebuggerd_client: timeout expired${channels(APP, { 5200: "0", 5201: "do_epoll_wait" })}`;
    const { evidence, missing, summary } = await incidentOf({ anr });
    expect(evidence.map(({ text }) => text)).toContain("libdebuggerd_client: timeout expired");
    expect(summary).toContain("runnable");
    expect(missing.join()).not.toContain("thread dumps");
    expect((await incidentOf({ anr: anr.replace("do_epoll_wait", "0") })).summary).not.toContain("runnable");
  });
});

describe("the heap", () => {
  const head = (left) => `Heap: 0% free, 190MB/192MB; 900 objects\nFree memory until OOME ${left}\nMax memory 192MB\n`;

  test("a full heap is named, and outranks the code that happened to run", async () => {
    expect(await incidentOf({ anr: anrFile([RUNNING], { head: head("900KB") }) })).toMatchObject({
      cause: "gc-stall",
      summary: expect.stringContaining("full, with 190MB of 192MB"),
    });
    expect(await causeOf({ anr: anrFile([RUNNING], { head: head("120MB") }) })).toBe("handler-overload");
  });

  test("with room in the heap, nobody is sent to look for a leak", async () => {
    const { cause, nextSteps, missing } = await incidentOf({
      anr: anrFile([appMain(["org.demo.A.b"], { state: "WaitingForGcToComplete" })], { head: head("120MB") }),
    });
    expect([cause, missing, nextSteps.join()]).toEqual(["gc-stall", [], expect.not.stringMatching(/leak|fills/)]);
  });
});

describe("lifetime counters", () => {
  const STARTUP = "Process ProcessRecord{1a 5200:org.demo.atlas/u0a77} failed to complete startup";
  const files = (reason, runMs, queuedMs, stack = calls("android.app.IActivityManager", "attach")) => ({
    anr: anrFile([appMain(stack, { runMs, queuedMs })], { reason }),
  });

  test.each([
    ["a young process that mostly waited for a CPU", files(STARTUP, 2000, 14_000), "cpu-starvation"],
    [
      "one that is still binding",
      files("executing service a/.B", 2000, 14_000, [...SLEEP, "android.app.ActivityThread.handleBindApplication"]),
      "cpu-starvation",
    ],
    ["a process of unknown age", files("executing service a/.B", 2000, 14_000), "binder-stall"],
    ["a young one that also ran", files(STARTUP, 7000, 8000), "binder-stall"],
    ["a young one whose wait fills little of the timeout", files(STARTUP, 400, 3000), "binder-stall"],
  ])("%s", async (_, input, cause) => {
    expect(await causeOf(input)).toBe(cause);
  });

  test("a wait that does not decide is still quoted", async () => {
    expect(await quotesOf(files(STARTUP, 400, 3000))).toContain("schedstat");
  });
});

describe("the device", () => {
  const syncing = watched("android.io", ["!java.io.FileDescriptor.sync", `${S}.Journal.save`, ...MESSAGE]);
  const kernel = (at, tag, message) => record(at, tag, message, { pid: 0, tid: 0, level: "E" });

  test("storage errors during the hang are quoted, those of an hour before are not", async () => {
    const log = (at) =>
      logText([kernel(at, "blk_update_request", "I/O error, dev sdb, sector 4096"), ...killRecords(74, [syncing])]);
    expect(await quotesOf({ log: log(30) })).toContain("I/O error");
    expect(await quotesOf({ log: log(-3600) })).not.toContain("I/O error");
  });

  test.each([
    [0, true],
    [900_000, false],
  ])("with %i kB of swap free at lmkd's last kill, memory is a lead: %s", async (free, isLead) => {
    const kill = record(-60, "killinfo", `[7001,10050,900,0,3000,1,9000,9000,0,0,0,0,2000000,${free},1,1]`, {
      pid: 300,
      tid: 300,
    });
    expect((await quotesOf({ log: anrLog([kill]) })).includes("killinfo")).toBe(isLead);
  });

  test.each([
    [5, "memory-pressure"],
    [95, "handler-overload"],
  ])("beside a busy kswapd, a running app with %i%% of a core gives %s", async (own, cause) => {
    const load = {
      processes: [
        [70, 90, "kswapd0"],
        [own, APP.pid, APP.name],
      ],
    };
    expect(await causeOf({ anr: anrFile([RUNNING]), log: anrLog([], { load }) })).toBe(cause);
  });

  test("a sampling profiler that keeps suspending main is named; a Suspended thread alone is not called running", async () => {
    const main = { ...RUNNING, state: "Suspended" };
    expect(
      await causeOf({
        anr: anrFile([main, worker("Sampling Profiler", 9, ["#libart.so art::Trace::RunSamplingThread"])]),
      }),
    ).toBe("debugger");
    const { cause, summary, evidence } = await incidentOf({ anr: anrFile([main]) });
    expect([cause, `${summary} ${evidence[0].says}`]).toEqual([
      "handler-overload",
      expect.not.stringContaining("running"),
    ]);
  });

  test.each([
    ["Watchdog$BinderThreadMonitor", "binder-pool-exhausted"],
    ["am.ActivityManagerService", "undetermined"],
  ])("a subject alone that names %s gives %s", async (name, cause) => {
    expect(
      await causeOf({ paste: `Subject: Blocked in monitor ${S}.${name} on foreground thread (android.fg)\n` }),
    ).toBe(cause);
  });
});

describe("a system trace", () => {
  test("a system trace in the input is pointed to, and not asked for", async () => {
    const files = (more) => zip({ "FS/data/anr/anr_1": anrFile([IDLE_MAIN]), "main_entry.txt": "x", ...more });
    const withTrace = await incidentOf({
      "b.zip": await files({ "FS/data/misc/perfetto-traces/bugreport/systrace.pftrace": Buffer.from([10, 2, 1, 1]) }),
    });
    expect([withTrace.nextSteps.join(), withTrace.missing.join()]).toEqual([
      expect.stringContaining("systrace.pftrace"),
      expect.not.stringContaining("perfetto"),
    ]);
    expect((await incidentOf({ "b.zip": await files({}) })).missing.join()).toContain("perfetto");
  });
});

test.each([
  [["@msleep", "@panel_set_level", "@dev_attr_store", "@kernfs_fop_write_iter", "@vfs_write"], "native-wait"],
  [["@rwsem_down_read_slowpath", "@__access_remote_vm", "@proc_pid_cmdline_read"], "native-wait"],
  [["@rwsem_down_write_slowpath", "@f2fs_file_write_iter", "@vfs_write"], "disk-io"],
])("a file call under %j is %s", async (kernel, cause) => {
  expect(await causeOf({ anr: anrFile([appMain([...kernel, "!libcore.io.Linux.writeBytes"])]) })).toBe(cause);
});

test.each([
  [1201, true],
  [200, false],
])("%i skipped frames after an ANR are a lead: %s", async (frames, isLead) => {
  const skipped = mainLogs(
    8,
    "Choreographer",
    `Skipped ${frames} frames!  The application may be doing too much work.`,
  );
  const { cause, summary } = await incidentOf(idleWith(skipped));
  expect([cause, summary.includes("skipped frames")]).toEqual(["undetermined", isLead]);
});

test.each([
  [87, expect.stringContaining("IO pressure")],
  [2, expect.not.stringContaining("pressure")],
])("with an idle main and %i%% iowait, the first step follows the load", async (iowait, step) => {
  const load = `CPU usage from 8000ms to 0ms ago:\n${iowait + 5}% TOTAL: 3% user + 2% kernel + ${iowait}% iowait\n`;
  const { nextSteps } = await incidentOf({ anr: `ANR in ${APP.name}\n${load}\n${anrFile([IDLE_MAIN])}` });
  expect(nextSteps[0]).toEqual(step);
});

test("Dalvik's accounting of a bitmap is a wait for the collector", async () => {
  const main = appMain(["!dalvik.system.VMRuntime.trackExternalAllocation"], { state: "VMWAIT" });
  expect(await incidentOf({ anr: anrFile([main]) })).toMatchObject({ cause: "gc-stall", confidence: "low" });
});

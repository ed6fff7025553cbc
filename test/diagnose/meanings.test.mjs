// What a trigger, the log and the numbers say where the stacks do not. All fixtures are constructed.
import { describe, expect, test } from "vitest";
import { incidentOf } from "../support/analysis.mjs";
import { APP, anrFile, anrLog, appMain, IDLE_MAIN, mainLogs } from "../support/apps.mjs";
import { javaDump, MESSAGE, S, SLEEP, thread } from "../support/dumps.mjs";
import { anrRecords, bugreport, logText, record } from "../support/logs.mjs";

const says = (quotes) => quotes.map((quote) => quote.says).join("\n");
const SORTING = ["java.util.TimSort.sort"];
const killLine = (subject) => logText([record(0, "Watchdog", `*** WATCHDOG KILLING SYSTEM PROCESS: ${subject}`)]);

describe("an ANR's reason", () => {
  test.each([
    ["Context.startForegroundService() did not then call Service.startForeground()", "startForeground()"],
    ["A foreground service of type dataSync did not stop within a timeout", "stopSelf()"],
    ["required notification not provided", "setNotification()"],
  ])("%s is an omission", async (reason, call) => {
    const idle = await incidentOf({ anr: anrFile([IDLE_MAIN], { reason }) });
    expect(idle.summary).toMatch(/omission and not a hang/);
    expect(idle.nextSteps[0]).toContain(call);
    const busy = await incidentOf({ anr: anrFile([appMain(SLEEP)], { reason }) });
    expect(busy.summary).toContain(`missing ${call}`);
  });

  test.each([
    ["No response to onStartJob", /onStartJob/],
    ["ContentProvider not responding", /content providers/],
    ["executing service org.demo.atlas/.Sync", /onStartCommand/],
  ])("%s is explained with no stack, and is no omission", async (reason, meaning) => {
    const { summary } = await incidentOf({ log: anrLog([], { reason }) });
    expect(summary).toMatch(meaning);
    expect(summary).not.toMatch(/omission/);
  });
});

describe("a monitor with no stack", () => {
  test.each([
    [`${S}.wm.WindowManagerService`, /It only takes the window manager's global lock.* main may well be waiting/],
    [`${S}.input.InputManagerService`, /InputReader and InputDispatcher/],
    [`${S}.StorageManagerService`, /call vold/],
    [`${S}.NetworkManagementService`, /written to netd/],
    [`${S}.am.AcmeActivityManagerService`, /if it is as in stock Android, only takes the activity manager's lock/],
    ["com.acme.server.KettleService", /not one of stock Android's/],
  ])("%s", async (monitor, meaning) => {
    const subject = `Blocked in monitor ${monitor} on foreground thread (android.fg), Blocked in handler on main thread (main)`;
    expect((await incidentOf({ log: killLine(subject) })).summary).toMatch(meaning);
  });

  test("a heartbeat's subject ends where the next line was run on", async () => {
    const monitor = `${S}.power.PowerManagerService`;
    const { subject, summary } = await incidentOf({ log: killLine(`${monitor}I/Zygote  (  90): Exit zygote`) });
    expect([subject, summary]).toEqual([monitor, expect.stringMatching(/power manager's lock/)]);
  });
});

describe("no focused window", () => {
  const reason = "Input dispatching timed out (Application does not have a focused window)";
  const focus = (at, step, window) =>
    record(at, "input_focus", `[Focus ${step} a1b2c3d ${window} (server),reason=NO_WINDOW]`);
  const [HOME, MAP] = ["org.demo.home/.Home", "org.demo.atlas/.Map"];
  const summaryOf = async (...records) => (await incidentOf({ log: anrLog(records, { reason }) })).summary;

  test("tells where focus went, and what was starting", async () => {
    const summary = await summaryOf(
      record(-6.5, "wm_create_activity", `[0,1234,7,${MAP},NULL,NULL,NULL,0]`),
      record(-6.2, "am_proc_start", `[0,${APP.pid},10100,${APP.name},activity]`),
      focus(-6, "leaving", HOME),
      focus(-4, "request", MAP),
    );
    expect(summary).toContain(`No window had focus for 6 s: it left ${HOME} (NO_WINDOW)`);
    expect(summary).toContain(`asked for ${MAP}, which did not get it`);
    expect(summary).toContain(`${MAP} was started 500 ms before focus left`);
    expect(summary).toContain("started only 6.2 s before");
  });

  test("an ordinary change of focus is no gap", async () => {
    const summary = await summaryOf(focus(-30, "leaving", HOME), focus(-29.9, "entering", MAP));
    expect(summary).toContain(`Focus had last entered ${MAP} 30 s before`);
  });

  test("the window manager's lines serve without the event log", async () => {
    const line = `Changing focus from Window{a1 u0 ${HOME}} to null displayId=0`;
    expect(await summaryOf(record(-7, "WindowManager", line))).toContain(`for 7 s: it left ${HOME}`);
  });

  test("a stack with a cause gets the history too", async () => {
    const start = record(-6.2, "am_proc_start", `[0,${APP.pid},10100,${APP.name},activity]`);
    const log = anrLog([start, focus(-6, "leaving", HOME)], { reason });
    const { summary } = await incidentOf({ anr: anrFile([appMain(SLEEP)], { reason }), log });
    expect(summary).toMatch(/^main is sleeping.*No window had focus for 6 s.*started only 6.2 s before/);
  });

  test("another kind of ANR has no such history", async () => {
    expect((await incidentOf({ log: anrLog([focus(-6, "leaving", HOME)]) })).summary).not.toMatch(/focus/);
  });
});

describe("an ANR that waited in the queue", () => {
  const completed = (name) => record(7, "ActivityManager", `Completed ANR of ${name} in 7000ms, latency 30000ms`);

  test("says how late its stacks are", async () => {
    const summaryOf = async (main, name) =>
      (await incidentOf({ anr: anrFile([main], { at: 1 }), log: anrLog([completed(name)]) }, { pid: APP.pid })).summary;
    expect(await summaryOf(IDLE_MAIN, APP.name)).toContain("31 s after the timeout");
    expect(await summaryOf(appMain(SLEEP), APP.name)).toContain("31 s after the timeout");
    expect(await summaryOf(appMain(SLEEP), "org.demo.other")).not.toContain("after the timeout");
  });

  test("is explained by a wait at the real timeout, and not by a later one", async () => {
    const causeOf = async (at) => {
      const line = mainLogs(at, "atlas", "WaitForGcToComplete blocked Alloc on Background for 6.200s");
      return (await incidentOf({ anr: anrFile([IDLE_MAIN]), log: anrLog([line, completed(APP.name)]) })).cause;
    };
    expect([await causeOf(-29), await causeOf(-1)]).toEqual(["gc-stall", "undetermined"]);
  });
});

describe("leads", () => {
  const kill = (at, reason) => record(at, "lowmemorykiller", `Kill 'org.demo.x' (77), uid 1; reason: ${reason}`);
  const LOW = "low watermark is breached";
  const finished = (window) =>
    record(2, "InputDispatcher", `a1b2c3d ${window} (server) spent 7000ms processing KeyEvent`);

  test.each([
    ["three kills", [kill(-9, LOW), kill(-8, LOW), kill(-7, LOW)], /low memory kills/, true],
    ["one kill", [kill(-9, LOW)], /memory/, false],
    ["one kill while thrashing", [kill(-9, "device is thrashing (300%)")], /low memory kills/, true],
    ["a stuck lmkd", [record(-3, "lowmemorykiller", "lmkd watchdog timed out!")], /memory pressure/, true],
    ["an event that was finished late", [finished(`${APP.name}/.Map`)], /after 7 s/, true],
    ["another app's event", [finished("org.demo.home/.Home")], /after 7 s/, false],
    [
      "a call to a frozen process",
      [mainLogs(-3, "IPCThreadState", "Sending oneway calls to frozen process.")],
      /thawed/,
      true,
    ],
  ])("%s", async (_, records, lead, isSaid) => {
    const { cause, summary } = await incidentOf({ log: anrLog(records) });
    expect([cause, lead.test(summary)]).toEqual(["undetermined", isSaid]);
  });

  test("the PSI of a kill counts if that was during the hang", async () => {
    const summaryOf = async (at) => {
      const line = record(at, "killinfo", `[${"7,".repeat(12)}900,800,${"7,".repeat(19)}61.5,44.0,1.0,1.0,1.0]`);
      return (await incidentOf({ log: anrLog([line]) })).summary;
    };
    expect(await summaryOf(-2)).toContain("memory pressure");
    expect(await summaryOf(-600)).not.toContain("memory pressure");
  });

  test("the PSI of a bugreport taken during the hang", async () => {
    const sections = {
      "SYSTEM LOG": anrLog(),
      "PSI io (/proc/pressure/io)": "some avg10=70.00 avg60=1\nfull avg10=64.00 avg60=1",
    };
    expect(says((await incidentOf({ report: bugreport(sections, { at: 10 }) })).evidence)).toContain("on io 64%");
    expect(says((await incidentOf({ report: bugreport(sections, { at: 900 }) })).evidence)).not.toContain("on io");
  });

  test("a lock that the ANR's own report waited for", async () => {
    const summaryOf = async (ms) =>
      (await incidentOf({ anr: `${anrFile([IDLE_MAIN])}DurationsV5: 9000,1,1,1,1,9999,1,1,1,0,0,${ms},0,0,1\n` }))
        .summary;
    expect(await summaryOf(4300)).toContain("4.3 s for the activity manager's lock");
    expect(await summaryOf(40)).not.toContain("lock");
  });

  test("the audio HAL's pids, for a hang that leads to audioserver", async () => {
    const log = anrLog([record(1, "DEBUG", "HAL pids [ 612 ]", { pid: 9000, level: "F" })]);
    const summaryOf = async (stack) => (await incidentOf({ anr: anrFile([appMain(stack)]), log })).summary;
    expect(await summaryOf(["!android.media.AudioTrack.native_start"])).toContain("audio HAL (pid 612)");
    expect(await summaryOf(SLEEP)).not.toContain("612");
  });

  test("an input monitor that times out is an ANR", async () => {
    const line = "Monitor [Gesture Monitor] edge (server) is unresponsive: edge is not responding. Waited 5001ms";
    expect((await incidentOf({ log: logText([record(0, "InputDispatcher", line)]) })).kind).toBe("anr");
  });

  test("a service that did not answer a bugreport taken during the hang", async () => {
    const sections = { "SYSTEM LOG": anrLog(), DUMPSYS: "*** SERVICE 'window' DUMP TIMEOUT (10000ms) EXPIRED ***" };
    expect((await incidentOf({ report: bugreport(sections, { at: 10 }) })).summary).toContain("window timed out");
    expect((await incidentOf({ report: bugreport(sections, { at: 900 }) })).summary).not.toContain("timed out");
  });
});

describe("the numbers of one dump", () => {
  const working = (counters, load) =>
    incidentOf({ anr: anrFile([appMain(SORTING, { state: "Runnable", ...counters })]), log: anrLog([], { load }) });
  const row = (percent) => ({ processes: [[percent, APP.pid, APP.name]] });

  test("long stretches of CPU are quoted for work, and many short ones are not", async () => {
    expect(says((await working({ runMs: 40_000, slices: 2000 })).evidence)).toContain("has run 40 s");
    expect(says((await working({ runMs: 40_000, slices: 90_000 })).evidence)).not.toContain("has run");
  });

  test("long stretches in the framework's own code point at a loop", async () => {
    const stepsOf = async (slices) => {
      const main = thread("main", 1, ["android.widget.Gallery.fill", ...MESSAGE], {
        state: "Runnable",
        runMs: 40_000,
        slices,
      });
      return (await incidentOf({ anr: anrFile([main]) })).nextSteps.join();
    };
    expect(await stepsOf(2000)).toMatch(/^main has used 40 s of CPU.*loop/);
    expect(await stepsOf(90_000)).not.toMatch(/has used/);
  });

  test("a total that cannot fill the timeout speaks against work", async () => {
    const { against, confidence } = await working({ runMs: 200, queuedMs: 50 });
    expect([says(against), confidence]).toEqual([expect.stringContaining("run only 200 ms"), "low"]);
  });

  test("the process's row in the CPU table is quoted either way", async () => {
    expect(says((await working({}, row(101))).evidence)).toContain("used 101%");
    expect(says((await working({}, row(3))).against)).toContain("used 3%");
  });

  test("a thread that has hardly ever waited for a CPU was not starved", async () => {
    const load = {
      processes: [
        [390, 7710, "indexer"],
        [30, APP.pid, APP.name],
      ],
      total: "99% TOTAL: 90% user + 9% kernel",
    };
    expect((await working({ runMs: 90_000, queuedMs: 40_000 }, load)).cause).toBe("cpu-starvation");
    expect((await working({ runMs: 90_000, queuedMs: 100 }, load)).cause).toBe("handler-overload");
  });

  test("a native method with no kernel state is work only by its totals", async () => {
    const causeOf = async (slices) => {
      const main = appMain(["!org.demo.atlas.Tiles.render"], { runMs: 90_000, slices });
      return (await incidentOf({ anr: anrFile([main]).replace("state=S ", "") })).cause;
    };
    expect([await causeOf(4000), await causeOf(400_000)]).toEqual(["handler-overload", "native-wait"]);
  });
});

describe("a hang that is long past", () => {
  const DAY_S = 86_400;
  const summaryOf = async (sections, at, up) => {
    const report = bugreport(sections, { at }).replace(
      "Build fing",
      `Uptime: up 0 weeks, ${up}, 0 minutes\nBuild fing`,
    );
    return (await incidentOf({ report })).summary;
  };
  const DUMPED = { "VM TRACES AT LAST ANR": anrFile([appMain(SLEEP)]) };
  const logged = (title) => ({ [title]: logText(anrRecords(0, APP)) });

  test.each([
    ["days before", DUMPED, 3 * DAY_S + 60, "9 days, 0 hours", /3 days before the bugreport\.$/],
    ["before the boot", DUMPED, 7200, "0 days, 1 hour", /By its date, this happened in an earlier boot/],
    ["in the last boot's log", logged("LAST LOGCAT"), 200, "0 days, 0 hours", /This happened in an earlier boot/],
  ])("%s", async (_, sections, at, up, age) => {
    expect(await summaryOf(sections, at, up)).toMatch(age);
  });

  test("nothing is said of a recent one, or of one that only a clock set since makes look old", async () => {
    expect(await summaryOf(DUMPED, 600, "0 days, 1 hour")).not.toMatch(/happened/);
    expect(await summaryOf(logged("SYSTEM LOG"), 90 * DAY_S, "0 days, 1 hour")).not.toMatch(/happened/);
  });
});

test("another process that is held in the same driver is named", async () => {
  const held = (symbol) => ["@__switch_to", "@mutex_lock", `@${symbol}`, "#libc.so __ioctl"];
  const summaryOf = async (symbol) => {
    const main = appMain([...held("kettle_ioctl"), "!org.demo.atlas.Tiles.render"], { kernelState: "D" });
    const other = javaDump({ pid: 6100, name: "org.demo.home", at: 1 }, [
      thread("gl", 9, held(symbol), { kernelState: "D" }),
    ]);
    return (await incidentOf({ anr: anrFile([main]) + other })).summary;
  };
  expect(await summaryOf("kettle_ioctl")).toMatch(/org\.demo\.home is held in kettle_ioctl too/);
  expect(await summaryOf("toaster_ioctl")).not.toMatch(/org\.demo\.home/);
});

// What other threads, other hangs and the log add to the stack that hung. All fixtures are constructed.
import { describe, expect, test } from "vitest";
import { styleFor } from "../../src/render/terminal.ts";
import { renderText } from "../../src/render/text.ts";
import { incidentOf, incidentsOf, reportOf } from "../support/analysis.mjs";
import { APP, anrFile, anrLog, appMain, IDLE_MAIN, mainLogs, worker } from "../support/apps.mjs";
import {
  CONDITION,
  calls,
  fingerprint,
  holds,
  lock,
  MESSAGE,
  NATIVE_CALL,
  NATIVE_MUTEX,
  NATIVE_SERVING,
  nativeDump,
  PARK,
  S,
  SLEEP,
  serves,
  thread,
  threadText,
  wants,
  watched,
} from "../support/dumps.mjs";
import { filler } from "../support/leads.mjs";
import { leadTexts } from "../support/leads-found.mjs";
import { anrRecords, bugreport, killRecords, logText, record, watchdogKill } from "../support/logs.mjs";

const OWN = APP.name;
const SOCKET = ["!java.net.SocketInputStream.socketRead0", "java.net.SocketInputStream.read"];
const LATCH = [...PARK, "java.util.concurrent.CountDownLatch.await"];
const anrOf = (...threads) => incidentOf({ anr: anrFile(threads) });
const killOf = (stuck, options) => incidentOf({ log: logText(killRecords(70, [stuck], options)) });
const ASLEEP = watched("android.ui", [...SLEEP, `${S}.Lamp.blink`, ...MESSAGE]);

describe("another thread", () => {
  test.each([
    ["scan.Preview.pauseAndWait", "scan.camera.Device.close", true],
    ["scan.Preview.pauseAndWait", "feed.Feed.fetch", false],
    ["scan.Preview.blink", "scan.camera.Device.close", false],
  ])("for a sleep in %s, one in %s is a lead: %s", async (sleeper, other, isLead) => {
    const busy = worker("closer", 9, [...SOCKET, `${OWN}.${other}`]);
    const { summary } = await anrOf(appMain([...SLEEP, `${OWN}.${sleeper}`]), busy);
    expect(summary.includes("may be closer")).toBe(isLead);
  });

  test("the reader's slow call inside a library's transaction is to be taken out of it", async () => {
    const waiter = appMain([...NATIVE_MUTEX, "!io.quill.Store.nativeBegin", "io.quill.Store.put", `${OWN}.Repo.mark`]);
    const inside = [...SOCKET, `${OWN}.Feed.fetch`, "io.quill.Store.runInTx", `${OWN}.Sync.refresh`];
    expect((await anrOf(waiter, worker("sync", 9, inside))).nextSteps[0]).toMatch(
      /^Take the call of Feed\.fetch out of Store\.runInTx in Sync\.refresh/,
    );
  });

  test("a library's listener is not what its caller waits for", async () => {
    const listener = worker("listener", 9, [
      "!libcore.io.Linux.recvfromBytes",
      "java.net.DatagramSocket.receive",
      "io.quill.Ear.run",
    ]);
    expect((await anrOf(appMain([...LATCH, "io.quill.Store.close"]), listener)).summary).not.toMatch(/listener/);
  });

  test("the likely one is quoted where its task begins, and its computing is not to be taken out", async () => {
    const waiter = appMain([...NATIVE_MUTEX, "!io.quill.Store.nativeBegin", "io.quill.Store.put"]);
    const { evidence, nextSteps } = await anrOf(
      waiter,
      worker("sync", 9, [`${OWN}.Dao.bind`, "io.quill.Store.runInTx", `${OWN}.Sync.refresh`]),
    );
    expect(evidence.at(-1).text).toContain("Sync.refresh");
    expect(nextSteps.join()).not.toMatch(/Take the call/);
  });

  test("the leads and the advice go on to what the likely one waits for", async () => {
    const stuck = watched("android.fg", [...LATCH, `${S}.Links.list`, ...serves("android.net.ILinks")]);
    const ender = worker("Links", 30, [...calls("android.hardware.wifi.IWifiChip", "stats"), `${S}.Links.poll`]);
    const { log, final, records } = watchdogKill({ blocked: [stuck], others: [ender] });
    expect((await incidentOf({ log, final })).nextSteps.join()).toMatch(/Find why Links takes so long/);
    const timeout = record(2, "wlan", "target response timed out", { pid: 0, tid: 0, level: "E" });
    expect(await leadTexts({ log: logText([...records, timeout]), final })).toEqual([timeout.message]);
  });

  test("the reader's work in a library, on a thread that main waits for, is to be cut down", async () => {
    const waiter = thread("main", 1, [
      "!java.lang.Object.wait",
      "com.badlogic.gdx.backends.android.AndroidGraphics.destroy",
      ...MESSAGE,
    ]);
    const saver = worker("GLThread 4", 9, ["com.badlogic.gdx.utils.Json.toJson", `${OWN}.Saves.write`]);
    expect((await anrOf(waiter, saver)).nextSteps[0]).toMatch(/^Have Saves\.write do less/);
  });

  test("a lock of a renamed class keeps its package, and may be a library's", async () => {
    const cache = lock(7, "s4.a");
    const holder = worker("pool", 9, ["!java.io.FileDescriptor.sync", "s4.a.W", holds(cache)]);
    const { nextSteps } = await anrOf(appMain(["s4.a.J", wants(cache, 9)]), holder);
    expect(nextSteps.slice(0, 2)).toEqual([
      "Do not hold s4.a <0x00000007> during this IO; s4.a.W takes it.",
      "If that class is a library's, move the call in Screen.onTap off main.",
    ]);
  });

  test("a detector that sleeps in its own loop is blamed for nothing", async () => {
    const paste = threadText(thread("detector", 19, [...SLEEP, "io.quill.Detector.run"]));
    expect(await incidentOf({ paste })).toMatchObject({ cause: "undetermined", root: null });
  });

  test("its native files say which app this is, and a renamed class keeps its package", async () => {
    const frames = lock(7, "io.quill.Frames");
    const waiter = thread("main", 1, ["io.quill.Frames.free", wants(frames, 9), "k7.f.onViewRecycled", ...MESSAGE]);
    const native = `#/data/app/${OWN}-1/lib/arm64/libquill.so`;
    const holder = worker("render", 9, [native, "!io.quill.Frames.render", holds(frames)]);
    const { summary } = await incidentOf({ anr: anrFile([waiter, holder]).replace(/^Cmd line.*\n/m, "") });
    expect(summary).toMatch(/library io\.quill \(Frames\.free, called from k7\.f\.onViewRecycled\), while a list/);
  });

  test("a peer's thread that may have the call is followed into the next process", async () => {
    const caller = watched("android.display", [
      ...NATIVE_CALL,
      "#libgui.so android::gui::BpSurfaceComposer::setPowerMode(int)",
      "!android.view.SurfaceControl.nativeSetDisplayPowerMode",
      ...MESSAGE,
    ]);
    const { log, final } = watchdogKill({ blocked: [caller] });
    const relay = thread("surfaceflinger", 1, [...NATIVE_CALL, "#libpanel.so acme::BpPanel::power(int)"]);
    const far = thread("binder:661_2", 2, [
      "#libc.so __ioctl",
      "#libdrm.so drmIoctl",
      "#libpanel.so acme::Panel::power(int)",
      "#libpanel.so acme::BnPanel::onTransact(int)",
      ...NATIVE_SERVING,
    ]);
    const dumps =
      nativeDump({ pid: 688, name: "/system/bin/surfaceflinger", at: 68 }, [relay]) +
      nativeDump({ pid: 661, name: "/vendor/bin/hw/panel-service", at: 68 }, [far]);
    expect((await incidentOf({ log, final: final + dumps })).summary).toMatch(
      /waits for binder:661_2 of panel-service, which is in a driver call/,
    );
  });
});

describe("another hang", () => {
  test.each([
    [30, true],
    [-30, false],
    [90, false],
  ])("an ANR with no stack at second %d follows from a Watchdog timeout at 67: %s", async (at, follows) => {
    const { records } = watchdogKill({ blocked: [ASLEEP] });
    const incidents = await incidentsOf({ log: logText([...records, ...anrRecords(at, APP)]) });
    const { summary } = incidents.find(({ kind }) => kind === "anr");
    expect(summary.startsWith("system_server was hung at the time")).toBe(follows);
  });
});

describe("the log", () => {
  test("the restart that proves a kill is in the timeline", async () => {
    const overdue = record(0, "watchdog", "Blocked in handler on ui thread (android.ui)");
    const log = logText([overdue, record(17, "boot_progress_start", "88231904", { pid: 9100, tid: 9100 })]);
    expect((await incidentOf({ log })).timeline.at(-1).says).toBe("zygote restarted");
  });

  test("a window that stopped being focusable is named in the advice", async () => {
    const reason = "Input dispatching timed out (Application does not have a focused window)";
    const left = record(-5, "input_focus", `[Focus leaving 51ac0e2 ${OWN}/${OWN}.Relay (server),reason=NOT_FOCUSABLE]`);
    const { nextSteps } = await incidentOf({ anr: anrFile([IDLE_MAIN], { reason }), log: anrLog([left], { reason }) });
    expect(nextSteps[0]).toMatch(/^Find what made \S+Relay unable to take focus/);
  });

  test("a burst of errors is a lead for the platform's native code that waits to be called back", async () => {
    const stuck = watched("android.io", [...CONDITION, `!${S}.Reader.nativeStart`, ...MESSAGE]);
    const { records, final } = watchdogKill({ blocked: [stuck] });
    const before = filler(60, -100, 0);
    const burst = Array.from({ length: 34 }, (_, at) =>
      record(2 * at, "ZQ", "xfer failed", { pid: 700, tid: 700, level: "E" }),
    );
    expect(await leadTexts({ log: logText([...before, ...burst, ...records]), final })).toEqual(["xfer failed"]);
  });

  test.each([
    ["98% TOTAL: 60% user + 38% kernel", true],
    ["40% TOTAL: 30% user + 10% kernel", false],
  ])("with %s, a slow reply is put down to the CPU: %s", async (total, isShort) => {
    const { summary } = await incidentOf({
      anr: anrFile([appMain(calls("android.app.job.IJobScheduler", "schedule"))]),
      log: anrLog([], { load: { total, processes: [[187, 1200, "system_server"]] } }),
    });
    expect(/short of CPU.*system_server used 187%/.test(summary)).toBe(isShort);
  });

  test("a lone table that lists threads shows that main was at work", async () => {
    const processes = [103, 99].map((percent) => [percent, APP.pid, OWN]);
    expect((await incidentOf({ log: anrLog([], { load: { processes } }) })).cause).toBe("handler-overload");
  });

  test.each([
    [-4.5, /^Check that the window of \S+Player can take focus/],
    [-0.5, /^Check that the activity which should have had focus was resumed/],
  ])("the advice for an activity with no focus that drew at second %d", async (at, step) => {
    const reason = "Input dispatching timed out (Application does not have a focused window)";
    const records = [
      record(-4.9, "ActivityTaskManager", `START u0 {cmp=${OWN}/.Player} from uid 10188`),
      mainLogs(-4.8, "Player", "ready"),
      record(at, "ActivityTaskManager", `Displayed ${OWN}/.Player: +341ms`),
    ];
    const { nextSteps } = await incidentOf({ anr: anrFile([IDLE_MAIN], { reason }), log: anrLog(records, { reason }) });
    expect(nextSteps.at(-1)).toMatch(step);
  });

  test("a debugger that no stack shows does not clear the code", async () => {
    const subject = "Blocked in handler on ui thread (android.ui)";
    const spared = "Debugger connected: Watchdog is *not* killing the system process";
    const log = logText([record(0, "watchdog", subject), record(8, "Watchdog", spared, { level: "W" })]);
    expect((await incidentOf({ log })).summary).toMatch(/If it was not at a breakpoint, the hang is real/);
  });
});

describe("names and advice", () => {
  test("a call has its whole name", async () => {
    const stuck = watched("main", [...calls("android.security.IAuthorization", "onDeviceLocked"), ...MESSAGE]);
    expect((await killOf(stuck)).summary).toMatch(/a reply to IAuthorization\.onDeviceLocked\b/);
  });

  test("a Java frame on top is no native code", async () => {
    const paste = ["java.lang.String.substring", `${OWN}.Meter.update`, "android.app.ActivityThread.main"]
      .map((frame) => `at ${frame}(A.java:4)\n`)
      .join("");
    expect((await incidentOf({ paste })).evidence[0].says).toBe("main is running");
  });

  test("resolving a style is work", async () => {
    const paste = `at android.content.res.AssetManager.nativeApplyStyle(Native Method)\nat ${OWN}.Day.make(A.java:4)\nat android.app.ActivityThread.main(A.java:4)\n`;
    expect((await incidentOf({ paste })).cause).toBe("handler-overload");
  });

  test("overloads are no recursion", async () => {
    let line = 0;
    const anr = anrFile([appMain(Array(8).fill("io.quill.Ink.render"))]);
    expect((await incidentOf({ anr })).summary).toMatch(/recurses/);
    const overloads = anr.replace(/(?<=Ink\.java:)\d+/g, () => 10 + (line++ % 4));
    expect((await incidentOf({ anr: overloads })).summary).not.toMatch(/recurses/);
  });

  test("a quote is shown without its colours", async () => {
    const report = await reportOf({
      log: logText([record(0, "watchdog", "Blocked in handler on ui thread (android.ui)")], "color"),
    });
    expect(renderText(report, styleFor(false))).not.toContain("x1b");
  });

  test("one call that logs is not to be moved", async () => {
    const stack = ["!java.io.FileDescriptor.sync", "ch.qos.logback.classic.Logger.info"];
    expect((await anrOf(appMain(stack))).nextSteps[0]).toMatch(/have Logback write from a thread of its own/);
  });

  test("a compilation on the package manager's thread has its long timeout told, and no advice for a boot", async () => {
    const stack = [...calls("android.os.IInstalld", "dexopt"), `${S}.pm.Installer.dexopt`, ...MESSAGE];
    const { nextSteps, replay } = await killOf(thread("PackageManager", 14, stack), { release: 8 });
    expect(replay.reasons).toContain("The replay gives PackageManager a timeout of 600 s.");
    expect(nextSteps.join()).not.toMatch(/At boot/);
  });

  test("who gave a bugreport is not asked for another", async () => {
    const caller = watched("android.ui", [...calls("android.net.INetd", "setMtu"), ...MESSAGE]);
    const text = bugreport({ "SYSTEM LOG (logcat)": logText(killRecords(70, [caller])) });
    const [{ missing }] = await incidentsOf({ text });
    expect(missing[0]).toMatch(/^The thread dumps of this hang.*: adb root && adb pull \/data\/anr$/);
  });

  test.each([
    [10, false],
    [13, true],
  ])("on Android %d an early dump's dropbox entry is asked for: %s", async (release, isAsked) => {
    const log = `Build fingerprint: '${fingerprint(release)}'\n${logText([record(30, "Watchdog", "WAITED_HALF")])}`;
    const text = bugreport({ "SYSTEM LOG (logcat)": log }, { release });
    const [{ missing }] = await incidentsOf({ text });
    expect(missing.join().includes("pre_watchdog")).toBe(isAsked);
  });
});

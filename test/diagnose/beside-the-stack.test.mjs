// What other threads, other hangs and the log add to the stack that hung. All fixtures are constructed.
import { describe, expect, test } from "vitest";
import { incidentOf, incidentsOf } from "../support/analysis.mjs";
import { APP, anrFile, anrLog, appMain, IDLE_MAIN, mainLogs, worker } from "../support/apps.mjs";
import {
  calls,
  fingerprint,
  holds,
  lock,
  MESSAGE,
  NATIVE_CALL,
  NATIVE_MUTEX,
  NATIVE_SERVING,
  nativeDump,
  S,
  SLEEP,
  thread,
  wants,
  watched,
} from "../support/dumps.mjs";
import { anrRecords, bugreport, killRecords, logText, record, watchdogKill } from "../support/logs.mjs";

const OWN = APP.name;
const SOCKET = ["!java.net.SocketInputStream.socketRead0", "java.net.SocketInputStream.read"];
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

// Each check, with a near miss. All input is constructed.
import { describe, expect, test } from "vitest";
import { incidentOf } from "../support/analysis.mjs";
import { IDLE, javaDump, MESSAGE, nativeDump, S, SLEEP, serverDump, thread, watched } from "../support/dumps.mjs";
import { killRecords, logText, record, subjectOf } from "../support/logs.mjs";
import { changed, filesOf, history, inMessage, inMonitor } from "./histories.mjs";

const replayOf = async (files, options) => (await incidentOf(files, options)).replay;
const replayed = (hang, form, options) => replayOf(filesOf(hang, form), options);
const verdictOf = async (hang, form) => (await replayed(hang, form)).verdict;
const resultsOf = ({ checks }, kind) => checks.filter((each) => each.kind === kind).map(({ result }) => result);
const io = inMessage("android.io");
const A11 = history({ release: 11 });
const A13 = history({ release: 13 });
const A15 = history({ release: 15 });

describe("the predicted windows", () => {
  test.each([
    [11, [30, 30], [60, 83], [30, 53]],
    [13, [30, 30], [60, 88], [35, 58]],
    [15, [15, 15], [60, 74.5], [45, 59.5]],
  ])("on Android %s", async (release, ...windows) => {
    const { checks } = await replayed(history({ release }));
    const windowOf = (kind) =>
      Object.values(checks.find((each) => each.kind === kind).predictedMs).map((ms) => ms / 1000);
    expect(["early-wait", "overdue-wait", "early-to-overdue"].map(windowOf)).toEqual(windows);
  });

  test("do not move with the subject's seconds or the device's times", async () => {
    const predictedIn = async (hang) =>
      (await replayed(hang)).checks.filter(({ kind }) => kind !== "wait-growth").map(({ predicted }) => predicted);
    expect(await predictedIn(changed(A15, "final", { at: 140, seconds: 140 }))).toEqual(await predictedIn(A15));
  });
});

describe("confirmed needs a check that could have failed", () => {
  const killBlock = (threads, release) => replayOf({ log: logText(killRecords(74, threads, { release })) });

  test("a kill block has none, unless its stack shows the monitor that it names", async () => {
    expect((await killBlock([io], 13)).verdict).toBe("insufficient");
    expect((await killBlock([inMonitor(13, "wm.WindowManagerService")], 13)).verdict).toBe("confirmed");
    expect(await killBlock([io], 15)).toMatchObject({
      verdict: "insufficient",
      reasons: [
        expect.stringMatching(/^The kill's log shows android.io blocked, as the subject says, but nothing else/),
      ],
    });
  });

  test("it says what was not checked", async () => {
    const { reasons } = await replayOf({ final: filesOf(history({ release: 12 })).final });
    expect(reasons).toEqual(["The stacks predict android.io.", "Not checked: the times."]);
    expect((await replayed(A15)).reasons).toEqual(["The stacks predict android.io.", "The times agree."]);
  });

  test("it does not call a stack unchecked that it has just cited", async () => {
    expect((await replayed(A15, { hasDumps: false })).reasons).toEqual([
      "The kill's log shows android.io blocked.",
      "The times agree.",
    ]);
  });

  test("times that fit are not enough without a stack", async () => {
    const replay = await replayOf({ log: logText([record(67, "watchdog", subjectOf([io], 15, 67))]) });
    expect([replay.verdict, resultsOf(replay, "overdue-wait")]).toEqual(["insufficient", ["agrees"]]);
  });

  test("an early dump alone is such a check only less than a timeout before OVERDUE", async () => {
    const { early } = filesOf(A13);
    const at = (seconds) => replayOf({ early, log: logText([record(seconds, "watchdog", subjectOf([io], 13))]) });
    expect([resultsOf(await at(67), "checker"), resultsOf(await at(130), "checker")]).toEqual([
      ["agrees"],
      ["not-checked"],
    ]);
  });

  test("so is a dump that something else took during the wait", async () => {
    const log = logText([record(67, "watchdog", subjectOf([io], 13))]);
    const beside = async (at, threads) =>
      (await replayOf({ log, traces: serverDump({ at, byWatchdog: false }, threads) })).verdict;
    expect([await beside(20, [io]), await beside(20, []), await beside(0, [])]).toEqual([
      "confirmed",
      "contradicted",
      "insufficient",
    ]);
  });
});

describe("two samples of a checker", () => {
  const withEarly = (hang, stack) => changed(hang, "early", { threads: [watched("android.io", stack)] });
  const HANDLER = ["android.os.Handler.dispatchMessage", "android.os.Looper.loop"];

  test.each([A11, A13, A15])("a different message in each is not one hang, on Android $release", async (hang) => {
    expect(await verdictOf(withEarly(hang, inMessage("android.io", "Barge").stack))).toBe("insufficient");
  });

  test("another place in one message is", async () => {
    expect(await verdictOf(withEarly(A15, ["java.util.TimSort.sort", ...io.stack.slice(2)]))).toBe("confirmed");
  });

  test("two jobs of one handler may or may not be", async () => {
    const job = (name) => [...SLEEP, `${S}.${name}.begin`, `${S}.Dock$H.handleMessage`, ...HANDLER];
    const hang = history({ stuck: [watched("android.io", job("Crane"))] });
    expect(await verdictOf(withEarly(hang, job("Winch")))).toBe("insufficient");
  });

  test("another monitor in each is one probe, and another step of the boot one message", async () => {
    const monitors = history({ stuck: [inMonitor(15, "wm.WindowManagerService")] });
    const first = [inMonitor(15, "am.ActivityManagerService")];
    expect(await verdictOf(changed(monitors, "early", { threads: first, named: first }))).toBe("confirmed");
    const booting = (step) => [watched("main", [...SLEEP, `${S}.${step}.<init>`, `${S}.SystemServer.run`])];
    expect(await verdictOf(changed(history({ stuck: booting("Crane") }), "early", { threads: booting("Winch") }))).toBe(
      "confirmed",
    );
  });

  test("with no times, a different message in each is neither confirmed nor contradicted", async () => {
    const pasted = (hang) => {
      const { early, final } = filesOf(hang);
      const [first, second] = [early, final].map((text) =>
        text.replace(/^--- Critical[\s\S]*?^DALVIK.*\n|^----- end.*/gm, ""),
      );
      return replayOf({ first, second });
    };
    expect((await pasted(A15)).verdict).toBe("confirmed");
    expect((await pasted(withEarly(A15, inMessage("android.io", "Barge").stack))).verdict).toBe("insufficient");
  });

  test("a later message in the log's stack contradicts nothing", async () => {
    const { early, log } = filesOf(changed(A15, "final", { threads: [inMessage("android.io", "Barge")] }));
    expect((await replayOf({ early, log })).verdict).toBe("insufficient");
  });
});

describe("an idle thread in the final dump", () => {
  const idle = (more) => changed(A13, "final", { threads: [watched("android.io", IDLE, more)] });

  test("leaves the subject open, and counts for nothing if it was waiting for a CPU or the dump came late", async () => {
    expect(await verdictOf(idle())).toBe("insufficient");
    expect(await verdictOf(idle({ kernelState: "R" }))).toBe("confirmed");
    expect(await verdictOf(idle(), { lagS: 11 })).toBe("confirmed");
  });
});

describe("the subject's checkers", () => {
  const ui = inMessage("android.ui");

  test("one that piled up behind the hang need not be named", async () => {
    const piled = (round) => changed(round === "early" ? A15 : piled("early"), round, { threads: [io, ui] });
    const replay = await replayed(piled("final"));
    expect([replay.verdict, resultsOf(replay, "checker")]).toEqual(["confirmed", ["agrees", "not-checked", "agrees"]]);
  });

  test("one that the early dump named must be, unless the subject is cut", async () => {
    const hang = changed(history({ stuck: [ui, io] }), "final", { named: [ui] });
    expect(await verdictOf(hang)).toBe("contradicted");
    const { early, final } = filesOf(hang);
    expect((await replayOf({ early, final: final.replace("for 67s", "for 67s, Blocked in han") })).verdict).toBe(
      "confirmed",
    );
  });

  test("one that the early dump left out has not waited a timeout a round later", async () => {
    expect(await verdictOf(changed(A13, "early", { named: [ui], threads: [ui, io] }))).toBe("contradicted");
  });

  test("a vendor's checker may have any timeout", async () => {
    const own = [thread("acme.radar", 31, io.stack)];
    const replay = await replayed(history({ stuck: own, timeoutS: 20 }));
    expect([replay.verdict, resultsOf(replay, "overdue-wait")]).toEqual(["confirmed", ["not-checked"]]);
  });

  test("a vendor's subclass of a monitor is no other monitor", async () => {
    const hang = history({ stuck: [inMonitor(15, "wm.WindowManagerService")] });
    const replay = await replayed(changed(hang, "final", { named: [inMonitor(15, "wm.AcmeWindowManagerService")] }));
    expect([replay.verdict, resultsOf(replay, "monitor")]).toEqual(["confirmed", ["not-checked"]]);
  });

  test("a handler and a monitor are not taken for each other", async () => {
    const [probe, message] = [inMonitor(13, "wm.WindowManagerService"), inMessage("android.fg")];
    for (const [stuck, named] of [
      [probe, message],
      [message, probe],
    ])
      expect(await verdictOf(changed(history({ release: 13, stuck: [stuck] }), "final", { named: [named] }))).toBe(
        "contradicted",
      );
  });

  test("a native dump shows the monitor among its own frames", async () => {
    const probe = inMonitor(13, "wm.WindowManagerService");
    const frames = (service) => [
      "#libc.so syscall",
      `#services.odex ${S}.${service}.monitor`,
      `#services.odex ${S}.Watchdog$HandlerChecker.run`,
    ];
    const monitorIn = async (service) => {
      const dump = nativeDump({ pid: 1200, name: "system_server" }, [watched("android.fg", frames(service))]);
      return resultsOf(await replayOf({ traces: `Subject: ${subjectOf([probe], 13)}\n${dump}` }), "monitor");
    };
    expect([await monitorIn("wm.WindowManagerService"), await monitorIn("am.ActivityManagerService")]).toEqual([
      ["agrees"],
      ["not-checked"],
    ]);
  });

  test("a checker that was resumed too recently cannot be OVERDUE", async () => {
    const line = (at, verb, count) =>
      record(at, "Watchdog", `${verb} HandlerChecker: i/o thread for reason: dexopt. Pause count: ${count}`);
    const resumedAt = async (at) =>
      (await replayOf({ ...filesOf(A13), pauses: logText([line(-40, "Pausing", 1), line(at, "Resuming", 0)]) }))
        .verdict;
    expect([await resumedAt(-2), await resumedAt(20)]).toEqual(["confirmed", "contradicted"]);
  });
});

describe("the two PackageManager threads of Android 9 to 13", () => {
  const on = (frame, timeoutS) =>
    replayed(
      history({
        release: 13,
        timeoutS,
        stuck: [thread("PackageManager", 30, [...SLEEP, `${S}.${frame}`, ...MESSAGE])],
      }),
    );

  test.each([
    ["pm.PackageHandler.handleMessage", 600, "confirmed", 600],
    ["pm.PackageHandler.handleMessage", 60, "contradicted", 600],
    ["pm.permission.Grants.run", 60, "confirmed", 60],
    ["pm.Chore.run", 60, "confirmed", 60],
    ["pm.Chore.run", 600, "confirmed", 600],
  ])("in %s, acting at %i s", async (frame, timeoutS, verdict, replayedS) => {
    expect(await on(frame, timeoutS)).toMatchObject({ verdict, timeoutMs: replayedS * 1000 });
  });
});

describe("the release", () => {
  test("a ROM may be newer than its fingerprint", async () => {
    expect(await replayed(A15, { hasLog: false, fingerprint: 13 })).toMatchObject({
      verdict: "confirmed",
      settings: { android: "15", androidFrom: "behaviour" },
    });
    expect((await replayed(history({ release: 14 }), { fingerprint: 13 })).android).toBe("14");
  });

  test("one that is asked for must fit the wording and the pace", async () => {
    const replay = await replayed(A15, {}, { android: 7 });
    expect(replay).toMatchObject({ verdict: "contradicted", wouldFit: { android: "15" } });
    expect([resultsOf(replay, "release"), resultsOf(replay, "early-wait")]).toEqual([["disagrees"], ["disagrees"]]);
    expect((await replayed(A15, {}, { android: 16 })).verdict).toBe("confirmed");
  });

  test("a heartbeat subject is 4.3 or older, with no fingerprint to say so", async () => {
    const name = `${S}.am.ActivityManagerService`;
    const stack = [...SLEEP, `${name}.monitor`, `${S}.Watchdog$HeartbeatHandler.handleMessage`, ...MESSAGE];
    const traces = javaDump({ release: 4, at: 60 }, [thread("android.server.ServerThread", 9, stack)]).replace(
      /Build f.*\n/,
      "",
    );
    const log = logText([
      record(60, "watchdog", name),
      record(63, "Watchdog", `*** WATCHDOG KILLING SYSTEM PROCESS: ${name}`),
    ]);
    expect(await replayOf({ log, traces })).toMatchObject({ android: "4.3", verdict: "confirmed" });
  });
});

describe("a timeout that nothing states", () => {
  const unstated = (settings) => {
    const { boot, getprop, ...files } = filesOf(history(settings));
    return replayOf(files);
  };

  test("a shorter one contradicts the default, and is named", async () => {
    expect(await unstated({ baseS: 40 })).toMatchObject({
      verdict: "contradicted",
      wouldFit: { baseTimeoutMs: 40_000 },
      reasons: expect.arrayContaining(["The times would fit --timeout 40s."]),
    });
  });

  test("a multiplier is named, and is no stall", async () => {
    expect(await unstated({ multiplier: 5 })).toMatchObject({
      verdict: "confirmed",
      wouldFit: { multiplier: 5 },
      lateness: null,
    });
  });

  test("one in the log is contradicted by a device that kept to another at both steps", async () => {
    const replay = await replayed({ ...A15, baseS: 40 });
    expect([replay.verdict, resultsOf(replay, "timeout")]).toEqual(["contradicted", ["disagrees"]]);
  });
});

describe("the device's times", () => {
  test("the CriticalEventLog dates a subject whose dump came late, and the early dump before it", async () => {
    const { final } = filesOf(A15, { lagS: 14 });
    const replay = await replayOf({ final });
    expect(replay.hangBegan.latest).toBe("2025-03-14T09:26:00");
    expect(replay.checks.find(({ kind }) => kind === "early-to-overdue")).toMatchObject({
      result: "agrees",
      observedMs: 52_000,
    });
  });

  test("two dumps less than a round apart are possible only where the Watchdog does not wait for a dump", async () => {
    const gapOn = async (release) =>
      resultsOf(await replayed(changed(history({ release }), "final", { at: 52 })), "early-to-overdue");
    expect([await gapOn(6), await gapOn(9)]).toEqual([["agrees"], ["disagrees"]]);
  });

  test("the wait in the subject dates a hang whose early dump came late", async () => {
    const late = changed(changed(A15, "early", { at: 44 }), "final", { at: 66, seconds: 66 });
    expect((await replayed(late, { hasDumps: false })).hangBegan.latest).toBe("03-14T09:26:00");
  });

  test("a thread that is stuck in the early dump began before it, though it was probed after", async () => {
    const hang = history({ release: 13, forerunner: inMessage("main") });
    const { hangBegan } = await replayed(changed(hang, "early", { threads: [inMessage("main"), io] }));
    expect(hangBegan.latest).toBe("2025-03-14T09:26:30");
  });
});

describe("a Watchdog that ran late", () => {
  const overdueAfter = (seconds) => changed(A15, "final", { at: seconds, seconds });

  test("is no contradiction, but evidence of a stall", async () => {
    const replay = await replayed(overdueAfter(163));
    expect(replay).toMatchObject({
      verdict: "confirmed",
      lateness: { ms: 88_500, text: expect.stringContaining("for 163s") },
    });
    expect(resultsOf(replay, "overdue-wait")).toEqual(["not-checked"]);
  });

  test("not where the stock timeout fits in place of the one stated", async () => {
    const { final, boot } = filesOf({ ...A15, baseS: 25 });
    const replay = await replayOf({ final: final.replace(/^events <[^>]*>\n>\n/m, ""), boot });
    expect(replay).toMatchObject({ verdict: "confirmed", lateness: null, wouldFit: { baseTimeoutMs: 60_000 } });
  });

  test("not by a few seconds, nor by the wall clock alone, nor after a vetoed kill", async () => {
    const { final } = filesOf(overdueAfter(163));
    const log = logText([record(170, "Watchdog", "Restart not allowed: Watchdog is *not* killing the system process")]);
    for (const files of [filesOf(overdueAfter(84)), filesOf({ ...A13, sleptS: 200 }), { final, log }])
      expect((await replayOf(files)).lateness).toBeNull();
  });
});

test("an early dump with no stack is put down to the slow message that spans it", async () => {
  const headsOf = async (at, message) => {
    const log = logText([record(30, "Watchdog", "WAITED_HALF"), record(at, "Looper", `${message} h=a.H c=null m=2`)]);
    return (await incidentOf({ log })).checkers.map(({ thread: name }) => name);
  };
  expect(await headsOf(36, "Slow dispatch took 44000ms android.ui")).toEqual(["android.ui"]);
  expect(await headsOf(56, "Slow dispatch took 44000ms android.ui")).toEqual([]);
  expect(await headsOf(36, "Slow delivery took 44000ms android.ui")).toEqual([]);
  expect(await headsOf(36, "Slow dispatch took 44000ms android.bg")).toEqual([]);
});

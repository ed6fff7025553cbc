// Inputs that hold little more than a trigger. All are constructed.
import { describe, expect, test } from "vitest";
import { closingNotes, nothingHung } from "../../src/render/all-clear.ts";
import { headlineTime } from "../../src/render/phrases.ts";
import { incidentOf, incidentsOf, reportOf } from "../support/analysis.mjs";
import { IDLE, javaDump, thread } from "../support/dumps.mjs";
import { anrRecords, logText, record } from "../support/logs.mjs";

const logged = (...records) => incidentOf({ log: logText(records.flat()) });
const QUIET = logText([record(0, "Notes", "started")]);
const FG = "foreground thread (android.fg)";
const killing = (at, subject, ...frames) =>
  [`*** WATCHDOG KILLING SYSTEM PROCESS: ${subject}`, ...frames, "*** GOODBYE!"].map((message) =>
    record(at, "Watchdog", message, { level: "W" }),
  );

describe("the time in a headline", () => {
  const subject = `Blocked in handler on ${FG}`;
  test("is called OVERDUE's where the kill came later", async () => {
    expect(headlineTime(await logged(record(60, "watchdog", subject), killing(70, subject)))).toMatch(/^OVERDUE at \d/);
    expect(headlineTime(await logged(killing(70, subject)))).toMatch(/^\d/);
  });

  test("is only a bound where the dialog's window was seen", async () => {
    const seen = await logged(
      record(9, "Probe", "focus=Window{4c0ffee u0 Application Not Responding: com.example.notes}"),
    );
    expect(headlineTime(seen)).toMatch(/^at or before \d/);
    expect(seen.summary).toContain("dialog's window");
    expect(headlineTime(await logged(anrRecords(9, { name: "com.example.notes", pid: 4100 })))).toMatch(/^\d/);
  });
});

describe("the dialog's text", () => {
  const DIALOG = "Pocket Notes isn't responding\nClose app\nWait\n";
  test.each([
    [DIALOG, "Pocket Notes"],
    ["> **Notes isn\u2019t responding**\n>\n> - Wait\n> - Close app\n", "Notes"],
    ['It shows: "Notes isn\'t responding" [Close app] [Wait]\n', "Notes"],
    ["Process system isn't responding.\nDo you want to close it?\nWAIT   OK\n", "system_server"],
  ])("%j is an ANR", async (text, name) => {
    const incident = await incidentOf({ text });
    expect(incident).toMatchObject({ kind: "anr", process: { pid: null, name }, cause: "undetermined" });
    expect(incident.missing.join()).toContain("adb bugreport");
  });

  test.each([
    "The server isn't responding\nWait\n",
    "Notes isn't responding to taps, so I close app and wait.\n",
    "Notes isn't responding\nI had to wait, then close app.\n",
  ])("%j is prose", async (text) => {
    expect(await incidentsOf({ text, log: QUIET })).toEqual([]);
  });

  test("is no second ANR beside a logged one", async () => {
    const log = logText(anrRecords(9, { name: "com.example.notes", pid: 4100 }));
    expect((await incidentOf({ text: DIALOG, log })).process.pid).toBe(4100);
  });
});

describe("words of a hang that could not be read", () => {
  const isSuspected = async (text) =>
    (await reportOf({ text: `${text}\n`, log: QUIET })).warnings.some(({ kind }) => kind === "unread-hang");
  test.each([
    "Missing class com.example.monitor.ANRError (referenced from: void a.b())",
    "Type io.example.ApplicationNotResponding is defined multiple times",
    "$ zgrep -c -A 3 'WATCHDOG KILLING' all.gz",
    'adb logcat -d | findstr /c:"Input dispatching timed out"',
    'grep -e "ANR in com.example.notes" -e "WATCHDOG KILLING" all.txt',
  ])("are not in %j", async (text) => expect(await isSuspected(text)).toBe(false));

  test.each(["we got an ANRError from the field", "grep -i 'dog' printed WATCHDOG KILLING and no more"])(
    "are in %j",
    async (text) => expect(await isSuspected(text)).toBe(true),
  );
});

describe("a checker's contention line, with no stack", () => {
  const early = record(30, "Watchdog", "WAITED_HALF");
  const MONITOR = "com.android.server.power.PowerManagerService.monitor";
  const contention = (at, seconds, waits, tid = 1230) =>
    record(
      at,
      "system_server",
      `Long monitor contention with owner Worker (1300) at void com.android.server.Slow.work()(Slow.java:9) waiters=1 in void ${waits}() for ${seconds}s`,
      { level: "W", tid },
    );

  test("names the owner where it waited in a monitor", async () => {
    const { cause, summary } = await logged(early, contention(36, 35, MONITOR));
    expect(cause).toBe("busy-lock-holder");
    expect(summary).toMatch(/Worker held in Slow.work\. It got the lock 6(\.0)? s after the early dump/);
  });

  test("outweighs the slow message of a thread that waited behind it", async () => {
    const slow = record(36, "Looper", "Slow dispatch took 35500ms android.display h=a.B$H c=null m=5", { tid: 1240 });
    expect((await logged(early, contention(36, 35, MONITOR), slow)).cause).toBe("busy-lock-holder");
  });

  test("names the owner where the thread is a checker's", async () => {
    expect((await logged(early, contention(36, 35, "a.B.run", 1200))).summary).toMatch(/^main waited/);
    const sample = record(36, "dvm_lock_sample", "[system_server,1,android.ui,35000,B.java,1,-,2,0]", { tid: 1230 });
    expect((await logged(early, sample, contention(36, 35, "a.B.run"))).summary).toMatch(/^android.ui waited/);
  });

  test("is no cause if it ended before the dump, or is another thread's", async () => {
    expect((await logged(contention(28, 20, MONITOR), early)).cause).toBe("undetermined");
    expect((await logged(early, contention(36, 35, "a.B.run"))).cause).toBe("undetermined");
  });

  test("an early dump is not looked for under the tag of a kill", async () => {
    const missing = (await logged(early)).missing.join();
    expect(missing).toContain("system_server_pre_watchdog");
    expect(missing).not.toContain("system_server_watchdog");
  });
});

describe("how an ANR ended", () => {
  const anr = (at, reason) => anrRecords(at, { name: "com.example.notes", pid: 4100, reason });
  const kill = (at, why, pid = 4100) =>
    record(at, "ActivityManager", `Killing ${pid}:com.example.notes/u0a12 (adj 0): ${why}`);

  test("is told by the kill of its own process", async () => {
    expect((await logged(anr(0), kill(7, "bg anr"))).summary).toContain("in the background");
    expect((await logged(anr(0), kill(50, "user request after error"))).summary).toContain("The user then closed");
    expect((await logged(anr(0), kill(50, "user request after error", 4200))).summary).not.toContain("closed");
    expect(await incidentsOf({ log: logText([kill(50, "user request after error")]) })).toEqual([]);
  });

  test.each([
    ["bg anr", "in the background"],
    ["user request after error", "The user then closed"],
  ])("is told behind an unknown prefix, right below the CPU table: %s", async (why, says) => {
    const lines = [...anr(0).slice(1), kill(7, why)].map(
      ({ level, message }) =>
        `2025/01/02 03:04:05.678 1200 1205 ${level === "E" ? "Error" : "Info"} ActivityManager ${message}\n`,
    );
    expect((await incidentOf({ text: lines.join("") })).summary).toContain(says);
  });

  test("is told only of the last of a process", async () => {
    const incidents = await incidentsOf({ log: logText([...anr(0), ...anr(60), kill(67, "bg anr")]) });
    const byTime = incidents.toSorted((a, b) => a.time.localeCompare(b.time));
    expect(byTime.map(({ summary }) => summary.includes("background"))).toEqual([false, true]);
  });

  const FIELDS = [
    "timestamp=2025-01-02 03:04:05.678 pid=4100 user=0",
    "process=com.example.notes reason=6 (ANR) status=0",
    "importance=300 description=bg anr: Broadcast of Intent { act=a.B } state=empty trace=/data/system/procexitstore/anr_1.gz",
  ];
  test.each([
    FIELDS.join("\n"),
    FIELDS.join("\n").replace(/ (?=state=|trace=)/g, "\n"),
    `ApplicationExitInfo(${FIELDS.join(" ")}`,
  ])("is told by an exit record, with its trace: %#", async (text) => {
    const { summary, missing } = await incidentOf({ text: `${text}\n` });
    expect(summary).toMatch(/in the background.*a trace was saved/);
    expect(missing.join()).toContain("adb pull /data/system/procexitstore/anr_1.gz");
  });

  test("a receiver that the reason names is not to be found", async () => {
    const { nextSteps } = await logged(anr(0, "Broadcast of Intent { act=a.B cmp=com.example.notes/.Alarm }"));
    expect(nextSteps[0]).toMatch(/^See that com.example.notes.Alarm finishes/);
  });
});

describe("a kill's block with no lock line", () => {
  const block = (monitor, top, seconds = "") =>
    logged(
      killing(
        70,
        `Blocked in monitor com.android.server.${monitor} on ${FG}${seconds}`,
        "foreground thread stack trace:",
        ...[top, `${monitor}.monitor`].filter(Boolean).map((frame) => `    at com.android.server.${frame}(A.java:1)`),
      ),
    );

  test.each([
    ["NetworkManagementService", "NativeDaemonConnector.monitor"],
    ["media.projection.MediaProjectionManagerService", null],
  ])("in the monitor of %s waits for a lock", async (monitor, top) => {
    expect((await block(monitor, top)).summary).toMatch(
      top ? /daemon stops reading\. The stacks do not say who/ : /only takes .*another thread must have held/,
    );
  });

  test("is replayed in plain words, and the subject's seconds are not called times that agree", async () => {
    const { reasons } = (await block("StorageManagerService", "Other.work", " for 61s")).replay;
    expect(reasons.join(" ")).toMatch(/shows android.fg busy\. The monitor agrees\. The subject's own seconds fit/);
  });
});

describe("a trigger with no stack", () => {
  const anr = (reason, name = "com.example.notes") => logged(anrRecords(9, { name, pid: 4100, reason }));
  const input = (event) =>
    `Input dispatching timed out (4c0ffee com.example.notes/com.example.notes.PadActivity (server) is not responding. Waited 5001ms for ${event})`;

  test.each([
    [input("MotionEvent"), "Repeat what was done in PadActivity"],
    [input("FocusEvent(hasFocus=false)"), "Enter and leave PadActivity"],
    ["executing service com.example.notes/.sync.PushService", "callbacks of PushService"],
    ["executing service com.example.notes/androidx.work.impl.background.systemjob.SystemJobService", "waited its turn"],
    ["Broadcast of Intent { act=android.intent.action.SCREEN_OFF }", "receiver of android.intent.action.SCREEN_OFF"],
  ])("for %s has a step", async (reason, step) => {
    expect((await anr(reason)).nextSteps).toEqual([expect.stringContaining(step)]);
  });

  test("in a platform app asks for nothing that needs code in the app", async () => {
    expect((await anr(input("KeyEvent"), "com.android.systemui")).missing.join()).not.toContain("ApplicationExitInfo");
    expect((await anr(input("KeyEvent"))).missing.join()).toContain("ApplicationExitInfo");
  });

  test("says what a blocked handler means, and nothing of the kind for a monitor", async () => {
    const handlers = `Blocked in handler on ${FG}, Blocked in handler on main thread (main)`;
    const { summary, nextSteps } = await logged(killing(70, handlers));
    expect(summary).toMatch(/each of android.fg and main was held up in a single message.*android.fg or main\.$/);
    expect(nextSteps).toEqual([expect.stringContaining("what android.fg is in")]);
    expect((await logged(killing(70, `Blocked in monitor a.Oven on ${FG}`))).summary).not.toContain("single message");
  });

  test("says so where a checker has a timeout of its own", async () => {
    const { summary } = await logged(killing(70, "Blocked in handler on PackageManager (PackageManager)"));
    expect(summary).toContain("gives PackageManager a timeout of 600 s");
  });

  test("and no reason says where the reason is", async () => {
    const kill = record(9, "ActivityManager", "Killing 4100:com.example.notes/u0a12 (adj 0): bg anr");
    expect((await logged(kill)).nextSteps).toEqual([expect.stringContaining('"ANR in com.example.notes"')]);
    expect((await incidentOf({ text: "Notes isn't responding\nClose app\nWait\n" })).nextSteps).toEqual([
      expect.stringContaining("Developer options"),
    ]);
  });

  test("names the file that its own thread dumped to", async () => {
    const early = record(30, "Watchdog", "WAITED_HALF", { tid: 1230 });
    const dumping = (tid) => record(31, "ActivityManager", "Dumping to /data/anr/anr_2025-03-14-09-26-31-000", { tid });
    expect((await logged(early, dumping(1230))).missing[0]).toContain("/data/anr/anr_2025-03-14-09-26-31-000");
    expect((await logged(early, dumping(1777))).missing[0]).not.toContain("anr_2025");
  });
});

describe("the quote of a long line", () => {
  test("leaves out a wrapper's columns", async () => {
    const prefix = `nightly-device-farm\t${"Run the emulator tests ".repeat(4)}\t2025-03-14T09:27:00.1234567Z `;
    const frame = "at java.lang.Thread.sleep(Native method)";
    const lines = ['"main" prio=5 tid=1 Sleeping', frame, "at a.b.Oven.heat(Oven.java:1)"];
    const { evidence } = await incidentOf({ ci: lines.map((line) => `${prefix}${line}\n`).join("") });
    expect(evidence[0]).toMatchObject({ text: prefix + frame, brief: frame });
  });

  test("starts near the field that is meant", async () => {
    const fields = `pid=4100 ${"realUid=10012 ".repeat(6)}process=com.example.notes reason=6 (ANR) subreason=0 (UNKNOWN) status=0 importance=100 pss=1MB rss=2MB`;
    const exit = `ApplicationExitInfo(timestamp=3/14/25, 9:26 AM ${fields} description=bg anr state=empty trace=null`;
    expect((await logged(record(9, "Exits", exit))).evidence[0].brief).toMatch(/^….{0,40}description=bg anr/);
  });
});

test("half a kill block does not rule its other checker out as the lock's owner", async () => {
  const monitor = `Blocked in monitor a.Oven on ${FG}`;
  const stack = [
    "android.fg annotated stack trace:",
    "    at a.Oven.monitor(Oven.java:1)",
    "    - waiting to lock <0x0a1b2c3d> (a a.Oven)",
  ];
  const half = await logged(killing(70, `${monitor}, Blocked in handler on ui thread (android.ui)`, ...stack));
  expect(half.summary).toContain("lacks the stack of android.ui, which may hold the lock");
  expect((await logged(killing(70, monitor, ...stack))).summary).toContain("only the checkers' own stacks");
});

describe("where nothing hung", () => {
  const fields = (reason) => `process=com.example.notes reason=${reason} subreason=0 (UNKNOWN) status=0`;
  const exit = (reason, at = 9) =>
    record(at, "Exits", `ApplicationExitInfo(timestamp=3/14/25, 9:26 AM pid=4100 user=0 ${fields(reason)}`);
  const said = async (text) => nothingHung(await reportOf({ text }));

  test("the report says what the exit records were", async () => {
    const exits = ["3 (LOW_MEMORY)", "3 (LOW_MEMORY)", "4 (APP CRASH(EXCEPTION))"];
    const listed = exits.map((reason) => `timestamp=2025-03-14 09:26:00.000 pid=4100 user=0\n${fields(reason)}\n`);
    for (const text of [logText(exits.map(exit)), listed.join("")])
      expect(await said(text)).toMatch(
        /records of [\w.]+, none is an ANR's: 2 LOW_MEMORY and 1 APP CRASH\(EXCEPTION\)\./,
      );
    expect((await reportOf({ log: logText([exit(exits[0]), exit("6 (ANR)")]) })).warnings).toEqual([]);
  });

  test("the car watchdog is told from system_server's", async () => {
    const line = "Disabled package 'com.example.maps' on user 10 until used due to resource overuse";
    expect(await said(logText([record(9, "CAR.WATCHDOG", line)]))).toContain("car watchdog disabled com.example.maps");
  });

  test("a dump that was only cut is not called unreadable", async () => {
    const dump = javaDump({ pid: 4100, name: "a.b" }, [thread("main", 1, IDLE)]).replace(/----- end.*/, "");
    expect(closingNotes(await reportOf({ dump }))[0].heading).toContain("not whole");
  });
});

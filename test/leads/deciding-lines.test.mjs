// The line that decides a hang is shown, and the words follow it. All inputs are constructed.
import { describe, expect, test } from "vitest";
import { readLog } from "../../src/commands/log.ts";
import { folded } from "../../src/leads/fold.ts";
import { closingNotes } from "../../src/render/all-clear.ts";
import { gapsIn } from "../../src/report/gaps.ts";
import { incidentOf, inputsOf, reportOf } from "../support/analysis.mjs";
import { APP, anrFile, anrLog, IDLE_MAIN } from "../support/apps.mjs";
import { calls, FILE_WRITE, MESSAGE, S, watched } from "../support/dumps.mjs";
import { anrFiles, byMain, logs, STUCK_IN_FAN } from "../support/leads.mjs";
import { leadTexts } from "../support/leads-found.mjs";
import { killRecords, logText } from "../support/logs.mjs";

const SERVER = 1200;
const HAL = "android.hardware.kettle.IKettle/default";
const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const waits = (pid, service = HAL) =>
  times(40, (at) => logs(30 + at, "W", "ServiceManager", `Waited one second for ${service}`, pid));
const killLine = (subject) =>
  logs(70, "W", "Watchdog", `*** WATCHDOG KILLING SYSTEM PROCESS: ${subject}`, SERVER, 1205);
const UI_KILL = killLine("Blocked in handler on ui thread (android.ui)");
const kernel = (lines) => lines.map((line) => `[  900.000000] ${line}\n`).join("");

describe("a wait for a service", () => {
  test("with no kill has its own heading and advice, and no all-clear", async () => {
    const report = await reportOf({ log: logText(waits(SERVER)) });
    expect(closingNotes(report)).toMatchObject([
      {
        heading: expect.stringMatching(/^The boot looks stuck/),
        warnings: [{ message: expect.stringMatching(/Check that/) }],
      },
    ]);
    expect(gapsIn(report)).toHaveLength(1);
  });

  test("by main is the cause of an early dump that names no checker", async () => {
    const early = logs(60, "I", "Watchdog", "WAITED_HALF", SERVER, 1205);
    const { incidents, warnings } = await reportOf({ log: logText([early, waits(SERVER)]) });
    expect([incidents.map(({ cause }) => cause), warnings]).toEqual([["service-unavailable"], []]);
  });

  test("by a daemon beside a hang is a note, and no second hang", async () => {
    const report = await reportOf({ log: logText([UI_KILL, waits(500)]) });
    expect([report.warnings.map(({ kind }) => kind), closingNotes(report)]).toEqual([["service-wait"], []]);
  });

  test.each([
    [19.9, true],
    [5, false],
  ])("names the HAL that a crashing service did not find at second %d: %s", async (at, isNamed) => {
    const log = logText([
      logs(
        at,
        "I",
        "hwservicemanager",
        "getTransport: Cannot find entry android.hardware.kettle@1.0::IBoiler/default in either framework or device manifest.",
        300,
      ),
      logs(
        20,
        "F",
        "libc",
        "Fatal signal 11 (SIGSEGV), code 1 (SEGV_MAPERR), fault addr 0x0 in tid 700 (kettled), pid 700 (kettled)",
      ),
      waits(SERVER, "media.kettle_mixer"),
      killLine("Blocked in handler on main thread (main)"),
    ]);
    const { summary, nextSteps } = await incidentOf({ log });
    expect(summary).toMatch(/crashes \(SIGSEGV\)/);
    expect([summary, nextSteps[0]].map((text) => text.includes("IBoiler"))).toEqual([isNamed, isNamed]);
  });
});

describe("from the replay's earliest onset", () => {
  const log = logText([
    logs(-15, "E", "AcmeFanctlHal", "could not set the speed"),
    killRecords(70, STUCK_IN_FAN, { seconds: 60 }),
  ]);

  test("a peer's failure is a lead", async () => {
    expect(await leadTexts({ log })).toEqual(["could not set the speed"]);
  });

  test("the log view starts", async () => {
    const quiet = logText([logs(-15, "I", "Weather", "dry"), killRecords(70, STUCK_IN_FAN, { seconds: 60 })]);
    const { view } = await readLog(inputsOf({ quiet }), {});
    expect(view.lines[0].message).toBe("dry");
  });
});

test("a driver's timeout counts by its number, and under a bracketed function", async () => {
  const line = "[drm:dsi_panel_enable] panel did not come up, ret=-110";
  const files = { ...anrFiles([], calls("android.ui.ISurfaceComposer", "setPowerMode")), dmesg: kernel([line]) };
  expect((await incidentOf(files)).evidence.at(-1).text).toContain(line);
});

describe("tasks that are blocked in one driver", () => {
  const task = (name, pid, ppid) => [
    `task:${name} state:D stack:    0 pid: ${pid} ppid: ${ppid} flags:0x00000008`,
    "Call trace:",
    " schedule+0x10/0x80",
    " mutex_lock+0x10/0x80",
    " lamp_submit+0x10/0x80 [acmelamp]",
  ];
  const withTasks = (ppid) =>
    incidentOf({
      log: logText([UI_KILL]),
      dmesg: kernel([
        "acmelamp: firmware timed out",
        "sysrq: Show Blocked State",
        ...times(3, (n) => task(`glow${n}`, 3000 + n, ppid)).flat(),
      ]),
    });

  test("are named with the driver's errors, and set no cause", async () => {
    const { cause, summary, evidence } = await withTasks(600);
    expect([cause, summary]).toEqual([
      "undetermined",
      expect.stringMatching(/3 tasks blocked in the kernel's acmelamp/),
    ]);
    expect(evidence.at(-1).text).toMatch(/firmware timed out/);
  });

  test("are not, if they are the kernel's own", async () => {
    expect((await withTasks(2)).summary).not.toMatch(/acmelamp/);
  });
});

test("with no focused window, an early resume refutes start-up, and the first frame and main's last line are quoted", async () => {
  const reason = "Input dispatching timed out (Application does not have a focused window)";
  const log = anrLog(
    [
      logs(-6, "I", "ActivityManager", `Start proc ${APP.pid}:${APP.name}/u0a10 for activity`, SERVER),
      byMain(-5, "I", "wm_on_resume_called", `[1,${APP.name}.Screen,RESUME_ACTIVITY]`),
      byMain(-3, "D", "Curtain", "drawing is put off until the tiles are in"),
      logs(4, "I", "ActivityTaskManager", `Displayed ${APP.name}/.Screen for user 0: +10s20ms`, SERVER),
    ],
    { reason },
  );
  const { summary, evidence } = await incidentOf({ anr: anrFile([IDLE_MAIN], { reason }), log });
  expect(summary).toMatch(/had resumed an activity 5 s before.*first frame only after the ANR, 10 s from/);
  expect(summary).not.toMatch(/may have gone on its start-up/);
  expect(evidence.at(-1).text).toMatch(/drawing is put off/);
});

test.each([
  [12, true],
  [3, false],
])("a lock that %d threads waited for is named for a full pool: %s", async (waiters, isNamed) => {
  const line = `Long monitor contention with owner binder:1200_1 (1300) at void ${S}.KettleService.boil()(KettleService.java:9) waiters=1 in void ${S}.KettleService.pour() for 9.000s`;
  const log = logText([
    times(waiters, (n) => logs(20 + n, "W", "system_server", line, SERVER, 1400 + n)),
    killLine(`Blocked in monitor ${S}.Watchdog$BinderThreadMonitor on foreground thread (android.fg)`),
  ]);
  const { summary, confidence } = await incidentOf({ log });
  expect([summary.includes("KettleService.boil"), confidence]).toEqual([isNamed, "medium"]);
});

test("a wait that failed is a lead by how long it lasted", async () => {
  const line = "unable to get a slot for 7.5 seconds";
  expect(await leadTexts({ log: anrLog([byMain(2, "W", "Slots", line)]) })).toEqual([line]);
});

test("the advice starts with a storage driver's lines that were quoted", async () => {
  const files = { ...anrFiles([], FILE_WRITE), dmesg: kernel(["sdhci-acme: controller is stuck"]) };
  expect((await incidentOf(files)).nextSteps[0]).toMatch(/^Start with the stall that the kernel logged about storage/);
});

test("a storage driver's stall replaces the guess that /data is full", async () => {
  const log = logText(killRecords(70, [watched("android.io", [...FILE_WRITE, `${S}.KettleService.save`, ...MESSAGE])]));
  const stepsOf = async (files) => (await incidentOf(files)).nextSteps.join();
  expect(await stepsOf({ log })).toMatch(/nearly full/);
  expect(await stepsOf({ log, dmesg: kernel(["sdhci-acme: controller is stuck"]) })).not.toMatch(/nearly full/);
});

test("with no stack, measured thrashing opens the summary and sets no cause", async () => {
  const { summary, cause } = await incidentOf({ log: anrLog([], { load: { pressure: { memory: [70, 45] } } }) });
  expect([cause, summary]).toEqual([
    "undetermined",
    expect.stringMatching(/^The device was under memory pressure.* 45%/),
  ]);
});

test("the log view folds lines of one shape, and of the chain only long runs", async () => {
  const records = [
    times(6, (n) => logs(-9 + n, "I", "Weather", `tile ${n} is fresh`, 3300)),
    times(6, (n) => byMain(-9 + n, "I", "Atlas", `step ${n}`)),
    times(12, (n) => byMain(-9 + n / 2, "I", "Poll", `try ${n}`)),
  ].flat();
  const { view } = await readLog(inputsOf(anrFiles(records)), {});
  const moreOf = (tag) => folded(view.lines).flatMap((line) => (line.tag === tag ? (line.more ?? 0) : []));
  expect([moreOf("Weather"), moreOf("Atlas")]).toEqual([[5], [0, 0, 0, 0, 0, 0]]);
  expect(moreOf("Poll")).toEqual([10, 0]);
});

// What the far end of a hang logged is found, and the summary and advice follow it. All inputs are constructed.
import { closeSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { incidentOf } from "../support/analysis.mjs";
import { anrFile, anrLog, appMain, IDLE_MAIN } from "../support/apps.mjs";
import { folderWith, hangdog } from "../support/cli.mjs";
import { calls } from "../support/dumps.mjs";
import { anrFiles, CALLS_FAN, filler, logs } from "../support/leads.mjs";
import { leadsOf, leadTexts } from "../support/leads-found.mjs";
import { logText } from "../support/logs.mjs";

const SERVER = 1200;
const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const errors = (from, to, pid = 700) => times(to - from + 1, (at) => logs(from + at, "E", "ZQ", "xfer failed", pid));
const killLine = logs(
  70,
  "W",
  "Watchdog",
  "*** WATCHDOG KILLING SYSTEM PROCESS: Blocked in handler on main thread (main)",
  SERVER,
  1205,
);

test.each([
  ["VolumeDialog", "com.android.systemui", true],
  ["org.demo.picker/org.demo.picker.Pick", "org.demo.picker", true],
  ["VolumeDialog", "org.demo.picker", false],
])("focus waits for %s and %s crashes: a lead is %s", async (window, process, isLead) => {
  const reason = "Input dispatching timed out (Application does not have a focused window)";
  const crash = ["FATAL EXCEPTION: main", `Process: ${process}, PID: 2300`, "java.lang.IllegalStateException: no view"];
  const records = [
    logs(-5.5, "I", "input_focus", `[Focus request 1a2b3c ${window},reason=UpdateInputWindows]`, SERVER),
    ...crash.map((line) => logs(-5, "E", "AndroidRuntime", line, 2300)),
  ];
  const incident = await incidentOf({ anr: anrFile([IDLE_MAIN], { reason }), log: anrLog(records, { reason }) });
  expect(leadsOf(incident).map(({ text }) => text.endsWith("no view"))).toEqual(isLead ? [true] : []);
  expect(incident.nextSteps[0].startsWith(`Start with the crash of ${process}`)).toBe(isLead);
});

describe("errors under a tag that names nothing", () => {
  test.each([
    ["span the hang", -6, 1, ["xfer failed"]],
    ["were always there", -60, 1, []],
    ["stop early", -12, -6, []],
  ])("and %s", async (_, from, to, expected) => {
    expect(await leadTexts(anrFiles([...filler(60, -60, 0), ...errors(from, to)]))).toEqual(expected);
  });

  test("are tied by the HAL's pid in the CPU table", async () => {
    const load = { processes: [[1, 700, "vendor.acme.hardware.fanctl-service"]] };
    const log = anrLog(errors(-4, -3), { load });
    expect(await leadTexts({ anr: anrFile([appMain(CALLS_FAN)]), log })).toEqual(["xfer failed"]);
  });

  test("are quoted from the CPU hog, however old", async () => {
    const load = { processes: [[390, 700, "zqd"]], total: "99% TOTAL: 30% user + 69% kernel" };
    const anr = anrFile([
      appMain(["org.demo.atlas.Tiles.parse"], { state: "Runnable", kernelState: "R", queuedMs: 36_000 }),
    ]);
    const incident = await incidentOf({ anr, log: anrLog(errors(-90, 0), { load }) });
    expect(leadsOf(incident).map(({ says }) => says)).toEqual([expect.stringMatching(/^a lead: zqd logged/)]);
  });
});

describe("one crash takes one lead", () => {
  const AUDIO = calls("android.media.IAudioFlingerService", "createTrack");

  test("of a chip", async () => {
    const lines = [
      "Fatal error on adsp!",
      "adsp subsystem failure reason: heap",
      "Restart sequence requested for adsp",
    ];
    const dmesg = lines.map((line) => `[  900.000000] ${line}\n`).join("");
    const leads = leadsOf(await incidentOf({ ...anrFiles([], AUDIO), dmesg }));
    expect(leads.map(({ text }) => text)).toEqual([expect.stringContaining("failure reason")]);
  });

  test("of a daemon", async () => {
    const records = [
      logs(-1, "F", "libc", "Fatal signal 6 (SIGABRT), code -1 in tid 700 (audioserver), pid 700 (audioserver)"),
      logs(-0.8, "F", "DEBUG", "pid: 700, tid: 700, name: audioserver  >>> /system/bin/audioserver <<<", 9000),
      logs(-0.8, "F", "DEBUG", "Abort message: 'mixer is gone'", 9000),
    ];
    const incident = await incidentOf(anrFiles(records, AUDIO));
    expect(leadsOf(incident).map(({ text }) => text)).toEqual([expect.stringContaining("mixer is gone")]);
    expect(incident.summary).toMatch(/not proof: 800 ms before the ANR, audioserver crashed/);
  });
});

test("a grave lead shapes the summary and the advice, and not the verdict", async () => {
  const long = logs(-6, "E", "AcmeFanctlHal", `no response ${"x".repeat(900)}`);
  const [plain, led] = [await incidentOf(anrFiles([])), await incidentOf(anrFiles([long]))];
  expect(led.summary.slice(plain.summary.length)).toMatch(
    /^ A lead, not proof: 6 s before the ANR, about when the hang began, AcmeFanctlHal logged .{50,200}$/,
  );
  expect(led.nextSteps).toEqual([
    expect.stringMatching(/^Start with the stall that AcmeFanctlHal \(pid 700\) logged 6 s before/),
    ...plain.nextSteps,
  ]);
  expect([led.cause, led.confidence, led.signature]).toEqual([plain.cause, plain.confidence, plain.signature]);
});

test("a failure that keeps coming is quoted beside a graver line", async () => {
  const failures = times(3, (at) => logs(at - 5, "E", "AcmeFanctlBus", "xfer failed"));
  const stall = logs(-1, "W", "AcmeFanctlHal", "setSpeed is overdue");
  expect(await leadTexts(anrFiles([...failures, stall]))).toEqual(["setSpeed is overdue", "xfer failed"]);
});

test("system_server's exception comes first, in full and once", () => {
  const lines = [
    "*** FATAL EXCEPTION IN SYSTEM PROCESS: KettleThread",
    "java.lang.IllegalStateException: no water",
    "\tat java.util.Objects.requireNonNull(Objects.java:1)",
    "\tat com.acme.Kettle.boil(Kettle.java:7)",
  ];
  const folder = folderWith({ "log.txt": logText(lines.map((line) => logs(0, "E", "AndroidRuntime", line, SERVER))) });
  const screen = join(folderWith(), "screen");
  const fd = openSync(screen, "w");
  hangdog(["analyze", folder], { stdio: ["ignore", fd, fd] });
  closeSync(fd);
  expect(readFileSync(screen, "utf8").replace(/\s+/g, " ")).toMatch(
    /^system_server crashed .* at \S+ on KettleThread .*"no water".* is com\.acme\.Kettle\.boil/,
  );
});

describe("an absent service", () => {
  const HAL = "android.hardware.kettle.IKettle/default";
  const waits = times(45, (at) => logs(30 + at, "W", "ServiceManager", `Waited one second for ${HAL}`, SERVER));
  const withWaits = (records) =>
    incidentOf({ log: logText([...records, ...waits, killLine].sort((a, b) => a.at - b.at)) });

  test("says how often it crashed", async () => {
    const crash = (pid) => `Fatal signal 11 (SIGSEGV), code 1 in tid ${pid} (kettled), pid ${pid} (kettled)`;
    const { summary } = await withWaits(times(3, (at) => logs(20 + at, "F", "libc", crash(700 + at), 700 + at)));
    expect(summary).toMatch(/at least 3 times/);
  });

  test("names the contexts of its denial", async () => {
    const denial = `avc:  denied  { add } for pid=700 name=${HAL} scontext=u:r:kettle:s0 tcontext=u:object_r:other:s0 tclass=service_manager permissive=0`;
    const { nextSteps } = await withWaits([logs(20, "E", "SELinux", denial, 300)]);
    expect(nextSteps[0]).toMatch(/scontext=u:r:kettle:s0 and tcontext=u:object_r:other:s0/);
  });

  test("has one count of its wait", async () => {
    const { evidence, timeline } = await withWaits([]);
    const { count } = timeline.find(({ kind }) => kind === "service-wait");
    expect(evidence.map(({ says }) => says)).toContain(`the wait for ${HAL} was logged ${count} times`);
  });
});

test.each([
  [950, false],
  [200, true],
])("one low memory kill at adj %d is in the timeline: %s", async (adj, isShown) => {
  const kill = `Kill 'org.demo.notes' (7000), uid 10100, oom_score_adj ${adj} to free 4000kB rss; reason: low watermark is breached`;
  const { timeline } = await incidentOf(anrFiles([logs(-3, "I", "lowmemorykiller", kill, 400)]));
  expect(timeline.some(({ kind }) => kind === "low-memory")).toBe(isShown);
});

test("hangdog log folds like lines, unless --all is given", () => {
  const folder = folderWith(anrFiles(times(8, (at) => logs(at - 9, "I", "Weather", `tile ${at} is fresh`, 3300))));
  const tiles = (...flags) => hangdog(["log", folder, ...flags]).stdout.match(/tile \d is fresh.*/g);
  expect(tiles()).toEqual([expect.stringMatching(/^tile 0 .*\b7 more/)]);
  expect(tiles("--all")).toEqual(times(8, (at) => `tile ${at} is fresh`));
});

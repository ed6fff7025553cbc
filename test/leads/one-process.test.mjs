// What one process or driver logged, or did not log, decides the lead and the advice. All inputs are constructed.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { incidentOf, reportOf } from "../support/analysis.mjs";
import { APP, anrFile, anrLog, IDLE_MAIN } from "../support/apps.mjs";
import { folderWith, hangdog } from "../support/cli.mjs";
import { calls } from "../support/dumps.mjs";
import { anrFiles, byMain, FAN_STALL, filler, logs } from "../support/leads.mjs";
import { leadsIn, leadsOf, leadTexts } from "../support/leads-found.mjs";
import { logText } from "../support/logs.mjs";

const times = (length, make) => Array.from({ length }, (_, index) => make(index));

describe("the last words of the daemon that is called", () => {
  const INSTALLD = calls("android.os.IInstalld", "createAppData");
  const said = (at, message, tag = "installd") => logs(at, "I", tag, message);

  test.each([
    ["are quoted", [said(-5.5, "one"), said(-5, "moving data")], ["moving data"]],
    ["give way to a command", [said(-5.5, "/system/bin/cp"), said(-5, "-R")], ["/system/bin/cp"]],
    ["are not, if it went on under another tag", [said(-5, "moving data"), said(-1, "done", "cutils")], []],
    ["are not, if they came long before", [said(-40, "moving data")], []],
    ["are not, if it always says so", [-900, -600, -5].map((at) => said(at, "moving data")), []],
  ])("%s", async (_, records, expected) => {
    const incident = await incidentOf(anrFiles(records, INSTALLD));
    expect(leadsOf(incident).map(({ text }) => text.replace(/^.*?: /, ""))).toEqual(expected);
    expect(incident.nextSteps[0].startsWith("Start with the last work that installd")).toBe(expected.length > 0);
  });
});

test.each([
  [6, 1],
  [1, 0],
])("a driver that says %i times that it waits gives %i lead", async (length, leads) => {
  const dmesg = times(length, (at) => `[  90${at}.000000] unregister_netdevice: waiting for eth1 to become free\n`);
  const files = { ...anrFiles([], calls("android.net.INetd", "interfaceSetCfg")), dmesg: dmesg.join("") };
  expect(await leadsIn(files)).toHaveLength(leads);
});

test.each([
  [700, 2],
  [701, 1],
])("a warning of pid %i just before a HAL's stall makes %i leads", async (pid, leads) => {
  expect(await leadsIn(anrFiles([logs(-8, "W", "Uplink", "carrier lost", pid), FAN_STALL]))).toHaveLength(leads);
});

test("a timeout at the far end counts though it is logged just after the ANR", async () => {
  expect(await leadTexts(anrFiles([logs(0.5, "E", "AcmeFanctlHal", "drain timed out")]))).toEqual(["drain timed out"]);
});

test("the car service is the far end of a vehicle property, and its HAL's freeze comes first", async () => {
  const stack = calls("android.car.hardware.property.ICarProperty", "setProperty");
  const { summary, nextSteps } = await incidentOf(anrFiles([logs(-5, "E", "VehicleBus", "link freeze")], stack));
  expect(summary).toContain("likely from the car service");
  expect(nextSteps[0]).toMatch(/^Start with .* VehicleBus/);
});

describe("with main idle", () => {
  const idle = (records) => incidentOf({ anr: anrFile([IDLE_MAIN]), log: anrLog([...filler(20, -9, 0), ...records]) });

  test("its own wait, logged before the ANR, replaces the guess and the search", async () => {
    const { summary, nextSteps } = await idle([byMain(-1, "W", "Pool", "unable to get a slot for 4.0 seconds")]);
    expect(summary).toContain("unable to get a slot");
    expect(summary).not.toContain("Either");
    expect(nextSteps).toEqual([expect.stringMatching(/^Start with the wait of 4 s/)]);
  });

  test.each([
    [[], true],
    [[byMain(-3, "D", "Atlas", "tick")], false],
  ])("nobody is sent to lines that the log lacks (%#)", async (records, isSilent) => {
    const { summary, nextSteps } = await idle(records);
    expect(summary.includes("no line from this process")).toBe(isSilent);
    expect(nextSteps.some((step) => step.includes("what the process logged"))).toBe(!isSilent);
  });
});

describe("with no stack", () => {
  test("a CPU hog opens the summary", async () => {
    const load = { processes: [[380, 700, "zqd"]], total: "99% TOTAL: 90% user + 9% kernel" };
    expect((await incidentOf({ log: anrLog([], { load }) })).summary).toMatch(/^The device was short of CPU.*?zqd/);
  });

  test.each([
    [2, "system trace"],
    [98, "CPU profiler"],
  ])("a process at %i percent calls for a %s", async (percent, tool) => {
    const log = anrLog([], { load: { processes: [[percent, APP.pid, APP.name]] } });
    expect((await incidentOf({ log })).nextSteps.join()).toContain(tool);
  });
});

describe("the end of a system_server", () => {
  const head = (at, pid, program) =>
    logs(at, "F", "DEBUG", `pid: ${pid}, tid: ${pid}, name: x  >>> ${program} <<<`, 9000 + pid);
  const started = logs(8, "I", "SystemServer", "Entered the Android system server!", 7000);
  const told = async (records) =>
    (await reportOf({ log: logText(records) })).warnings.flatMap(({ kind, message }) =>
      kind === "server-crash" ? message : [],
    );

  test("is told when a critical daemon took it down", async () => {
    const composer = head(0, 400, "/vendor/bin/hw/android.hardware.graphics.composer3-service");
    const flinger = head(1, 410, "/system/bin/surfaceflinger");
    expect(await told([composer, flinger, started])).toEqual([
      expect.stringMatching(/^surfaceflinger crashed .*Just before, \S+composer3-service crashed/),
    ]);
    expect(await told([composer, flinger])).toEqual([]);
    expect(await told([head(1, 410, "/system/bin/cameraserver"), started])).toEqual([]);
  });

  test("names the class that filled a reference table", async () => {
    const abort = "JNI ERROR (app bug): global reference table overflow (max=51200)";
    const dump = [
      abort,
      "  Last 10 entries:",
      "  Summary:",
      "    50000 of a.b.Token (50000 unique instances)",
      "    9 of a.C",
    ];
    const records = [
      ...dump.map((line) => logs(0, "F", "system_server", line, 1200)),
      logs(
        1,
        "F",
        "libc",
        "Fatal signal 6 (SIGABRT), code -1 in tid 1300 (Binder:1200_2), pid 1200 (system_server)",
        1200,
      ),
      head(2, 1200, "system_server"),
      logs(2, "F", "DEBUG", `Abort message: '${abort}`, 10_200),
    ];
    expect(await told(records)).toEqual([expect.stringContaining("50000 of a.b.Token")]);
  });
});

test("a HIDL wait and its retry count as one", async () => {
  const service = "vendor.acme.fan@1.0::IFan/default";
  const records = times(5, (at) => [
    byMain(at - 5, "W", "HidlServiceManagement", `Waited one second for ${service}`),
    byMain(at - 5, "I", "HidlServiceManagement", `getService: Trying again for ${service}...`),
  ]).flat();
  const { evidence, timeline } = await incidentOf({ log: anrLog(records) });
  expect(evidence.map(({ says }) => says)).toContain(`the wait for ${service} was logged 5 times`);
  expect(timeline.find(({ kind }) => kind === "service-wait").count).toBe(5);
});

test("a capture keeps the line that says whose pid a lead has", async () => {
  const registered = logs(
    -50,
    "I",
    "HidlServiceManagement",
    "Registered vendor.acme.hardware.fanctl@1.0::IFanctl/default",
  );
  const { anr, log } = anrFiles([registered, logs(-4, "E", "ZQ", "no response")]);
  const folder = folderWith({ "in/anr": anr, "in/log": log });
  hangdog(["capture", join(folder, "in"), "-o", join(folder, "out")]);
  const [incident] = JSON.parse(hangdog([join(folder, "out/input"), "--format", "json"]).stdout).incidents;
  expect(leadsOf(incident).map(({ text }) => text)).toEqual([expect.stringContaining("no response")]);
});

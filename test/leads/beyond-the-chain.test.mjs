// What lies beyond the last stack is found, and only a strong lead reaches the summary. All inputs are constructed.
import { describe, expect, test } from "vitest";
import { readLog } from "../../src/commands/log.ts";
import { incidentOf, inputsOf } from "../support/analysis.mjs";
import { APP, anrLog } from "../support/apps.mjs";
import { calls } from "../support/dumps.mjs";
import { anrFiles, byMain, FAN_STALL, filler, logs, STUCK_IN_FAN } from "../support/leads.mjs";
import { leadTexts } from "../support/leads-found.mjs";
import { killRecords, logText } from "../support/logs.mjs";

const LEAD = "A lead, not proof";
const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const kernel = (lines) => lines.map((line) => `[  900.000000] ${line}\n`).join("");
const blocked = (name, pid, frames) => [
  `task:${name} state:D stack:    0 pid: ${pid} ppid: 1 flags:0x00000008`,
  "Call trace:",
  ...["schedule+0x10/0x20", ...frames].map((frame) => ` ${frame}`),
];
const killed = (records) => ({ log: logText([...records, ...killRecords(70, STUCK_IN_FAN)]) });

describe("a peer with no dump is tied to its lines by its pid", () => {
  const STALL = logs(-4, "E", "ZQ", "xfer timed out", 700);

  test.each([
    ["init", (hal) => logs(-900, "I", "init", `... started service 'vendor.${hal}-hal' has pid 700`, 1)],
    ["HIDL", (hal) => logs(-900, "I", "HidlServiceManagement", `Registered vendor.acme.${hal}@1.0::IMain/default`)],
    [
      "servicemanager",
      (hal) => logs(-900, "I", "servicemanager", `Caller(pid=700,uid=1000,sid=u:r:hal_${hal}_acme:s0) Found it`, 300),
    ],
    ["a tombstone", (hal) => logs(-1, "F", "DEBUG", `pid: 700, tid: 700, name: x  >>> /bin/vendor.${hal} <<<`, 9000)],
  ])("as %s gives it, and another HAL is not", async (_, naming) => {
    const withHal = (hal) => leadTexts(anrFiles([naming(hal), STALL].sort((a, b) => a.at - b.at)));
    expect([await withHal("fanctl"), await withHal("kettle")]).toEqual([["xfer timed out"], []]);
  });

  test("as the activity manager gives it", async () => {
    const start = logs(-900, "I", "ActivityManager", "Start proc 700:com.android.bluetooth/1002 for service", 1200);
    const stack = calls("android.bluetooth.IBluetooth", "getState");
    expect(await leadTexts(anrFiles([start, STALL], stack))).toEqual(["xfer timed out"]);
  });

  test("but not once an app has that pid", async () => {
    const records = [
      logs(-900, "I", "init", "... started service 'vendor.fanctl-hal' has pid 700", 1),
      logs(-50, "I", "ActivityManager", "Start proc 700:org.demo.notes/u0a7 for service", 1200),
    ];
    expect(await leadTexts(anrFiles([...records, STALL]))).toEqual([]);
  });

  test("through a loop of crashes", async () => {
    const crash = (at, pid) => [
      logs(at, "F", "libc", `Fatal signal 11 (SIGSEGV), code 1 in tid ${pid} (hal), pid ${pid} (hal)`, pid),
      logs(at + 0.2, "F", "DEBUG", `pid: ${pid}, tid: ${pid}, name: hal  >>> /bin/vendor.fanctl-service <<<`, 9000),
    ];
    const { summary } = await incidentOf(killed(times(3, (n) => crash(5 + 5 * n, 700 + n)).flat()));
    expect(summary).toMatch(/65 s before the kill, .*vendor.fanctl-service crashed with .*, and then 2 more times\.$/);
  });
});

describe("a driver beyond the chain", () => {
  test("is searched if the peer rests on it, in the kernel's lines alone", async () => {
    const files = anrFiles([logs(-4, "E", "MmcTool", "probe timed out")], calls("android.os.IVold", "monitor"));
    const leads = await leadTexts({ ...files, dmesg: kernel(["ufshcd: command timed out"]) });
    expect(leads).toEqual(["command timed out"]);
  });

  test("is searched if a task is blocked in its module", async () => {
    const task = blocked("pump", 810, ["synchronize_irq+0x10/0x20", "set_mode+0x10/0x20 [kettle_core]"]);
    const line = "kettle: valve timed out";
    const withTasks = (lines) => leadTexts({ ...anrFiles([]), dmesg: kernel([line, ...lines]) });
    expect([await withTasks(task), await withTasks([])]).toEqual([["valve timed out"], []]);
  });

  test("is searched if only the kernel shows the victim in it", async () => {
    const dmesg = kernel(["xhci-hcd: host not responding", ...blocked("atlas", APP.pid, ["usb_kill_urb+0x10/0x20"])]);
    const { summary, nextSteps } = await incidentOf({ log: anrLog(), dmesg });
    expect(summary).toMatch(/kernel logged "xhci-hcd: host not responding"/);
    expect(nextSteps).toEqual([expect.stringMatching(/^Start with the stall that the kernel logged about USB/)]);
  });

  test("has its grave lines in the log view, though no clock places them", async () => {
    const dmesg = kernel(["kettle: valve timed out", "kettle: valve is open", ...times(400, () => "healthd: l=70")]);
    const { view } = await readLog(inputsOf({ ...anrFiles([]), dmesg }), {});
    expect(view.lines.filter(({ tag }) => tag === "kernel").map(({ message }) => message)).toEqual([
      "kettle: valve timed out",
    ]);
  });
});

test.each([
  ["content provider", true],
  ["service", false],
])("main waits for a provider, and a process started for a %s crashes: a lead is %s", async (purpose, isLead) => {
  const crash = ["FATAL EXCEPTION: main", "Process: org.demo.keys, PID: 2300", "java.lang.IllegalStateException: old"];
  const records = [
    logs(-6, "I", "ActivityManager", `Start proc 2300:org.demo.keys/u0a7 for ${purpose} {org.demo.keys/.K}`, 1200),
    ...crash.map((line) => logs(-5, "E", "AndroidRuntime", line, 2300)),
  ];
  const stack = ["java.lang.Object.wait", "android.app.ActivityThread.acquireProvider"];
  const { nextSteps } = await incidentOf(anrFiles(records, stack));
  expect(nextSteps[0].startsWith("Start with the crash of org.demo.keys")).toBe(isLead);
  expect(nextSteps.join().includes("Read the log")).toBe(!isLead);
});

describe("the summary", () => {
  const errors = (tag, from, to) => times(to - from + 1, (at) => logs(from + at, "E", tag, "xfer failed"));
  const outcomeOf = async (records) => {
    const { summary, evidence } = await incidentOf(anrFiles([...filler(60, -60, 0), ...records]));
    return summary.includes(LEAD) ? "told" : evidence.some(({ says }) => says.startsWith("a lead")) ? "quoted" : "none";
  };

  test.each([
    ["an unknown burst from the onset", errors("ZQ", -6, 1), "told"],
    ["an unknown burst from before it", errors("ZQ", -12, 1), "quoted"],
    ["a burst of another subsystem", errors("WifiHal", -6, 1), "none"],
    ["a failure that keeps coming", errors("AcmeFanctl", -6, -2), "told"],
    ["failures all at once", times(4, () => logs(-6, "E", "AcmeFanctl", "xfer failed")), "quoted"],
    ["a stall that ended well before", [{ ...FAN_STALL, at: -28 }], "quoted"],
  ])("on %s", async (_, records, expected) => {
    expect(await outcomeOf(records)).toBe(expected);
  });

  test("tells the earliest trouble first, and that of one more process", async () => {
    const { summary } = await incidentOf(anrFiles([logs(-1, "F", "FanctlDaemon", "call is overdue", 710), FAN_STALL]));
    expect(summary).toMatch(/not proof: 6 s before .* AcmeFanctlHal logged .* Another: 1 s before .* FanctlDaemon/);
  });

  test.each([
    [-5, true],
    [-12, false],
  ])("tells the last word of a victim with no stack, at second %d: %s", async (at, isTold) => {
    const reason = "Input dispatching timed out (Application does not have a focused window)";
    const { summary } = await incidentOf({ log: anrLog([byMain(at, "W", "Gate", "holding the splash")], { reason }) });
    expect(summary.includes('main last logged "holding the splash"')).toBe(isTold);
  });
});

test("a strong lead replaces the advice to find out why, and a burst does not", async () => {
  const openingsOf = async (records) =>
    (await incidentOf(killed(records))).nextSteps.flatMap((step) => /^(?:Find why|Start with)/.exec(step) ?? []);
  const burst = times(13, (n) => logs(8 + 5 * n, "E", "ZQ", "xfer failed"));
  expect(await openingsOf([])).toEqual(["Find why"]);
  expect(await openingsOf([{ ...FAN_STALL, at: 8 }])).toEqual(["Start with"]);
  expect(await openingsOf([...filler(60, -60, 0), ...burst])).toEqual(["Start with", "Find why"]);
});

test("the failure just before a stall is quoted with it", async () => {
  const records = [logs(-7, "E", "AcmeFanctlHal", "bus write failed"), FAN_STALL];
  expect(await leadTexts(anrFiles(records))).toEqual([expect.stringContaining("no response"), "bus write failed"]);
});

// What a few pasted lines still show. All of it is constructed.
import { expect, test } from "vitest";
import { headline } from "../../src/render/phrases.ts";
import { incidentOf, reportOf } from "../support/analysis.mjs";
import { javaDump, MESSAGE, watched } from "../support/dumps.mjs";
import { logText, record, watchdogKill } from "../support/logs.mjs";

const SUBJECT = "Blocked in handler on ui thread (android.ui)";

test.each([
  [8800, "killed"],
  [1200, "unknown"],
])("a boot step of pid %i after OVERDUE makes the outcome %s", async (pid, outcome) => {
  const log = logText([
    record(0, "watchdog", SUBJECT),
    record(20, "boot_progress_pms_ready", "5123", { pid, tid: pid }),
  ]);
  expect(await incidentOf({ log })).toMatchObject({ outcome });
});

test("a subject in lower case keeps all its checkers", async () => {
  const log = `w/watchdog( 1200): *** watchdog killing system process: ${SUBJECT.toLowerCase()}, blocked in handler on main thread (main)\n`;
  expect((await incidentOf({ log })).subject).toBe(`${SUBJECT}, Blocked in handler on main thread (main)`);
});

test("a line break after ANR is found deep in a log", async () => {
  const chatter = Array.from({ length: 260 }, () => record(0, "Wifi", "scan done"));
  const log = `${logText([chatter, record(1, "Reporter", "upload: ANR")])}in a.b (a.b/.Edit)\n${logText(chatter)}`;
  expect(await incidentOf({ log })).toMatchObject({ kind: "anr", process: { name: "a.b" } });
});

test.each([
  "executing service a.notes/.Sync",
  "Broadcast of Intent { act=a.b.RING dat=content://a.files/x cmp=a.notes/.Bell }",
  "Input dispatching timed out (3b10c7e a.notes/a.notes.Edit (server) is not responding)",
])("the app is named from the reason %s", async (reason) => {
  expect(headline(await incidentOf({ note: `Reason: ${reason}\n` }))).toMatch(/^ANR in a\.notes/);
});

test.each([
  [SUBJECT, true],
  [`${SUBJECT} for 61s`, false],
])("of a lone dump under %s, it is %s that it may be an early one", async (subject, isInDoubt) => {
  const dump = javaDump({}, [watched("android.ui", ["a.Ledger.flush", ...MESSAGE])]).replace(/^Build f.*\n/m, "");
  const { replay } = await incidentOf({ dump: `Subject: ${subject}\n\n${dump}` });
  expect(replay.reasons.some((reason) => reason.includes("may be an early dump"))).toBe(isInDoubt);
});

test("a vendor's interface is served by its HAL", async () => {
  const call = [
    "!android.os.BinderProxy.transactNative",
    "vendor.acme.hardware.oven.IOven$Stub$Proxy.heat",
    ...MESSAGE,
  ];
  const { summary, missing } = await incidentOf({ log: watchdogKill({ blocked: [watched("android.io", call)] }).log });
  expect(summary).toContain("the vendor HAL that serves vendor.acme.hardware.oven from");
  expect(missing).toContainEqual(expect.stringContaining("lshal"));
});

test("a stack in a line of JSON is read below someone's words", async () => {
  const stack = ["a.ANRException", "\tat java.lang.Thread.sleep(Native Method)", "\tat a.b.Oven.heat(Oven.java:1)"];
  const event = JSON.stringify({
    message: "ANR",
    stack: [...stack, "\tat android.app.ActivityThread.main(A.java:1)"].join("\n"),
  });
  expect(await incidentOf({ ticket: `the alert fired\n\n${event}\n` })).toMatchObject({ cause: "blocking-wait" });
});

test("kernel stacks under a loop's headings show a checker that has no other", async () => {
  const stacks = [
    ["== /proc/1200/task/1230 android.fg", "[<0>] do_epoll_wait+0x3a4/0x4d0"],
    ["== /proc/1200/task/1240 android.ui", "[<0>] io_schedule+0x1c/0x40", "[<0>] oven_sync+0xc4/0x8a0"],
  ];
  const log = logText([record(70, "Watchdog", `*** WATCHDOG KILLING SYSTEM PROCESS: ${SUBJECT}`)]);
  const { incidents, warnings } = await reportOf({ log, out: `${stacks.flat().join("\n")}\n` });
  expect([incidents[0].summary, warnings]).toEqual([
    expect.stringMatching(/android\.ui: it is blocked in oven_sync/),
    [],
  ]);
});

test("the input thread that a probe waits for may be shown only by the kernel", async () => {
  const probe = [
    "!com.android.server.input.InputManagerService.nativeMonitor",
    "com.android.server.input.InputManagerService.monitor",
  ];
  const { log } = watchdogKill({ blocked: [watched("android.fg", [...probe, ...MESSAGE])] });
  const dmesg = [
    "task:InputReader state:D stack: 0 pid: 9012 ppid: 402 flags:0x08",
    "Call trace:",
    " schedule+0x70/0x100",
    " pad_wait_ready+0x48/0x90 [pad]",
  ];
  const { summary } = await incidentOf({ log, dmesg: dmesg.map((line) => `[ 8841.102331] ${line}\n`).join("") });
  expect(summary).toContain("Only the kernel shows InputReader: it is blocked in pad_wait_ready");
});

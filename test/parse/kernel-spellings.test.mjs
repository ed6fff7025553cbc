import { expect, test } from "vitest";
import { captureOf } from "../support/analysis.mjs";
import { bugreport, logText, record } from "../support/logs.mjs";

const TASK = "task:ovend           state:D stack:0     pid:744   tgid:740   ppid:1      flags:0x00000008";
const FRAMES = ["Call trace:", " schedule+0x70/0x90", " oven_wait+0x1a8/0x2f0 [oven]"];

async function tasksIn(lines) {
  const { kernelTasks } = await captureOf({ dmesg: lines.join("\n") });
  return kernelTasks.map((task) => ({ ...task, frames: task.frames.map(({ symbol }) => symbol) }));
}

test.each([
  ["<6>[  812.500104][ T1205] ", "uptime"],
  ["[  812.500104]  [3:       watchdog: 1205] ", "uptime"],
  ["[  812.500104] .(2)[1205:watchdog]", "uptime"],
  ["[  812.500104@2] ", "uptime"],
  ["6,4410,812500104,-,caller=T1205;", "uptime"],
  ["[Fri Mar 14 09:27:08 2025] ", "local"],
  ["2025-03-14T09:27:08,500104+01:00 ", "local"],
  ["Mar 14 09:27:08 heron kernel: ", "yearless"],
  ["(CPU:3-pid:1205:watchdog) ", undefined],
  ["<6>", undefined],
])("a task under %j", async (prefix, clock) => {
  const [task] = await tasksIn([TASK, ...FRAMES].map((line) => prefix + line));
  expect(task).toMatchObject({ name: "ovend", sysTid: 744, tgid: 740, ppid: 1, frames: ["schedule", "oven_wait"] });
  expect(task.time?.clock).toBe(clock);
});

test("logcat -b kernel, which leaves the caller in the tag or the message", async () => {
  const kernel = (tag, message) => record(0, tag, message, { pid: 0, tid: 0 });
  const log = logText([
    kernel("[ T1205] task", TASK.slice(5)),
    ...FRAMES.map((line) => kernel("", `[ T1205] ${line}`)),
  ]);
  expect(await tasksIn([log])).toMatchObject([{ name: "ovend", frames: ["schedule", "oven_wait"] }]);
});

test.each(["D    0   744      1", "D10768   744      1", "D c0a1b2c3     0   744      1"])(
  "the older task line %j",
  async (columns) => {
    expect(await tasksIn([`ovend           ${columns} 0x00000008`, ...FRAMES])).toMatchObject([
      { name: "ovend", state: "D", sysTid: 744, ppid: 1, tgid: null },
    ]);
  },
);

test("32-bit ARM's frames, and x86's among its guesses", async () => {
  const guesses = Array.from({ length: 9 }, () => " ? wake_up+0x12/0x40");
  for (const frames of [
    ["[<c01>] (schedule) from [<c02>] (oven_wait+0x50/0xa8)", "[<c02>] (oven_wait) from [<c03>] (vfs_read+0x5/0xa8)"],
    [" schedule from oven_wait+0x50/0xa8", " oven_wait from vfs_read+0x50/0xa8"],
    [" <TASK>", FRAMES[1], ...guesses, FRAMES[2], " </TASK>"],
  ])
    expect(await tasksIn([TASK, ...frames])).toMatchObject([{ frames: ["schedule", "oven_wait"] }]);
});

test("a hung task has the ids of its task line, and knows when its log ends", async () => {
  const lines = ["INFO: task ovend:744 blocked for more than 120 seconds.", TASK, ...FRAMES].map(
    (line) => `[ 240.0] ${line}`,
  );
  expect(await tasksIn([...lines, "[ 900.0] wlan: up"])).toMatchObject([
    { isHung: true, tgid: 740, logEnd: { ms: 900_000 } },
  ]);
});

test("the kernel's copy of a kill line is no second kill, and the last boot's lines are marked", async () => {
  const { events } = await captureOf({
    report: bugreport({
      "KERNEL LOG (dmesg)": "[ 9.0] !@*** WATCHDOG KILLING SYSTEM PROCESS: null\n[ 9.5] lowmemorykiller: Killing 'a'",
      "LAST KMSG": "[ 70.0] lowmemorykiller: Killing 'b'",
      "LAST LOGCAT": logText([record(0, "Watchdog", "WAITED_HALF")]),
      "SYSTEM LOG": logText([record(90, "Watchdog", "*** WATCHDOG KILLING SYSTEM PROCESS: null", { pid: 1300 })]),
    }),
  });
  expect(events.map(({ kind, previousBoot }) => [kind, previousBoot]).sort()).toEqual([
    ["early-dump", true],
    ["kill", undefined],
    ["low-memory", undefined],
  ]);
});

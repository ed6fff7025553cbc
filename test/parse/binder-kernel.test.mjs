import { expect, test } from "vitest";
import { captureOf, reportOf } from "../support/analysis.mjs";
import { bugreport, logText, record } from "../support/logs.mjs";

test.each([
  ["3.10", "12: d86ab5e0 from 8:9 to 20:21 code 1b flags 10 pri 0 r1 node 3 size 100:0 data df5000e0", 21, null],
  [
    "6.12",
    "12: 0000000000000000 from 8:9 to 20:21 code 1b flags 10 pri 0:120 r1 elapsed 900ms node 3 size 1:0 offset 1b0",
    21,
    900,
  ],
  ["Rust", "12: from 8:9 to 20 code 1b flags 10 elapsed 900ms node 3 size 1:0", null, 900],
])("a transaction of the %s driver", async (_, line, toTid, elapsedMs) => {
  const { binderStates } = await captureOf({
    state: `binder state:\nproc 8\ncontext hwbinder\n  thread 9: l 10\n    outgoing transaction ${line}\n  node 3: u00 c00 hs 1\n`,
  });
  const transaction = { id: 12, fromPid: 8, fromTid: 9, toPid: 20, toTid, code: 27, oneway: false, elapsedMs, line: 5 };
  expect(binderStates[0].processes).toMatchObject([
    { pid: 8, context: "hwbinder", threads: [{ looper: 16, calls: [{ direction: "outgoing", transaction }] }] },
  ]);
});

test("a damaged transaction is reported, and the next is read", async () => {
  const state =
    "proc 8\n  thread 9: l 10\n    outgoing transaction 12: 00 from 8:\n  thread 10: l 10\n    outgoing transaction 13: 00 from 8:10 to 2:3 code 1 flags 11\n";
  expect(await reportOf({ state })).toMatchObject({ parsed: { binderTransactions: 1 }, warnings: [{ line: 3 }] });
});

test("binder stats and the transaction logs", async () => {
  const { binderStates } = await captureOf({
    failed:
      "57: async from 150:150 to 20:0 context binder node 2 handle 1 size 104:8 ret 29201/-1 l=3228\n58: call  from 151:185 to 109:0 node 1 handle 0 size 88:0\n",
    stats: "binder stats:\nproc 20\ncontext binder\n  threads: 40\n  requested threads: 0+31/31\n  ready threads 0\n",
  });
  expect(binderStates).toMatchObject([
    { log: [{ fromPid: 150, toPid: 20, failed: true }, { failed: false }] },
    { processes: [{ pool: { started: 31, max: 31, ready: 0 } }] },
  ]);
});

test.each([
  [
    "4.4",
    "<6>[ 91.5] -(2)[1205:watchdog]Binder:12 3    D ffffffc000085e2c     0  1311    396 0x00000008",
    "<6>[ 91.5] [<ffffffc0000>] io_schedule+0x28/0x220",
  ],
  [
    "4.14",
    "[   91.500000] Binder:12 3     D    0  1311    396 0x00000008",
    "[   91.5] [<c0a>] (io_schedule) from [<c0b>] (x+0x1/0x2)",
  ],
  [
    "5.10",
    "[91.5][ T1205] task:Binder:12 3     state:D stack:    0 pid: 1311 ppid:   396 flags:0x04000008",
    "[91.5][ T1205]  io_schedule.llvm.12+0x28/0x220 [mod]",
  ],
  [
    "6.12",
    "task:Binder:12 3     state:D stack:0     pid:1311  tgid:1200  ppid:396    flags:0x04000008",
    " io_schedule+0x28/0x220",
  ],
  [
    "a hung task",
    "[ 91.5] INFO: task Binder:12 3:1311 blocked for more than 120 seconds.",
    "[ 91.5]  io_schedule+0x28/0x220",
  ],
])("a kernel task of %s", async (_, task, frame) => {
  const { kernelTasks } = await captureOf({
    kernel: `${task}\n[ 91.5] Call trace:\n${frame}\n[ 91.6] NMI backtrace for cpu 1\n[ 91.6]  cpu_idle+0x1/0x2\n`,
  });
  expect(kernelTasks).toMatchObject([
    { name: "Binder:12 3", sysTid: 1311, state: "D", frames: [{ symbol: "io_schedule" }] },
  ]);
});

test("a kernel task in logcat's form", async () => {
  const kernel = { pid: 0, tid: 0 };
  const log = logText([
    record(0, "task", "android.io      state:D stack:0     pid:1311  ppid:396    flags:0x04000008", kernel),
    record(1, "", "io_schedule+0x28/0x220", kernel),
  ]);
  const { kernelTasks } = await captureOf({ report: bugreport({ "KERNEL LOG (logcat -b kernel)": log }) });
  expect(kernelTasks).toMatchObject([{ name: "android.io", frames: [{ symbol: "io_schedule" }] }]);
});

test("a hung task alone is a warning, not an incident", async () => {
  const report = await reportOf({
    dmesg: "[ 9.5] INFO: task jbd2/sda-8:311 blocked for more than 120 seconds.\n[ 9.5]  bit_wait_io+0x1/0x2\n",
  });
  expect(report).toMatchObject({
    incidents: [],
    warnings: [{ message: expect.stringContaining("jbd2/sda-8 as hung in bit_wait_io") }],
  });
});

test("a binder file whose longest lines have one length was not wrapped", async () => {
  const call = (tid) =>
    `  thread ${tid}: l 10 need_return 0 tr 0\n    outgoing transaction ${tid}: 0000000000000000 from 3100:${tid} to 500:501 code c flags 10 pri 0 r1\n    transaction complete\n`;
  const { warnings } = await captureOf({
    state: `proc 3100\ncontext binder\n${[3101, 3102, 3103].map(call).join("")}`,
  });
  expect(warnings).toEqual([]);
});

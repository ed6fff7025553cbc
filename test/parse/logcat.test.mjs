import { describe, expect, test } from "vitest";
import { captureOf, incidentOf, incidentsOf, reportOf } from "../support/analysis.mjs";
import { logOfPrecursors } from "../support/bulk.mjs";
import { anrRecords, LOG_FORMATS, logText, record } from "../support/logs.mjs";
import { deadlock } from "../support/stories.mjs";

const { records, final } = deadlock();
const chatter = Array.from({ length: 30 }, (_, at) =>
  record(at * 3, "Wifi: Scan", `found ${at} networks: done`, { pid: 77 + at, tid: 90 }),
);

describe.each([...Object.keys(LOG_FORMATS), "studio json"])("-v %s", (format) => {
  test("a kill and its stacks join the traces", async () => {
    const report = await reportOf({ log: logText([records, chatter], format), final });
    expect(report.incidents).toMatchObject([
      { kind: "watchdog", outcome: "killed", cause: "monitor-deadlock", process: { pid: 1200 } },
    ]);
    expect(report.parsed.logRecords).toBe(records.length + (format === "raw" ? 0 : chatter.length));
  });

  test("a kill alone has its stacks", async () => {
    expect((await incidentOf({ log: logText(records, format) })).chain[0].stack[1]).toMatch(
      /^- waiting to lock <0x0a11ce01>/,
    );
  });

  test("an ANR's event and report are one incident with its load", async () => {
    const anr = anrRecords(5, {
      name: "com.example.notes",
      pid: 4100,
      load: { processes: [[91, 77, "kworker/u16:2"]], pressure: { io: [40, 30] } },
    });
    expect(await incidentOf({ log: logText([anr, chatter], format) })).toMatchObject({
      process: { pid: 4100, name: "com.example.notes" },
      subject: "Input dispatching timed out",
      load: {
        average: 3.1,
        totalPercent: 12,
        processes: [{ name: "kworker/u16:2", percent: 91 }],
        pressure: [{ avg10: 40 }, { avg10: 30 }],
      },
    });
  });
});

test("long and Android Studio print a message's further lines without a prefix", async () => {
  const lines = ["ANR in com.example.notes", "PID: 4100", "Reason: executing service a/.B"];
  for (const [format, separator] of [
    ["long", "\n"],
    ["new studio", `\n${" ".repeat(100)}`],
    ["studio json", "\n"],
  ]) {
    const log = logText([record(0, "ActivityManager", lines.join(separator), { level: "E" })], format);
    expect(await incidentOf({ log })).toMatchObject({ process: { pid: 4100 }, subject: "executing service a/.B" });
  }
});

test.each([
  ["[0,4100,com.a,952745540,Broadcast of Intent { act=x, flg=[1] }]", "Broadcast of Intent { act=x, flg=[1] }"],
  ["[4100,com.a,48708,keyDispatchingTimedOut]", "keyDispatchingTimedOut"],
  ["[User=0,pid=4100,Package Name=com.a,Flags=-1,reason=slow]", "slow"],
])("am_anr %s", async (payload, subject) => {
  expect(await incidentOf({ log: logText([record(0, "am_anr", payload)]) })).toMatchObject({
    process: { pid: 4100, name: "com.a" },
    subject,
  });
});

test("Samsung's prefix on the kill line", async () => {
  expect(
    (
      await incidentOf({
        log: logText(records)
          .replace("*** WATCHDOG", "!@*** WATCHDOG")
          .replace(/.*Exit zygote.*/, ""),
      })
    ).outcome,
  ).toBe("killed");
});

test("heartbeats and other uses of the word are not incidents", async () => {
  const log = logText([
    record(0, "Watchdog", "!@Sync: 17 heap: 44 / 68 FD: 712"),
    record(1, "Watchdog", "SWT Watchdog after wait current time:410220"),
    record(2, "Watchdog", "Rebooting system because: Received ACTION_REBOOT broadcast"),
    record(3, "watchdog", "kick ok"),
    record(4, "incidentd", "section system_server_watchdog is empty"),
    record(5, "Tracker", "no ANR in com.example.notes so far"),
  ]);
  expect(await incidentsOf({ log })).toEqual([]);
});

test("lines that match no rule are not kept, and plentiful ones only near a hang", async () => {
  expect((await captureOf({ log: logText(chatter) })).events).toEqual([]);
  const { events, warnings } = await captureOf({ log: logOfPrecursors(60_000) });
  expect(events.length).toBeLessThan(15_000);
  expect(warnings[0].message).toContain("were not kept");
});

test("the plentiful lines before a hang are kept, however many follow it", async () => {
  const slow = (at, ms) => record(at, "Looper", `Slow dispatch took ${ms}ms android.fg h=a.B c=null m=0`);
  const later = Array.from({ length: 4500 }, (_, index) => slow(100 + index / 100, 300));
  const { events } = await captureOf({ log: logText([slow(1, 7777), records, later]) });
  expect(events.filter(({ durationMs }) => durationMs === 7777)).toHaveLength(1);
});

test("a block takes no line that another process wrote under the same tag", async () => {
  const log = logText([
    record(0, "ActivityManager", "ANR in com.example.notes"),
    record(0.1, "ActivityManager", "PID: 77", { pid: 3300 }),
    record(0.2, "ActivityManager", "PID: 4100"),
  ]);
  expect((await incidentOf({ log })).process.pid).toBe(4100);
});

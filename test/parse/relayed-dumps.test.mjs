// Thread dumps that a program wrote to the log, where it is only skimmed. All of it is constructed.
import { describe, expect, test } from "vitest";
import { incidentOf, reportOf } from "../support/analysis.mjs";
import { logText, record } from "../support/logs.mjs";

const THREADS = [
  '"main" prio=5 tid=1 Blocked',
  "  at a.b.Oven.heat(Oven.java:5)",
  "  - waiting to lock <0x0a000001> (a a.b.Oven) held by thread 9",
  "  at a.b.Tray.load(Tray.java:7)",
  "  - locked <0x0a000002> (a a.b.Tray)",
  "",
  '"baker" prio=5 tid=9 Blocked',
  "  at a.b.Tray.take(Tray.java:9)",
  "  - waiting to lock <0x0a000002> (a a.b.Tray) held by thread 1",
  "  at a.b.Oven.open(Oven.java:11)",
  "  - locked <0x0a000001> (a a.b.Oven)",
];
const HEAD = ["----- pid 4100 at 2025-03-14 09:20:00 -----", "Cmd line: a.b"];
const DUMP = [...HEAD, "DALVIK THREADS (2):", ...THREADS, "", "----- end 4100 -----"];
const EXCEPTION = [
  "java.lang.IllegalStateException: cold",
  "at a.b.Fan.spin(Fan.java:3)",
  "at a.b.Fan.run(Fan.java:2)",
];

const other = (message) => record(10, "Wifi", message, { pid: 77, tid: 77 });
const chatter = Array.from({ length: 260 }, () => other("scan done"));

function relayed(lines, { label = "", tag = "Reporter", level = "W", format } = {}) {
  const own = (line, index) => record(10, tag, label.replace("#", index) + line, { pid: 3100, tid: 3100, level });
  const mixed = lines.flatMap((line, index) => [own(line, index), other("at a.b.Radio.scan(Radio.java:1)")]);
  return { log: logText([chatter, mixed, chatter], format) };
}

describe.each(["threadtime", "time"])("deep in a %s log", (format) => {
  test.each(["", "[trace] ", "part #: "])("a dump behind '%s' is read", async (label) => {
    const { incidents, warnings } = await reportOf(relayed([...DUMP, ...EXCEPTION], { label, format }));
    expect([incidents, warnings]).toMatchObject([[{ cause: "monitor-deadlock", process: { name: "a.b" } }], []]);
    expect(JSON.stringify(incidents)).not.toMatch(/Radio|Fan/);
  });
});

test("threads with no process header are read", async () => {
  expect(await incidentOf(relayed(THREADS, { label: "[trace] " }))).toMatchObject({ cause: "monitor-deadlock" });
});

test("a lock wait that lost its thread is reported", async () => {
  const { warnings } = await reportOf(relayed(THREADS.slice(1, 4), { label: "[trace] " }));
  expect(warnings).toMatchObject([{ kind: "unread-hang" }]);
});

test.each([
  ["an aborting runtime's threads", THREADS, { label: "runtime.cc:669] ", level: "E" }],
  ["a tombstone's abort message", THREADS, { label: "  | ", tag: "DEBUG", level: "F" }],
  ["a thread that logs itself", ['"worker" prio=5 tid=7 Runnable', THREADS[1], THREADS[3]], {}],
  [
    "a crash handler's native dump",
    [...HEAD, '"a.b" sysTid=4100', "#00 pc 0001f2a4 /system/lib/libc.so (abort+4)"],
    {},
  ],
  ["an exception", EXCEPTION, { label: "[trace] " }],
])("%s make no hang and no warning", async (_, lines, how) => {
  expect(await reportOf(relayed(lines, how))).toMatchObject({ incidents: [], warnings: [] });
});

import { describe, expect, test } from "vitest";
import { captureOf, incidentOf, incidentsOf, reportOf, threadsIn } from "../support/analysis.mjs";
import { randomOf } from "../support/bulk.mjs";
import { AMS, holds, MESSAGE, S, thread, threadText, wants, watched } from "../support/dumps.mjs";
import { anrRecords, killRecords, logText, record } from "../support/logs.mjs";

const KILL = "*** WATCHDOG KILLING SYSTEM PROCESS: ";
const ON_IO = "Blocked in handler on i/o thread (android.io)";
const FRAMES = ["    at a.b.Ledger.flush(Ledger.java:7)", "    - locked <0x0badf00d> (a a.b.Ledger)"];
const BLOCK = [KILL + ON_IO, "android.io annotated stack trace:", ...FRAMES, "*** GOODBYE!"];

const eventsIn = async (...lines) => (await captureOf({ log: lines.flat().join("\n") })).events;
const stacksOf = ({ stacks }) => stacks?.threads.map(({ name, java }) => [name, ...java.map(({ symbol }) => symbol)]);
const logged = (lines) => lines.map((line) => `W Watchdog: ${line}`);

test.each([
  ["W Watchdog: ", {}],
  ["Watchdog: ", {}],
  ["[Watchdog] ", {}],
  ["Watchdog( 1200): ", { pid: 1200 }],
  ["1200  1205 W Watchdog: ", { pid: 1200, tid: 1205 }],
  ["09:27:09.120  1200  1205 W Watchdog: ", { pid: 1200, tid: 1205 }],
  ["03-14 09:27:09.120 W Watchdog: ", { time: { clock: "yearless" }, pid: null }],
  ["03-14 09:27:09.120 1200 W Watchdog: ", { time: { clock: "yearless" }, pid: 1200 }],
  ["03-14 09:27:09.120 Watchdog: ", { time: { clock: "yearless" }, pid: null }],
  ["03-14 09:27:09.120 ", { time: { clock: "yearless" }, pid: null }],
  ["Watchdog      system_server     W  ", {}],
  ["W\t03-14 09:27:09.120\t1200\t1205\tsystem_process\tWatchdog\t", { pid: 1200, tid: 1205 }],
  ["Mar 14 09:27:09 desk container[12]: W Watchdog: ", {}],
  ["03-14 09:27:09.120  1200  1205 W Watchdog:", { tid: 1205 }],
  ["[  214.100200] W/Watchdog( 1200): ", { pid: 1200 }],
  ["2025-03-14 10:00:00.000 03-14 09:27:09.120  1200  1205 W Watchdog: ", { pid: 1200 }],
])("a kill block under %j", async (prefix, fields) => {
  const [kill] = await eventsIn(BLOCK.map((line) => prefix + line));
  expect(kill).toMatchObject({ kind: "kill", detail: ON_IO, ...fields });
  expect(stacksOf(kill)).toEqual([["android.io", "a.b.Ledger.flush"]]);
  expect(kill.stacks.threads[0].locks).toMatchObject([{ action: "locked", address: "0x0badf00d" }]);
});

test("prose that fits a prefix is no log", async () => {
  await expect(captureOf({ notes: "I think: the dog is fine\nWatchdog: a timer\n10:30:00 lunch\n" })).rejects.toThrow(
    "no log",
  );
});

test("a message that prose quotes is read", async () => {
  const events = await eventsIn("then `Waited one second for a.b@1.0::IOven/default` again", `and \`${KILL}${ON_IO}\``);
  expect(events).toMatchObject([
    { kind: "kill", detail: ON_IO },
    { kind: "service-wait", detail: "a.b@1.0::IOven/default" },
  ]);
});

describe("frames with no heading", () => {
  const both = `${KILL}${ON_IO}, Blocked in handler on main thread (main)`;
  const bottom = "at com.android.server.ServiceThread.run(ServiceThread.java:1)";

  test("are the stacks of the subject's threads, in order", async () => {
    const [kill] = await eventsIn(logged([both, FRAMES[0], bottom, "at a.b.Oven.heat(Oven.java:2)"]));
    expect(stacksOf(kill).map((stack) => stack.slice(0, 2))).toEqual([
      ["android.io", "a.b.Ledger.flush"],
      ["main", "a.b.Oven.heat"],
    ]);
  });

  test("are main's if they say so", async () => {
    const [kill] = await eventsIn(
      logged([both, FRAMES[0], "at com.android.server.SystemServer.run(SystemServer.java:1)"]),
    );
    expect(stacksOf(kill).map(([name]) => name)).toEqual(["main"]);
  });

  test("may have lost their prefix right below the kill line, but not after prose", async () => {
    const [line] = logged([KILL + ON_IO]);
    expect(stacksOf((await eventsIn(line, FRAMES))[0])).toEqual([["android.io", "a.b.Ledger.flush"]]);
    expect(stacksOf((await eventsIn(line, "and the holder is", FRAMES))[0])).toBeUndefined();
  });

  test("are not an exception's", async () => {
    const [kill] = await eventsIn(logged([KILL + ON_IO, "java.io.IOException: no", FRAMES[0]]));
    expect(kill.stacks).toBeUndefined();
  });
});

test("a subject folded at any space is whole", async () => {
  const subject = `Blocked in monitor a.b.Oven on monitor thread (watchdog.monitor) for 65s, ${ON_IO} for 65s`;
  for (const { index } of subject.matchAll(/ /g)) {
    const [above, below] = [subject.slice(0, index), `    ${subject.slice(index + 1)}`];
    expect(await eventsIn(`W Watchdog: ${KILL}${above}`, below)).toMatchObject([{ detail: subject }]);
    if (above === "Blocked") continue;
    const { traceSets } = await captureOf({ text: `Subject: ${above}\n${below}\nthanks (again) for looking\n` });
    expect(traceSets[0].subject.value).toBe(subject);
  }
});

describe("a log rotated inside a block", () => {
  const kill = BLOCK.map((line) => record(5, "Watchdog", line, { level: "W" }));
  const cut = (records, at, later = 0) => ({
    logcat: logText(records.slice(at).map((each) => ({ ...each, at: each.at + later }))),
    "logcat.1": logText(records.slice(0, at)),
  });

  test.each([1, 2, 3])("after line %i of a kill is one kill", async (at) => {
    const kills = (await captureOf(cut(kill, at))).events.filter(({ kind }) => kind === "kill");
    expect(kills.map(stacksOf)).toEqual([[["android.io", "a.b.Ledger.flush"]]]);
  });

  test("is two kills if minutes lie between the halves", async () => {
    expect((await captureOf(cut(kill, 1, 600))).events.filter(({ kind }) => kind === "kill")).toHaveLength(2);
  });

  test("keeps an ANR's reason", async () => {
    const report = anrRecords(5, { name: "com.example.notes", pid: 4100, reason: "executing service a/.B" }).slice(1);
    expect(await incidentOf(cut(report, 1))).toMatchObject({
      process: { pid: 4100 },
      subject: "executing service a/.B",
    });
  });
});

test("noise on a serial console costs no line", async () => {
  const random = randomOf(3);
  const noise = Buffer.from(Array.from({ length: 6000 }, () => random(256)));
  const lines = logText(BLOCK.map((line) => record(5, "Watchdog", line))).split(/(?<=\n)/);
  const log = Buffer.concat([
    Buffer.from(lines.slice(0, 2).join("")),
    noise,
    Buffer.from(`\n${lines.slice(2).join("")}`),
  ]);
  expect(stacksOf((await captureOf({ log })).events[0])).toEqual([["android.io", "a.b.Ledger.flush"]]);
  await expect(captureOf({ noise })).rejects.toThrow("binary data");
});

test.each([
  [
    "InputDispatcher",
    "Application is not responding: Window{5e u0 com.example.notes/.Edit}.  It has been 5003.1ms since event, 5002.7ms since wait started.  Reason: slow",
  ],
  ["InputDispatcher", "Window 5e com.example.notes/.Edit (server) is unresponsive: slow"],
  ["WindowManager", "Input event dispatching timed out sending to com.example.notes/.Edit.  Reason: slow"],
  ["WindowManager", "ANR in Window{5e u0 com.example.notes/.Edit}. Reason:slow"],
])("%s tells of an input timeout: %s", async (tag, message) => {
  expect(await eventsIn(logText([record(0, tag, message)]))).toMatchObject([
    { kind: "input-timeout", fields: { package: "com.example.notes", reason: "slow" } },
  ]);
});

test.each([
  "App requested: stuck fence",
  "Process ProcessRecord{1a 4100:com.example.notes/u0a7} failed to complete startup",
  "A foreground service of FOREGROUND_SERVICE_TYPE_SHORT_SERVICE did not stop within a timeout: a/.B",
  "required notification not provided",
])("the reason %j alone is an ANR", async (reason) => {
  expect(await incidentsOf({ text: `Subject: ${reason}\n` })).toMatchObject([{ kind: "anr", subject: reason }]);
});

test("a mail's subject is not", async () => {
  await expect(threadsIn("Subject: Process for reviews\n")).rejects.toThrow("no log");
});

test("a title that repeats the kill line is no second kill, but another subject is", async () => {
  const killsUnder = async (title) => (await eventsIn(title, "", logged(BLOCK))).filter(({ kind }) => kind === "kill");
  expect(await killsUnder(`\`${KILL}${ON_IO}\``)).toHaveLength(1);
  expect(await killsUnder(`${KILL}Blocked in handler on main thread (main)`)).toHaveLength(2);
});

test.each([
  ["ANR in com.example.notes (com.example.notes/.Edit) (Ask Gemini)", { pid: null }],
  [
    "ANR in com.example.notes PID: 4100 Reason: executing service a/.B Load: 1 / 1 / 1",
    { pid: 4100, reason: "executing service a/.B" },
  ],
])("%s", async (message, anr) => {
  expect(await eventsIn(`E ActivityManager: ${message}`)).toMatchObject([
    { anr: { process: "com.example.notes", ...anr } },
  ]);
});

test("a kill line ends the threads pasted above it", async () => {
  const paste = (name, tid) => [`W Watchdog: ${KILL}${ON_IO}`, threadText(thread(name, tid, ["a.B.c"]))];
  const { traceSets } = await captureOf({ text: [...paste("one", 7), ...paste("two", 8)].join("\n") });
  expect(traceSets.flatMap(({ dumps }) => dumps).map(({ threads }) => threads.length)).toEqual([1, 1]);
});

describe("a kill's lock note that is broken before its object", () => {
  const note = "- waiting to lock";
  const whole = logText(killRecords(70, [watched("android.ui", [`${S}.Lamp.set`, wants(AMS), ...MESSAGE])]));

  test("is read whole", async () => {
    const { incidents, warnings } = await reportOf({ log: whole.replace(`${note} `, `${note}\n`) });
    expect([incidents[0].summary, warnings]).toEqual([(await incidentOf({ log: whole })).summary, []]);
  });

  test.each([
    ["its object is lost", whole.replace(/(?<=waiting to lock) .*/, "")],
    ["the paste ends there", whole.replace(/(?<=waiting to lock) .*/s, "\n")],
  ])("is not taken for work where %s", async (_, log) => {
    const { cause, replay } = await incidentOf({ log });
    expect([cause, replay.reasons[0]]).toEqual(["undetermined", expect.stringContaining("busy or blocked")]);
  });
});

test("a kill block that is wrapped inside its frames and notes keeps its chain", async () => {
  const holder = watched("android.io", ["!java.io.FileDescriptor.sync", `${S}.Lamp.save`, holds(AMS), ...MESSAGE]);
  const whole = logText(killRecords(70, [watched("android.ui", [`${S}.Lamp.set`, wants(AMS), ...MESSAGE]), holder]));
  const wrapped = whole.replace("(Native ", "(Native\n").replace(/(locked <\w+> \(a) /, "$1\n");
  const [before, after] = await Promise.all([whole, wrapped].map((log) => incidentOf({ log })));
  expect([after.cause, after.summary]).toEqual(["disk-io", before.summary]);
});

test("a kill block with no start does not rule out that another checker holds the lock", async () => {
  const [, ...rest] = killRecords(70, [watched("android.ui", [`${S}.Lamp.set`, wants(AMS), ...MESSAGE])]);
  expect((await incidentOf({ log: logText(rest) })).summary).toMatch(/lacks its start/);
});

// Which of the Watchdog's lines and dumps are one hang, and which dump is the early one. All input is constructed.
import { describe, expect, test } from "vitest";
import { incidentsOf } from "../support/analysis.mjs";
import { MESSAGE, SLEEP, START, serverDump, thread, watched } from "../support/dumps.mjs";
import { bugreport, killRecords, logText, record, subjectOf } from "../support/logs.mjs";

const STACK = [...SLEEP, "com.android.server.Tides.measure", ...MESSAGE];
const blocked = [watched("android.io", STACK)];
const kindsOf = async (files, options) => (await incidentsOf(files, options)).map(({ kind }) => kind);
const setting = (at, ms, pid) => record(at, "Watchdog", `Watchdog timeout updated to ${ms} millis`, { pid });

function dump(seconds, { at = seconds, head = "", threads = blocked, release = 15 } = {}) {
  return `Subject: ${subjectOf(threads, release, seconds)}\n${head}${serverDump({ at, release }, threads)}`;
}

function earlyDumpListed(earlyAt, at) {
  const stamp = (seconds) => `timestamp_ms: ${START - 3_600_000 + seconds * 1000}`;
  return `--- CriticalEventLog ---\ncapacity: 20\nevents <\n  ${stamp(earlyAt)}\n  half_watchdog <\n  >\n>\n${stamp(at)}\nwindow_ms: 300000\n`;
}

describe("the timeout in force decides what a lone dump is", () => {
  test.each([
    ["nothing stated", 44, {}, "pre-watchdog"],
    ["nothing stated", 60, {}, "watchdog"],
    ["its own log line", 44, { log: logText([setting(-300, 36_000)]) }, "watchdog"],
    ["the restarted process's line", 44, { log: logText([setting(70, 36_000, 5200)]) }, "watchdog"],
    ["a change made after the hang", 44, { log: logText([setting(300, 36_000)]) }, "pre-watchdog"],
    ["the last of two changes", 44, { log: logText([setting(-300, 36_000), setting(-90, 80_000)]) }, "pre-watchdog"],
    ["a saved dumpsys", 44, { dumpsys: "Watchdog:\n  WatchdogTimeoutMillis=36000\n" }, "watchdog"],
    ["a saved getprop", 60, { getprop: "[ro.hw_timeout_multiplier]: [4]\n" }, "pre-watchdog"],
    ["a build.prop", 60, { prop: "ro.hw_timeout_multiplier=4\n" }, "pre-watchdog"],
    ["a multiplier of 0", 15, { prop: "ro.hw_timeout_multiplier=0\n" }, "pre-watchdog"],
    ["a bugreport", 60, { b: bugreport({ "SYSTEM PROPERTIES": "[ro.hw_timeout_multiplier]: [4]" }) }, "pre-watchdog"],
  ])("%s, for %is", async (_, seconds, files, kind) => {
    expect(await kindsOf({ traces: dump(seconds), ...files })).toEqual([kind]);
  });

  test("the options outrank the device", async () => {
    expect(await kindsOf({ traces: dump(44) }, { timeoutMs: 36_000 })).toEqual(["watchdog"]);
    expect(await kindsOf({ traces: dump(60) }, { multiplier: 4 })).toEqual(["pre-watchdog"]);
  });

  test("PackageManager has ten minutes", async () => {
    const threads = [thread("PackageManager", 30, STACK)];
    expect(await kindsOf({ traces: dump(150, { threads }) })).toEqual(["pre-watchdog"]);
    expect(await kindsOf({ traces: dump(605, { threads }) })).toEqual(["watchdog"]);
  });
});

describe("with a timeout that nothing states", () => {
  test("a dump whose subject the kill line repeats is the final one", async () => {
    const log = logText(killRecords(51, blocked, { release: 15, seconds: 44 }));
    const [{ progress }, ...others] = await incidentsOf({ early: dump(9), final: dump(44), log });
    expect([progress, others]).toEqual(["stuck", []]);
  });

  test("a second dump of one probe is the final one, and one of a new probe is another early dump", async () => {
    expect(await kindsOf({ a: dump(9), b: dump(44) })).toEqual(["watchdog"]);
    expect(await kindsOf({ a: dump(15), b: dump(15, { at: 70 }) })).toEqual(["pre-watchdog", "pre-watchdog"]);
  });

  test("a dump that the next one lists as early is the early one", async () => {
    const [incident, ...others] = await incidentsOf({ a: dump(90), b: dump(366, { head: earlyDumpListed(90, 366) }) });
    expect([incident.time, others]).toEqual(["2025-03-14T09:32:06.000", []]);
  });
});

test("dumps on either side of a sleep are one hang if their uptimes say so", async () => {
  const at = (uptime) => `----- dumping pid: 1200 at ${uptime}\n`;
  const early = dump(15, { head: at(815_000) });
  expect(await kindsOf({ early, final: dump(66, { at: 4000, head: at(866_000) }) })).toEqual(["watchdog"]);
  expect(await kindsOf({ early, final: dump(66, { at: 4000, head: at(4_800_000) }) })).toHaveLength(2);
});

test("a process has not outlived an early dump until its timeout has passed", async () => {
  const threads = [thread("PackageManager", 30, STACK)];
  const outcomeAt = async (at) => {
    const log = logText([
      record(150, "Watchdog", "WAITED_UNTIL_PRE_WATCHDOG"),
      record(at, "Wifi", "scan", { tid: 1300 }),
    ]);
    return (await incidentsOf({ early: dump(150, { threads }), log }))[0].outcome;
  };
  expect([await outcomeAt(400), await outcomeAt(900)]).toEqual(["unknown", "not-killed"]);
});

test("a kill line that has lost its time and pid goes with the event line above it, if the subject is the same", async () => {
  const event = logText([record(67, "watchdog", subjectOf(blocked, 13))]);
  const kill = (threads) => logText(killRecords(74, threads), "tag");
  expect(await incidentsOf({ log: event + kill(blocked) })).toMatchObject([
    { outcome: "killed", process: { pid: 1200 } },
  ]);
  expect(await incidentsOf({ log: event + kill([watched("main", STACK)]) })).toHaveLength(2);
});

test("a failed write to sysrq shows that a checker was OVERDUE, and is part of the kill that follows", async () => {
  const failed = (at) => record(at, "Watchdog", "Failed to write to /proc/sysrq-trigger", { level: "W" });
  const early = record(30, "Watchdog", "WAITED_HALF");
  expect(await incidentsOf({ log: logText([failed(73), failed(73.1)]) })).toMatchObject([
    { kind: "watchdog", outcome: "unknown", subject: null, time: "03-14T09:27:13.000" },
  ]);
  const whole = [early, record(67, "watchdog", subjectOf(blocked, 13)), failed(89), killRecords(90, blocked)];
  const [{ outcome, replay }, ...others] = await incidentsOf({ log: logText(whole) });
  expect([outcome, replay.rounds.at(-1).action, others]).toEqual(["killed", "kill", []]);
  expect(await kindsOf({ log: logText([failed(73), failed(4000)]) })).toHaveLength(2);
});

// What became of system_server after its Watchdog spoke. All input is constructed.
import { describe, expect, test } from "vitest";
import { captureIncident } from "../../src/commands/capture/capture.ts";
import { incidentOf, incidentsOf, inputsOf } from "../support/analysis.mjs";
import { folderWith } from "../support/cli.mjs";
import { serverDump, thread } from "../support/dumps.mjs";
import { logText, record, subjectOf } from "../support/logs.mjs";
import { inMessage } from "./histories.mjs";

const EARLY = record(30, "Watchdog", "WAITED_HALF");
const OVERDUE = record(67, "watchdog", subjectOf([inMessage("android.io")], 13));
const outcomeOf = async (...records) => (await incidentOf({ log: logText(records) })).outcome;

test("only its own exit is the kill", async () => {
  const exit = (pid) => record(75, "Zygote", `Exit zygote because system server (${pid}) has terminated`, { pid: 400 });
  expect([await outcomeOf(OVERDUE, exit(1200)), await outcomeOf(OVERDUE, exit(5200))]).toEqual(["killed", "unknown"]);
});

const sigkill = (pid) => record(75, "Process", `Sending signal. PID: ${pid} SIG: 9`);

test.each([
  ["its SIGKILL to itself", sigkill(1200), "killed"],
  ["its SIGKILL to an app", sigkill(4100), "unknown"],
  ["another process's SIGKILL to it", { ...sigkill(1200), pid: 77 }, "unknown"],
  ["GOODBYE", record(75, "Watchdog", "*** GOODBYE!"), "killed"],
  [
    "the next one's first line",
    record(90, "Watchdog", "Watchdog timeout updated to 60000 millis", { pid: 5200 }),
    "killed",
  ],
  ["its own change of the setting", record(70, "Watchdog", "Watchdog timeout updated to 90000 millis"), "unknown"],
])("with no kill line, after %s", async (_, line, outcome) => {
  expect(await outcomeOf(OVERDUE, line)).toBe(outcome);
});

test("the crash-loop breaker ends a kill", async () => {
  const dmesg = "[  812.004000] Fatal reset to escape the system_server crashing loop\n";
  expect((await incidentOf({ log: logText([OVERDUE]), dmesg })).outcome).toBe("killed");
});

test("a system_server that crashed was not killed by its Watchdog", async () => {
  const crash = record(70, "AndroidRuntime", "*** FATAL EXCEPTION IN SYSTEM PROCESS: main", { tid: 1200, level: "E" });
  expect(await outcomeOf(OVERDUE, crash, sigkill(1200))).toBe("unknown");
  expect(await outcomeOf(OVERDUE, { ...crash, at: 100, pid: 5200 }, sigkill(1200))).toBe("killed");
});

test("its crash is quoted, with the innermost cause and nothing of another process's", async () => {
  const lines = [
    ["*** FATAL EXCEPTION IN SYSTEM PROCESS: android.fg"],
    ["java.lang.NullPointerException: an app's", 4100],
    ["java.lang.RuntimeException: no tide table"],
    ["Caused by: java.lang.IllegalStateException: closed"],
    ["Caused by: java.io.IOException: read-only"],
    ["java.lang.Error: a second crash"],
    ["Caused by: java.lang.LinkageError"],
  ];
  const crash = lines.map(([text, pid]) => record(40, "AndroidRuntime", text, { pid, level: "E" }));
  const { summary, evidence, outcome } = await incidentOf({
    log: logText([EARLY, crash, record(900, "Wifi", "scan")]),
  });
  expect([outcome, summary]).toEqual(["unknown", expect.stringContaining("crashed with IOException on android.fg")]);
  expect(evidence.map(({ line }) => line)).toEqual([2, 4, 6]);
});

describe("recovery from an early dump needs evidence", () => {
  const alive = (at) => record(at, "Wifi", "scan", { tid: 1300 });
  const io = inMessage("android.io");

  test("a line alone may be for a ten-minute checker", async () => {
    expect([await outcomeOf(EARLY, alive(200)), await outcomeOf(EARLY, alive(700))]).toEqual(["unknown", "not-killed"]);
  });

  test("the end of the message that spans it says whose it was", async () => {
    const slow = (ms) => record(36, "Looper", `Slow dispatch took ${ms}ms android.ui h=a.H c=null m=2`);
    expect(await outcomeOf(EARLY, slow(44_000), alive(200))).toBe("not-killed");
    expect(await outcomeOf(EARLY, slow(7000), alive(200))).toBe("unknown");
  });

  test("so does its dump", async () => {
    const outcomeWith = async (stuck) =>
      (await incidentOf({ log: logText([EARLY, alive(200)]), early: serverDump({ release: 11, at: 30 }, [stuck]) }))
        .outcome;
    expect(await outcomeWith(io)).toBe("not-killed");
    expect(await outcomeWith(thread("PackageManager", 30, io.stack))).toBe("unknown");
  });

  test("a second early dump shows that every probe returned", async () => {
    const [first] = await incidentsOf({ log: logText([EARLY, { ...EARLY, at: 200 }]) });
    expect(first.outcome).toBe("not-killed");
  });

  test("a later dump does not, if it shows the same wait", async () => {
    const outcomeWith = async (threads) => {
      const later = serverDump({ release: 11, at: 400, byWatchdog: false }, threads);
      const incidents = await incidentsOf({
        log: logText([EARLY]),
        early: serverDump({ release: 11, at: 30 }, [io]),
        later,
      });
      return incidents.find(({ kind }) => kind === "pre-watchdog").outcome;
    };
    expect([await outcomeWith([]), await outcomeWith([io])]).toEqual(["not-killed", "unknown"]);
  });
});

test("an excerpt keeps a folded early subject and the crash", async () => {
  const [first, second] = ["main", "android.ui"].map((name) => subjectOf([inMessage(name)], 15, 15));
  const crash = ["*** FATAL EXCEPTION IN SYSTEM PROCESS: main", "java.io.IOException: read-only"];
  const log = logText([
    record(15, "Watchdog", `**pre_watchdog happen **${first},\n    ${second}`, { level: "E" }),
    crash.map((text) => record(40, "AndroidRuntime", text, { level: "E" })),
  ]);
  expect((await captureIncident(inputsOf({ log }), folderWith(), { force: false })).extent).toBe("threads");
});

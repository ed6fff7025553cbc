import { describe, expect, test } from "vitest";
import { incidentOf, incidentsOf } from "../support/analysis.mjs";
import { javaDump, MESSAGE, S, SLEEP, thread, watched } from "../support/dumps.mjs";
import { anrRecords, dropboxEntry, killRecords, logText, record, watchdogKill } from "../support/logs.mjs";

const APP = { pid: 4100, name: "com.example.notes" };
const blocked = [watched("main", [...SLEEP, `${S}.Slow.step`, ...MESSAGE])];
const amAnr = (at, app = APP) => anrRecords(at, app)[0];

describe("separate hangs stay separate", () => {
  test("two am_anr lines of one process are two ANRs, however close", async () => {
    expect(await incidentsOf({ log: logText([amAnr(0), amAnr(3)]) })).toMatchObject([
      { kind: "anr", time: "03-14T09:26:00.000" },
      { kind: "anr", time: "03-14T09:26:03.000" },
    ]);
  });

  const [first, second] = [killRecords(0, blocked), killRecords(10, blocked)];
  test.each([
    ["in one log", { log: logText([first, second]) }],
    ["in two logs", { a: logText(first), b: logText(second) }],
    ["in a log with no times", { log: logText([first, second], "brief") }],
  ])("two kills of one pid %s are two incidents", async (_, files) => {
    expect((await incidentsOf(files)).map(({ outcome }) => outcome)).toEqual(["killed", "killed"]);
  });
});

describe("a restart with no kill line", () => {
  const {
    records: [earlyDump, overdue],
  } = watchdogKill({ blocked });
  const restart = (at) => record(at, "SystemServer", "Entered the Android system server!", { pid: 5310, tid: 5310 });

  test.each([
    ["soon after OVERDUE proves the kill", [overdue, restart(80)], "killed"],
    ["long after OVERDUE proves nothing", [overdue, restart(400)], "unknown"],
    ["before OVERDUE proves nothing", [restart(50), overdue], "unknown"],
    ["after only an early dump proves nothing", [earlyDump, restart(80)], "unknown"],
  ])("%s", async (_, records, outcome) => {
    expect((await incidentOf({ log: logText(records) })).outcome).toBe(outcome);
  });
});

describe("copies of one dump", () => {
  const main = thread("main", 1, ["a.Editor.save", ...MESSAGE]);
  const whole = javaDump(APP, [main, thread("worker", 2, SLEEP)]);
  const load = { processes: [[380, 7710, "media_indexer"]], total: "99% TOTAL: 95% user + 4% kernel" };
  const entry = dropboxEntry(javaDump(APP, [main]), {
    process: APP.name,
    subject: "Input dispatching timed out",
    load,
  });

  test.each([
    ["first", { a: entry, b: whole }],
    ["last", { a: whole, b: entry }],
  ])("the load of a shorter copy that comes %s survives", async (_, files) => {
    expect(await incidentOf(files)).toMatchObject({
      cause: "cpu-starvation",
      load: { totalPercent: 99, processes: [{ name: "media_indexer" }] },
    });
  });
});

import { describe, expect, test } from "vitest";
import { incidentOf, incidentsOf } from "../support/analysis.mjs";
import {
  FILE_WRITE,
  holds,
  javaDump,
  lock,
  MESSAGE,
  S,
  SLEEP,
  thread,
  threadText,
  wants,
  watched,
} from "../support/dumps.mjs";
import { anrRecords, dropboxEntry, killRecords, logText, record, watchdogKill } from "../support/logs.mjs";

const APP = { pid: 4100, name: "com.example.notes" };
const blocked = [watched("main", [...SLEEP, `${S}.Slow.step`, ...MESSAGE])];
const amAnr = (at, app = APP) => anrRecords(at, app)[0];
const appDump = (options, top = SLEEP, more = {}) =>
  javaDump({ ...APP, ...options }, [thread("main", 1, [...top, "a.Editor.save", ...MESSAGE], more)]);
const declared = (dump) => `Subject: Input dispatching timed out\n${dump}`;
const fieldsOf = async (files, pick) => (await incidentsOf(files)).map(pick);
const causesOf = (files) => fieldsOf(files, ({ cause }) => cause);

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

  test("an ANR does not take the dump of another pid with the same name", async () => {
    const files = { log: logText([amAnr(0)]), traces: declared(appDump({ pid: 4200, at: 1 })) };
    expect(await fieldsOf(files, ({ process }) => process.pid)).toEqual([4100, 4200]);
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

  test.each([
    ["first", (full, cut) => ({ a: full, b: cut })],
    ["last", (full, cut) => ({ a: cut, b: full })],
  ])("the fullest copy, coming %s, gives the threads, and the other the subject", async (_, order) => {
    const waiter = thread("main", 1, ["a.Store.get", wants(lock(0xa), 2), ...MESSAGE]);
    const full = javaDump(APP, [waiter, thread("worker", 2, [...SLEEP, "a.Store.sync", holds(lock(0xa))])]);
    expect(await incidentOf(order(full, declared(javaDump(APP, [waiter]))))).toMatchObject({
      kind: "anr",
      subject: "Input dispatching timed out",
      root: { thread: "worker" },
    });
  });

  test.each([
    [
      "a shorter copy is in the ANR folder",
      { a: whole, "FS/data/anr/anr_2025-03-14-09-26-00-000": javaDump(APP, [main]) },
    ],
    [
      "only the fullest copy is in the ANR folder",
      { a: javaDump(APP, [main]), "FS/data/anr/anr_2025-03-14-09-26-00-000": whole },
    ],
    [
      "a shorter copy is a dropbox entry",
      { a: whole, "data_app_anr@1741940760000.txt": dropboxEntry(javaDump(APP, [main]), { process: APP.name }) },
    ],
  ])("the dump is an ANR's if %s", async (_, files) => {
    expect((await incidentOf(files)).kind).toBe("anr");
  });

  test("two dumps of one second are copies only if their counters agree", async () => {
    const ran = (runMs) => declared(appDump({ release: 11 }, SLEEP, { runMs }));
    expect(await incidentsOf({ a: ran(100), b: ran(100) })).toHaveLength(1);
    expect(await incidentsOf({ a: ran(100), b: ran(400) })).toHaveLength(2);
  });

  test("two pastes with no header are not copies", async () => {
    const paste = (top) => declared(threadText(thread("main", 1, [...top, "a.Editor.save", ...MESSAGE])));
    expect((await causesOf({ a: paste(SLEEP), b: paste(FILE_WRITE) })).toSorted()).toEqual([
      "blocking-wait",
      "disk-io",
    ]);
  });
});

describe.each([
  ["first", (full, cut) => ({ a: logText(full), b: logText(cut) })],
  ["last", (full, cut) => ({ a: logText(cut), b: logText(full) })],
])("of two copies of a log, with the fuller one %s", (_, order) => {
  test("a kill keeps its stacks", async () => {
    const kill = killRecords(0, blocked);
    expect((await incidentOf(order(kill, kill.slice(0, 1)))).cause).toBe("blocking-wait");
  });

  test("an ANR keeps its load", async () => {
    const anr = anrRecords(0, APP);
    expect((await incidentOf(order(anr, anr.slice(0, 4)))).load?.totalPercent).toBe(12);
  });
});

describe.each(["brief", "monotonic"])("a %s log, which shares no clock with the dumps", (format) => {
  const log = logText([amAnr(0, { ...APP, reason: "first" }), amAnr(300, { ...APP, reason: "second" })], format);
  const [sleeping, writing] = [appDump({ at: 1 }), appDump({ at: 301 }, FILE_WRITE)];
  const causeByReason = async (files) => (await fieldsOf(files, ({ subject, cause }) => [subject, cause])).toSorted();

  test("is paired with them in order", async () => {
    expect(await causeByReason({ log, a: writing, b: sleeping })).toEqual([
      ["first", "blocking-wait"],
      ["second", "disk-io"],
    ]);
  });

  test("gives a lone dump to its last hang", async () => {
    expect(await causeByReason({ log, writing })).toEqual([
      ["first", "undetermined"],
      ["second", "disk-io"],
    ]);
  });

  test("leaves the incident the dump's wall time", async () => {
    const files = { a: logText([amAnr(0)], format), b: sleeping };
    expect((await incidentOf(files)).time).toBe("2025-03-14T09:26:01.000");
  });

  test("does not take the dump of another process that had the same pid", async () => {
    const files = { log: logText([amAnr(0)], format), traces: declared(appDump({ name: "com.example.mail" })) };
    expect((await fieldsOf(files, ({ process }) => process.name)).toSorted()).toEqual(["com.example.mail", APP.name]);
  });
});

describe("an ANR report that names no pid", () => {
  const reportAt = (at, format) =>
    logText(
      anrRecords(at - 6, APP).filter(({ tag, message }) => tag !== "am_anr" && !message.startsWith("PID:")),
      format,
    );
  const traces = declared(appDump({ at: 50 }));
  const pidsOf = (files) => fieldsOf(files, ({ process }) => process.pid);

  test.each([47, 55, 100, 160])("at %i s joins the one dump that fits, from 50 s", async (at) => {
    expect(await incidentOf({ log: reportAt(at), traces })).toMatchObject({ process: APP, load: { totalPercent: 12 } });
  });

  test("joins it from a log with no times, too", async () => {
    expect(await pidsOf({ log: reportAt(55, "brief"), traces })).toEqual([4100]);
  });

  test("stays apart from a dump that is well after it or long before it", async () => {
    expect(await pidsOf({ log: reportAt(30), traces })).toEqual([null, 4100]);
    expect(await pidsOf({ log: reportAt(200), traces })).toEqual([4100, null]);
  });

  test("stays apart if two dumps fit", async () => {
    const other = declared(appDump({ pid: 4200, at: 52 }));
    expect(await pidsOf({ log: reportAt(55), traces, other })).toEqual([4100, 4200, null]);
  });
});

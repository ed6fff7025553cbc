// Ties dumps to the Watchdog's steps where the wall clock misleads or nothing marks them. All input is constructed.
import { describe, expect, test } from "vitest";
import { incidentOf, incidentsOf } from "../support/analysis.mjs";
import { serverDump, thread } from "../support/dumps.mjs";
import { killRecords, logText, record, subjectOf } from "../support/logs.mjs";
import { changed, filesOf, history, inMessage } from "./histories.mjs";

const kindsOf = async (files) => (await incidentsOf(files)).map(({ kind }) => kind);
const [io, ui] = [inMessage("android.io"), inMessage("android.ui")];
const EARLY = record(30, "Watchdog", "WAITED_HALF");
const overdue = (at) => record(at, "watchdog", subjectOf([io], 13));

describe("a clock that is set back during the hang", () => {
  const inOrder = (...records) => records.map((each) => logText([each])).join("");
  const setBack = (release) => filesOf({ ...history({ release }), sleptS: -200 }, { hasLog: false });

  test("leaves the order of the log, to which each dump is tied", async () => {
    const log = inOrder(EARLY, overdue(-133), killRecords(-126, [io]));
    const incident = await incidentOf({ ...setBack(13), log });
    expect(incident).toMatchObject({ outcome: "killed", progress: "stuck", replay: { verdict: "confirmed" } });
    expect(incident.replay.reasons).toContain("The clock was set back after the early dump.");
    expect(incident.timeline.map(({ kind, atMs }) => [kind, atMs])).toEqual([
      ["early-dump", 30_000],
      ["overdue", null],
      ["final-dump", null],
      ["kill", null],
    ]);
  });

  test("also where the event is in a log of its own", async () => {
    const system = inOrder(EARLY, killRecords(-126, [io]));
    expect(await kindsOf({ ...setBack(13), system, events: logText([overdue(-133)]) })).toEqual(["watchdog"]);
  });

  test("but an older event below an early line is only another buffer's", async () => {
    expect(await kindsOf({ log: inOrder(EARLY, overdue(-133)) })).toEqual(["watchdog", "pre-watchdog"]);
  });

  test("leaves the uptime of the dumps, and the early one is no sign of life after OVERDUE", async () => {
    expect(await incidentOf(setBack(15))).toMatchObject({ outcome: "unknown", replay: { verdict: "confirmed" } });
  });
});

test("a wait cannot outrun the uptime, whatever the wall clock did", async () => {
  const hang = { ...history({}), sleptS: 4000 };
  const verdictOf = async (each) => (await incidentOf(filesOf(each))).replay.verdict;
  expect(await verdictOf(hang)).toBe("confirmed");
  expect(await verdictOf(changed(hang, "final", { seconds: 74 }))).toBe("contradicted");
});

describe("dumps that do not say which they are", () => {
  const dump = (at, threads) => serverDump({ release: 11, at }, threads);

  test("one whose header rounds down goes with the line that announced it", async () => {
    const log = logText([EARLY, { ...EARLY, at: 95.4 }]);
    expect(await kindsOf({ log, a: dump(30.2, [ui]), b: dump(95.6, [io]) })).toEqual(["pre-watchdog", "pre-watchdog"]);
  });

  test("the second is final if it shows the same wait, or is too soon for an early one", async () => {
    expect(await kindsOf({ a: dump(30, [io]), b: dump(100, [io]) })).toEqual(["watchdog"]);
    expect(await kindsOf({ a: dump(30, [ui]), b: dump(65, [io]) })).toEqual(["watchdog"]);
    expect(await kindsOf({ a: dump(30, [ui]), b: dump(100, [io]), c: dump(135, [io]) })).toEqual([
      "pre-watchdog",
      "watchdog",
    ]);
  });

  test("the same wait may last as long as its own checker's timeout", async () => {
    const slow = thread("PackageManager", 30, io.stack);
    expect(await kindsOf({ a: dump(300, [slow]), b: dump(605, [slow]) })).toEqual(["watchdog"]);
    expect(await kindsOf({ a: dump(300, [io]), b: dump(605, [io]) })).toHaveLength(2);
  });
});

test("undated events are one vetoed kill only if the wait grows by a round", async () => {
  const events = (...waits) =>
    logText(
      waits.map((seconds) => record(0, "watchdog", subjectOf([io], 15, seconds))),
      "tag",
    );
  const counts = [events(61, 68), events(68, 61), events(61, 83), events(61, 61)].map(
    async (log) => (await kindsOf({ log })).length,
  );
  expect(await Promise.all(counts)).toEqual([2, 2, 1, 1]);
});

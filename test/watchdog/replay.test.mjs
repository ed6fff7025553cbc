import { expect, test } from "vitest";
import { incidentOf, killFiles } from "../support/analysis.mjs";
import { AMS, MESSAGE, SLEEP, serverDump, thread, wants, watched } from "../support/dumps.mjs";
import { bugreport, killRecords, logText, record, subjectOf, watchdogKill } from "../support/logs.mjs";

const stuck = (name) => watched(name, [...SLEEP, `com.android.server.Slow.on${name.length}`, ...MESSAGE]);
const blocked = [stuck("main")];
const replayOf = async (files, options) => (await incidentOf(files, options)).replay;

test("confirmed, with the rounds and the bounds of the hang's start", async () => {
  expect(await replayOf(killFiles({ blocked }))).toMatchObject({
    verdict: "confirmed",
    hangBegan: { earliest: "2025-03-14T09:25:30", latest: "2025-03-14T09:26:00" },
    rounds: [
      { atMs: 30_000, action: "early-dump" },
      { atMs: 67_000, action: "kill", observed: "OVERDUE at 09:27:07.000, killed at 09:27:14.000" },
    ],
  });
});

test("inferred: with no subject, only what is stuck in both dumps is OVERDUE", async () => {
  const latecomer = watched("android.ui", ["a.B.c", wants(AMS, 1), ...MESSAGE]);
  const { early, final } = watchdogKill({ release: 7, blocked: [...blocked, latecomer], early: blocked });
  const incident = await incidentOf({ traces: early + final });
  expect(incident.replay.verdict).toBe("inferred");
  expect(incident.checkers).toMatchObject([
    { thread: "main", state: "OVERDUE" },
    { thread: "android.ui", state: "WAITED_HALF" },
  ]);
});

test("a checker that only the early dump's own lock blocks is not inferred", async () => {
  const byDump = watched("android.fg", [
    "com.android.server.Watchdog$HandlerChecker.run",
    "- waiting to lock <0x0f> (a com.android.server.Watchdog) held by thread 6",
    ...MESSAGE,
  ]);
  expect(
    (await incidentOf({ early: watchdogKill({ release: 9, blocked, others: [byDump] }).early })).checkers,
  ).toMatchObject([{ thread: "main" }]);
});

test("insufficient: a subject with no stack, and dumps with nothing stuck", async () => {
  expect((await replayOf({ log: logText([record(0, "watchdog", subjectOf(blocked, 13))]) })).verdict).toBe(
    "insufficient",
  );
  expect((await replayOf({ traces: serverDump({ release: 9 }, []) })).verdict).toBe("insufficient");
});

const story = watchdogKill({ blocked });

test.each([
  ["the named thread was idle in the early dump", killFiles({ blocked, early: [] }), "was idle in the early dump"],
  [
    "OVERDUE follows the early dump too soon",
    { log: logText([{ ...story.records[0], at: 55 }, ...story.records.slice(1)]) },
    "too soon for a 60 s timeout",
  ],
  [
    "the checker was paused",
    {
      log: logText([
        record(-5, "Watchdog", "Pausing HandlerChecker: main thread for reason: dexopt. Pause count: 1"),
        story.records,
      ]),
    },
    "paused",
  ],
])("contradicted: %s", async (_, files, why) => {
  const { replay, confidence } = await incidentOf(files);
  expect(replay).toMatchObject({
    verdict: "contradicted",
    reasons: expect.arrayContaining([expect.stringContaining(why)]),
  });
  expect(confidence).not.toBe("high");
});

test("the timeout comes from the log, the bugreport's multiplier or the options", async () => {
  const kill = killRecords(50, blocked, { release: 14, seconds: 37 });
  const setting = record(-500, "Watchdog", "Watchdog timeout updated to 31000 millis");
  expect((await replayOf({ log: logText(kill) })).verdict).toBe("contradicted");
  expect(await replayOf({ log: logText([setting, kill]) })).toMatchObject({
    verdict: "insufficient",
    timeoutMs: 31_000,
    intervalMs: 15_500,
  });
  expect(await replayOf({ log: logText(kill) }, { timeoutMs: 32_000, android: 14 })).toMatchObject({
    verdict: "insufficient",
    intervalMs: 16_000,
  });
  const report = bugreport({ "SYSTEM LOG": story.log, "SYSTEM PROPERTIES": "[ro.hw_timeout_multiplier]: [3]" });
  expect(await replayOf({ report })).toMatchObject({ timeoutMs: 180_000, intervalMs: 30_000 });
  expect(await replayOf({ report }, { android: 12 })).toMatchObject({ timeoutMs: 180_000, intervalMs: 90_000 });
});

test("a ten-minute checker's early dump and kill are one incident", async () => {
  const slow = [thread("PackageManager", 30, stuck("main").stack)];
  const log = logText([record(300, "Watchdog", "WAITED_HALF"), killRecords(614, slow, { release: 14, seconds: 607 })]);
  expect(await replayOf({ log })).toMatchObject({ verdict: "confirmed", timeoutMs: 600_000 });
});

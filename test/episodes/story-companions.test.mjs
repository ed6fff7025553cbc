import { describe, expect, test } from "vitest";
import { incidentOf } from "../support/analysis.mjs";
import { channels, MESSAGE, NATIVE_MUTEX, nativeDump, SLEEP, thread, threadText } from "../support/dumps.mjs";
import { episodesOf } from "../support/episodes.mjs";
import { killRecords, logText, watchdogKill } from "../support/logs.mjs";
import { anrFile, appDump, STUCK_MAIN as blocked, napping } from "../support/story.mjs";

const kill = logText(killRecords(70, blocked));
const daemon = (at) => nativeDump({ pid: 497, name: "/system/bin/vold", at }, [thread("vold", 1, NATIVE_MUTEX)]);
const MAIL = { pid: 4300, name: "com.example.mail" };
const outline = async (files) =>
  (await episodesOf(files)).map(({ kind, companions }) => [kind, ...companions.map(({ file }) => file)].join(" "));

describe("companions", () => {
  test("a daemon dumped during the hang is part of it, and at another time is not", async () => {
    expect(await outline({ kill, vold: daemon(64) })).toEqual(["watchdog vold"]);
    expect(await outline({ kill, vold: daemon(-100) })).toEqual(["watchdog", "snapshot"]);
    expect(await outline({ kill, vold: daemon(85) })).toEqual(["watchdog", "snapshot"]);
  });

  test("so are wait channels alone, and the Watchdog's own file when it lacks system_server", async () => {
    const hal = channels({ pid: 688, name: "/vendor/bin/hw/lights", at: 70.5 }, { 688: "i2c_transfer" });
    expect(await outline({ kill, hal })).toEqual(["watchdog hal"]);
    const own = `Subject: ${watchdogKill({ blocked }).subject}\n${daemon(64)}`;
    expect(await outline({ kill, own })).toEqual(["watchdog own"]);
  });

  test("beside a log with no times, a dump goes with the only kill", async () => {
    const killOf = (pid) => logText(killRecords(70, blocked, { pid }), "brief");
    expect(await outline({ kill: killOf(1200), vold: daemon(64) })).toEqual(["watchdog vold"]);
    expect(await outline({ kill: killOf(1200) + killOf(5000), vold: daemon(64) })).toEqual([
      "watchdog",
      "watchdog",
      "snapshot",
    ]);
  });

  test("ANRs some seconds apart are each other's, and stay two", async () => {
    expect(await outline({ a: anrFile(0), b: anrFile(8, napping(), MAIL) })).toEqual(["anr b", "anr a"]);
    expect(await outline({ a: anrFile(0), b: anrFile(80, napping(), MAIL) })).toEqual(["anr", "anr"]);
  });

  test("an app's Java dump may be a hang of its own", async () => {
    expect(await outline({ kill, app: appDump(60) })).toEqual(["watchdog app", "snapshot"]);
  });
});

describe("a thread pasted under a kill block", () => {
  const pasted = (stack) => threadText(thread("worker", 40, stack));

  test("is of that system_server, unless it is an app's", async () => {
    const setsOf = async (stack) => (await episodesOf({ paste: kill + pasted(stack) }))[0].sets.length;
    expect(await setsOf([...SLEEP, "a.B.c", ...MESSAGE])).toBe(1);
    expect(await setsOf([...SLEEP, "android.app.ActivityThread.main"])).toBe(0);
  });

  test("is a sample, though another process's channels stand above the block", async () => {
    const hal = channels({ pid: 688, name: "/vendor/bin/hw/lights", at: 70.5 }, { 688: "i2c_transfer" });
    const episodes = await episodesOf({ paste: hal + kill + pasted(SLEEP) });
    expect(episodes.map(({ samples, companions }) => [samples.length, companions.length])).toEqual([[2, 1]]);
  });

  test("goes with the last kill above it", async () => {
    const paste = logText([killRecords(70, blocked), killRecords(900, blocked, { pid: 5000 })]) + pasted(SLEEP);
    expect((await episodesOf({ paste })).map(({ pid, sets }) => [pid, sets.length])).toEqual([
      [1200, 0],
      [5000, 1],
    ]);
  });
});

describe("February in a log with no year", () => {
  const logFrom = (year, day) => watchdogKill({ blocked, start: Date.UTC(year, 1, day, 23, 59, 15) }).log;

  test.each([
    [2025, 28, "03-01"],
    [2024, 28, "02-29"],
    [2024, 29, "03-01"],
  ])("%s, from the %sth", async (year, day, date) => {
    const [{ earlyAt, time }] = await episodesOf({ log: logFrom(year, day) });
    expect(time.ms - earlyAt.ms).toBe(37_000);
    expect((await incidentOf({ log: logFrom(year, day) })).time).toBe(`${date}T00:00:22.000`);
  });
});

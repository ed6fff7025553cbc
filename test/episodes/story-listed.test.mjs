import { expect, test } from "vitest";
import { reportOf } from "../support/analysis.mjs";
import { wall } from "../support/dumps.mjs";
import { episodesOf } from "../support/episodes.mjs";
import { bugreport, watchdogKill } from "../support/logs.mjs";
import { APP, anrFile, appDump, criticalLog, STUCK_MAIN } from "../support/story.mjs";

const anrOf = (at, pid, process) => [at, "anr", { pid, process, subject: "slow" }];
const anrAfter = (at, events) => `Subject: Input dispatching timed out\n${criticalLog(at, events)}${appDump(at)}`;
const listing = (entries) => entries.map(([at, tag]) => `${wall(at).slice(0, 19)} ${tag} (text, 900 bytes)\n`).join("");
const service = (name, text) => `${"-".repeat(79)}\nDUMP OF SERVICE ${name}:\n${text}`;
const exitRecord = (at, pid, process, reason = "6 (ANR)", between = " ") =>
  `  ApplicationExitInfo #0:\n    timestamp=${wall(at)}${between}pid=${pid}${between}realUid=10100\n    process=${process}${between}reason=${reason}${between}status=0\n`;
const dumpsys = (...services) => bugreport({ DUMPSYS: services.join("") });

/** The times of day that the warnings name. */
async function mentioned(files) {
  const { warnings } = await reportOf(files);
  return warnings.flatMap(
    ({ kind, message }) => (kind === "other-hang" && message.match(/(?<=T)\d\d:\d\d:\d\d/g)) || [],
  );
}

test("the CriticalEventLog's hangs are on the episode, on the device's clock, without its crashes", async () => {
  const events = [anrOf(-50, 4300, "com.example.mail"), [-40, "java_crash", { pid: 7, process: "a.b" }]];
  const [{ recentHangs }] = await episodesOf({ anr: anrAfter(0, events) });
  expect(recentHangs).toMatchObject([
    { kind: "anr", pid: 4300, process: "com.example.mail", time: { ms: Date.parse(`${wall(-50)}Z`), clock: "local" } },
  ]);
});

test("an event that several dumps repeat is mentioned once, and one with a dump not at all", async () => {
  const mail = anrOf(-50, 4300, "com.example.mail");
  const files = { a: anrAfter(0, [mail]), b: anrAfter(30, [mail, anrOf(1, APP.pid, APP.name)]) };
  expect(await mentioned(files)).toEqual(["09:25:10"]);
});

test("an event in a dump's own log is an earlier hang, though it is of the same process", async () => {
  expect(await mentioned({ anr: anrAfter(0, [anrOf(-20, APP.pid, APP.name)]) })).toEqual(["09:25:40"]);
});

test("one dump accounts for one entry, though the next is seconds away", async () => {
  const entries = [-12, 3, 15].map((at) => [at, "data_app_anr"]);
  expect(await mentioned({ anr: anrFile(0), list: listing(entries) })).toEqual(["09:25:48", "09:26:15"]);
});

test("every dropbox entry is mentioned, and an ANR does not account for a kill", async () => {
  const entries = Array.from({ length: 9 }, (_, index) => [-3600 * (index + 1), "data_app_anr"]);
  const list = listing([...entries, [2, "system_server_watchdog"]]);
  expect(new Set(await mentioned({ anr: anrFile(0), list })).size).toBe(10);
});

test("a kill's early dump is no other hang", async () => {
  const list = listing([
    [32, "system_server_pre_watchdog"],
    [70, "system_server_watchdog"],
  ]);
  expect(await mentioned({ log: watchdogKill({ blocked: STUCK_MAIN }).log, list })).toEqual([]);
  expect(await mentioned({ anr: anrFile(-900), list })).toEqual(["09:27:10"]);
});

test.each([" ", "\n    "])("an exit record counts if it is of an ANR that has no dump (%j)", async (between) => {
  const records = [
    exitRecord(-600, 4300, "com.example.mail", "6 (ANR)", between),
    exitRecord(-500, 4400, "com.example.maps", "4 (APP CRASH(EXCEPTION))", between),
    exitRecord(150, APP.pid, APP.name, "6 (ANR)", between),
  ];
  expect(await mentioned({ anr: anrFile(0), report: dumpsys(service("activity", records.join(""))) })).toEqual([
    "09:16:00",
  ]);
});

test("a hang in all three lists is mentioned once", async () => {
  const report = dumpsys(
    service("activity", exitRecord(-20, 4300, "com.example.mail")),
    service("dropbox", listing([[-46, "data_app_anr"]])),
  );
  expect(await mentioned({ anr: anrAfter(0, [anrOf(-50, 4300, "com.example.mail")]), report })).toEqual(["09:25:10"]);
});

test("the overview has them as data, and with a pid only that process's", async () => {
  const anr = anrAfter(0, [anrOf(-50, 4300, "com.example.mail"), anrOf(-20, APP.pid, APP.name)]);
  const listedWith = async (options) =>
    (await reportOf({ anr }, options)).overview.listed.map(({ process, atMs }) => [process.pid, atMs]);
  expect(await listedWith({})).toEqual([
    [4300, -50_000],
    [APP.pid, -20_000],
  ]);
  expect(await listedWith({ pid: APP.pid })).toEqual([[APP.pid, -20_000]]);
});

test("many listed hangs are counted by process, and the overview has each", async () => {
  const events = Array.from({ length: 12 }, (_, index) => anrOf(-240 + index * 15, 4300, `org.demo.app${index % 2}`));
  const { warnings, overview } = await reportOf({ anr: anrAfter(0, events) });
  expect([warnings.map(({ message }) => message), overview.listed.length]).toEqual([
    [expect.stringMatching(/12 ANRs.*: 6 in org.demo.app0 and 6 in org.demo.app1, \S+22:00\S* to \S+24:45/)],
    12,
  ]);
});

test.each([" ", "\n    "])(
  "exit records that are all there is are incidents, but not in a bugreport (%j)",
  async (gap) => {
    const reason = "Broadcast of Intent { act=a.PICK }";
    const description = `    importance=100${gap}description=bg anr: ${reason}${gap}state=empty\n`;
    const records = [
      exitRecord(-600, 4300, "com.example.mail", "6 (ANR)", gap) + description,
      exitRecord(-500, 4400, "com.example.maps", "4 (APP CRASH(EXCEPTION))", gap),
    ].join("");
    expect(await reportOf({ records })).toMatchObject({
      incidents: [{ kind: "anr", subject: reason, process: { pid: 4300, name: "com.example.mail" } }],
      warnings: [],
    });
    expect((await reportOf({ report: dumpsys(service("activity", records)) })).incidents).toEqual([]);
    expect((await reportOf({ records, anr: anrFile(0) })).incidents).toHaveLength(1);
  },
);

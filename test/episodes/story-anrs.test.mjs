import { describe, expect, test } from "vitest";
import { reportOf } from "../support/analysis.mjs";
import { channels, IDLE, javaDump, MESSAGE, S, serverDump, thread } from "../support/dumps.mjs";
import { episodesOf } from "../support/episodes.mjs";
import { anrRecords, killRecords, logText, record } from "../support/logs.mjs";
import { APP, anrFile, anrFileName, appDump, STUCK_MAIN } from "../support/story.mjs";

const server = (at, threads = []) => serverDump({ at, byWatchdog: false }, threads);
const kindsOf = async (files) => (await episodesOf(files)).map(({ kind }) => kind);
const rolesOf = ({ samples }) => samples.map(({ role, dump }) => `${role} ${dump.span.file}`);

describe("how many ANRs", () => {
  const times = [0, 12, 24];

  test("each anr_* file is one, and other files of one process are one snapshot", async () => {
    const filesNamed = (nameOf) => Object.fromEntries(times.map((at) => [nameOf(at), appDump(at)]));
    expect(await kindsOf(filesNamed(anrFileName))).toEqual(["anr", "anr", "anr"]);
    expect(await kindsOf(filesNamed((at) => `dump${at}`))).toEqual(["snapshot"]);
  });

  test("an anr_* file of system_server may be the Watchdog's", async () => {
    expect(await kindsOf({ [anrFileName(0)]: server(0) })).toEqual(["snapshot"]);
  });

  test("each round of an app and then system_server is one hang, and a vendor's last dump of the app is none", async () => {
    const round = (at) => appDump(at) + server(at + 1);
    expect(await kindsOf({ traces: round(0) + round(4) })).toEqual(["snapshot", "snapshot"]);
    const log = logText(anrRecords(0, APP));
    expect(await kindsOf({ log, traces: round(0) + round(12) })).toEqual(["anr", "snapshot"]);
    expect(await kindsOf({ traces: round(0) + appDump(4) })).toEqual(["snapshot"]);
    expect(await kindsOf({ log, traces: round(0) + appDump(4) })).toEqual(["anr"]);
  });

  test("a report with no PID line goes with its event, though a stray dump fits it too", async () => {
    const log = logText(anrRecords(0, APP).filter(({ message }) => !message.startsWith("PID")));
    expect(await kindsOf({ log, stray: appDump(-21, IDLE), own: appDump(2) })).toEqual(["anr"]);
  });
});

test("an export is an ANR with no reason line, each one, and never part of a kill", async () => {
  const exported = (method) =>
    `main (timed waiting):tid=1 systid=4100\n       at java.lang.Thread.sleep(Native method)\n       at com.example.notes.Store.${method}(Store.java:12)\n`;
  const log = logText(killRecords(70, STUCK_MAIN));
  expect(await kindsOf({ a: exported("save"), b: exported("load") })).toEqual(["anr", "anr"]);
  expect(await kindsOf({ paste: `${log}\n${exported("save")}` })).toEqual(["watchdog", "anr"]);
});

describe("an ANR's dump", () => {
  const log = logText(anrRecords(0, APP));

  test("is the one after it", async () => {
    const [anr] = await episodesOf({ log, idle: appDump(-21, IDLE), own: appDump(2) });
    expect(rolesOf(anr)).toEqual(["before idle", "final own"]);
  });

  test("is never an idle one from before, but one at work is a sample", async () => {
    expect(rolesOf((await episodesOf({ log, idle: appDump(-21, IDLE) }))[0])).toEqual([]);
    expect(rolesOf((await episodesOf({ log, busy: appDump(-4) }))[0])).toEqual(["before busy"]);
  });

  test("may precede a queued event if it states the reason", async () => {
    expect((await episodesOf({ log, own: anrFile(-21) })).map(rolesOf)).toEqual([["final own"]]);
  });

  test("is trace_NN when the request timed out, and only then", async () => {
    const failed = `Subject: executing service a/.B\n${channels({ ...APP, at: 0 }, { 4100: "futex_wait" })}`;
    const setsOf = async (anr, late) =>
      (await episodesOf({ anr, "FS/data/anr/trace_00": late })).map(({ sets }) => sets.length);
    expect(await setsOf(failed, appDump(11))).toEqual([2]);
    expect(await setsOf(failed, server(10) + appDump(11))).toEqual([1]);
    expect(await setsOf(failed, appDump(300))).toEqual([1]);
    expect(await setsOf(anrFile(0), appDump(11))).toEqual([1]);
  });
});

describe("a pre-dump", () => {
  const dumping = thread("android.anim", 30, [
    `${S}.am.ActivityManagerService.dumpStackTraces`,
    `${S}.wm.AnrController.preDumpIfLockTooSlow`,
    ...MESSAGE,
  ]);

  test.each([
    ["subject", "pre", `Subject: Pre-dump\n${server(0)}`],
    ["name", `${anrFileName(0)}_pre`, server(0)],
    ["stack", "pre", javaDump({ at: 0 }, [thread("main", 1, IDLE), dumping])],
  ])("known by its %s belongs to the input ANR after it", async (_, name, text) => {
    const episodes = await episodesOf({ [name]: text, first: anrFile(4), second: anrFile(20) });
    expect(episodes.map(({ pid, preDump }) => [pid, preDump?.file])).toEqual([
      [4100, name],
      [4100, undefined],
    ]);
  });

  test.each([
    ["another kind", anrFile(4).replace("Input dispatching timed out", "executing service a/.B")],
    ["before it", anrFile(-10)],
    ["long after it", anrFile(200)],
  ])("is only mentioned beside an ANR of %s", async (_, anr) => {
    const { incidents, warnings } = await reportOf({ pre: `Subject: Pre-dump\n${server(0)}`, anr });
    expect(incidents).toHaveLength(1);
    expect(warnings).toMatchObject([{ kind: "other-hang", file: "pre" }]);
  });
});

describe("an input timeout", () => {
  const timeout = (at, name = APP.name) => [
    record(
      at,
      "InputDispatcher",
      `Application is not responding: Window{1 u0 ${name}/${name}.Main}.  It has been 5002.5ms since event, 5002.1ms since wait started.  Reason: Waiting to send key event`,
    ),
    record(
      at,
      "WindowManager",
      `Input event dispatching timed out sending to ${name}/${name}.Main.  Reason: Waiting to send key event`,
    ),
  ];
  const namesOf = async (...records) =>
    (await episodesOf({ log: logText(records) })).map(({ name, pid }) => `${name} ${pid}`);

  test("with no ANR line is an ANR, once however often it repeats", async () => {
    const [anr, ...rest] = await episodesOf({ log: logText([0, 5, 10].map((at) => timeout(at))) });
    expect(anr).toMatchObject({
      kind: "anr",
      name: APP.name,
      subject: { value: expect.stringMatching(/^Input disp.*key event/) },
    });
    expect(rest).toEqual([]);
    expect(await namesOf(timeout(0), timeout(2, "com.example.mail"))).toHaveLength(2);
    expect(await namesOf(timeout(0), timeout(60))).toHaveLength(2);
  });

  test("counts once beside its am_anr, whatever the process is called", async () => {
    expect(await namesOf(timeout(0), timeout(5), anrRecords(9, APP))).toEqual([`${APP.name} 4100`]);
    expect(await namesOf(timeout(0), anrRecords(0.2, { pid: 4100, name: "shared.ui" }))).toEqual(["shared.ui 4100"]);
  });

  test("is not another app's ANR, nor an earlier one of its own", async () => {
    expect(await namesOf(timeout(0, "com.example.mail"), anrRecords(30, APP))).toHaveLength(2);
    expect(await namesOf(anrRecords(-60, APP), timeout(0))).toHaveLength(2);
  });

  test("takes the dump of its app that follows", async () => {
    const episodes = await episodesOf({ log: logText(timeout(0)), dump: appDump(3) });
    expect(episodes).toMatchObject([{ kind: "anr", pid: 4100, samples: [{ role: "final" }] }]);
  });
});

import { describe, expect, test } from "vitest";
import { REPORT_FORMAT } from "../../src/stored/saved-report.ts";
import { reportOf } from "../support/analysis.mjs";
import {
  AMS,
  calls,
  holds,
  IDLE,
  javaDump,
  lock,
  MESSAGE,
  S,
  SLEEP,
  serves,
  thread,
  wants,
  watched,
} from "../support/dumps.mjs";
import { anrRecords, killRecords, logText, record, watchdogKill } from "../support/logs.mjs";
import {
  APP,
  anrFile,
  anrWithServer,
  appDump,
  appNumber,
  BUSY,
  badDay,
  callingServer,
  napping,
  STUCK_MAIN,
  starvedAnr,
  stuckServer,
} from "../support/story.mjs";

const overviewOf = async (files) => (await reportOf(files)).overview;
const conditionsOf = async (files) =>
  (await overviewOf(files)).conditions.map(({ kind, incidents }) => [kind, incidents]);
const linksOf = async (files) => (await overviewOf(files)).links.map(({ kind, from, to }) => [kind, from, to]);
const anrLog = (times, load) => logText(times.map((at, number) => anrRecords(at, { ...appNumber(number), load })));

test("one incident has no overview", async () => {
  expect(await overviewOf({ anr: anrFile(0) })).toBeUndefined();
});

describe("bugs", () => {
  test("the kill comes first with its followers, and a starved spell is one entry", async () => {
    const { overview, incidents } = await reportOf(badDay());
    expect(incidents).toHaveLength(11);
    expect(overview.bugs).toMatchObject([
      { basis: "signature", incidents: [8], followers: [6, 7] },
      { basis: "condition", cause: "cpu-starvation", incidents: [0, 1, 2, 3, 4, 5] },
      { basis: "signature", cause: "blocking-wait", incidents: [9, 10] },
    ]);
    expect(overview.incidentsAtMs.slice(0, 2)).toEqual([0, 70_000]);
  });

  test("incidents with no cause only look alike, and rank after a lone one that has a cause", async () => {
    const { bugs } = await overviewOf({ a: anrFile(0, IDLE), b: anrFile(100, IDLE), c: anrFile(200) });
    expect(bugs.map(({ basis, incidents }) => [basis, incidents])).toEqual([
      ["signature", [2]],
      ["look-alike", [0, 1]],
    ]);
  });

  test("so do incidents with a cause whose signature is weak", async () => {
    const { incidents, overview } = await reportOf({
      a: anrFile(0, [...SLEEP, ...MESSAGE]),
      b: anrFile(100, [...SLEEP, ...MESSAGE]),
    });
    expect(incidents[0]).toMatchObject({ cause: "blocking-wait", weakSignature: true });
    expect(overview.bugs).toMatchObject([{ basis: "look-alike", incidents: [0, 1] }]);
  });

  test("a saved report keeps its overview, and one saved without gets its bugs", async () => {
    const { overview, ...saved } = JSON.parse(JSON.stringify(await reportOf(badDay())));
    expect(REPORT_FORMAT.schema.parse({ ...saved, overview }).overview).toEqual(overview);
    expect(REPORT_FORMAT.schema.parse(saved).overview.bugs.flatMap(({ incidents }) => incidents)).toHaveLength(11);
  });
});

describe("conditions", () => {
  test.each([
    ["cpu-starvation", BUSY],
    ["memory-pressure", { pressure: { memory: [70, 45] } }],
    ["storage", { total: "70% TOTAL: 5% user + 5% kernel + 60% iowait" }],
  ])("%s takes two readings in one spell", async (kind, load) => {
    expect(await conditionsOf({ log: anrLog([0, 200, 9000, 9100], load) })).toEqual([
      [kind, [0, 1]],
      [kind, [2, 3]],
    ]);
    expect(await conditionsOf({ log: anrLog([0, 9000], load) })).toEqual([]);
  });

  test("an ANR with a cause of its own stays its own bug in a starved spell", async () => {
    const files = {
      ...starvedAnr(0, appNumber(0)),
      log: logText(anrRecords(50, { ...APP, load: BUSY })),
      own: anrFile(51),
    };
    expect((await overviewOf(files)).bugs.map(({ cause }) => cause)).toEqual(["cpu-starvation", "blocking-wait"]);
  });

  test("with no readings, starvation takes two processes", async () => {
    const starved = (at, app) => {
      const work = [`${app.name}.Screen.draw`, ...MESSAGE];
      return anrFile(at, work, app) + appDump(at + 10, work, app, { runMs: 4250, queuedMs: 10_400, slices: 7100 });
    };
    expect(await conditionsOf({ a: starved(0, APP), b: starved(100, appNumber(1)) })).toEqual([
      ["cpu-starvation", [0, 1]],
    ]);
    expect(await conditionsOf({ a: starved(0, APP), b: starved(100, APP) })).toEqual([]);
  });

  test("a kill is not folded into the ANRs of its spell", async () => {
    const working = (runMs, queuedMs) => [watched("main", [`${S}.Slow.step`, ...MESSAGE], { runMs, queuedMs })];
    const { log, early, final } = watchdogKill({ blocked: working(4300, 36_000), early: working(4200, 900) });
    const { bugs } = await overviewOf({ log, early, final, ...starvedAnr(300, APP) });
    expect(bugs.map(({ basis, incidents }) => [basis, incidents])).toEqual([
      ["condition", [0]],
      ["condition", [1]],
    ]);
  });

  test("low memory kills count only in a flurry", async () => {
    const kills = (at, total) =>
      Array.from({ length: total }, (_, index) =>
        record(at - index - 1, "lowmemorykiller", `Kill 'a.b' (${900 + index})`),
      );
    const logWith = (total) => anrLog([0, 200]) + logText([kills(0, total), kills(200, total)]);
    expect(await conditionsOf({ log: logWith(6) })).toEqual([["memory-pressure", [0, 1]]]);
    expect(await conditionsOf({ log: logWith(2) })).toEqual([]);
  });

  test("one storage error just before a hang is enough", async () => {
    const logWith = (at) =>
      anrLog([0, 9000]) +
      logText([record(at, "blk_update_request", "I/O error, dev sda, sector 4096", { pid: 0, tid: 0 })]);
    expect(await conditionsOf({ log: logWith(-20) })).toEqual([["storage", [0]]]);
    expect(await conditionsOf({ log: logWith(-2000) })).toEqual([]);
  });

  test("a Watchdog that ran late shows a stall", async () => {
    const { early, final } = watchdogKill({ release: 15, blocked: STUCK_MAIN });
    const late = final.replace("for 67s", "for 163s").replace("09:27:07", "09:28:43");
    expect(await conditionsOf({ anr: anrFile(-900), early, late })).toEqual([["stall", [1]]]);
    expect(await conditionsOf({ anr: anrFile(-900), early, final })).toEqual([]);
  });

  test("a boot loop is three kills in a row, or two during start-up", async () => {
    const starting = [watched("main", [...SLEEP, `${S}.SystemServer.startOtherServices`])];
    const killsAt = (times, threads) => ({
      log: logText(times.map((at, index) => killRecords(at, threads, { pid: 1200 + index * 900 }))),
    });
    expect(await conditionsOf(killsAt([0, 100, 200], STUCK_MAIN))).toEqual([["boot-loop", [0, 1, 2]]]);
    expect(await conditionsOf(killsAt([0, 100], starting))).toEqual([["boot-loop", [0, 1]]]);
    expect(await conditionsOf(killsAt([0, 100], STUCK_MAIN))).toEqual([]);
    expect(await conditionsOf(killsAt([0, 4000, 8000], starting))).toEqual([]);
  });
});

describe("an ANR is behind a kill", () => {
  const { log, final } = watchdogKill(stuckServer());
  const linksWith = (anr) => linksOf({ log, final, anr });

  test("if its chain ends at the same stuck thread", async () => {
    const [link] = (await overviewOf({ log, final, anr: anrWithServer(20, APP) })).links;
    expect(link).toMatchObject({ kind: "behind", from: 1, to: 0, evidence: [{ file: "anr" }, { file: "final" }] });
  });

  test("if it is in a call whose server is stuck, which is inferred", async () => {
    expect((await overviewOf({ log, final, anr: anrFile(20, callingServer()) })).links).toMatchObject([
      { from: 1, to: 0, inferred: true },
    ]);
  });

  test.each([
    ["only near it in time", anrFile(50, napping())],
    ["in another call", anrFile(20, callingServer("getTasks"))],
    ["behind the same thread in other work", anrWithServer(20, APP, stuckServer("compact"))],
    ["behind the same stack before the hang began", anrWithServer(-200, APP)],
  ])("not if it is %s", async (_, anr) => {
    expect(await linksWith(anr)).toEqual([]);
  });
});

describe("an ANR is behind another app's", () => {
  const STORE = appNumber(1);
  const LOCK = lock(0x5707e);
  const serving = (stack) => thread("binder:1_1", 9, [...stack, "a.Store.save", ...serves("a.IStore")]);
  const asking = [...calls("a.IStore", "save"), "a.Editor.save", ...MESSAGE];
  const SUBJECT = "Subject: Input dispatching timed out\n";

  test("that it called, and whose main thread it waits for", async () => {
    const store = (at) =>
      javaDump({ ...STORE, at }, [
        thread("main", 1, [...SLEEP, "a.Store.load", holds(LOCK), ...MESSAGE]),
        serving(["a.Store.put", wants(LOCK, 1)]),
      ]);
    expect(await linksOf({ a: anrFile(0, asking) + store(1), b: SUBJECT + store(5) })).toEqual([["behind", 1, 0]]);
  });

  test("but of two that wait for each other neither is first, and both stay among the bugs", async () => {
    const [one, other] = [APP, STORE].map(
      (app, index) => (at) =>
        javaDump({ ...app, at }, [
          thread("main", 1, [...calls(`a.IPeer${1 - index}`, "ask"), "a.Peer.run", holds(LOCK), ...MESSAGE]),
          thread("binder:1_1", 9, ["a.Peer.ask", wants(LOCK, 1), ...serves(`a.IPeer${index}`)]),
        ]),
    );
    const { links, bugs } = await overviewOf({ a: SUBJECT + one(0) + other(1), b: SUBJECT + other(5) + one(6) });
    expect([links, bugs.flatMap(({ incidents }) => incidents)]).toEqual([[], [0, 1]]);
  });
});

describe("a kill came of dumping an ANR", () => {
  const blocked = [watched("android.fg", [`${S}.am.ActivityManagerService.trim`, wants(AMS, 40), ...MESSAGE])];
  const filesWith = (method, anrs) => {
    const others = [thread("AnrConsumer", 40, [...SLEEP, `${S}.am.ProcessErrorStateRecord.${method}`, holds(AMS)])];
    const { log, final } = watchdogKill({ blocked, others });
    const events = anrs.map(([at, tid], number) => ({ ...anrRecords(at, appNumber(number))[0], tid }));
    return { log, final, events: logText(events) };
  };

  test("the one that the dumping thread logged", async () => {
    const { links } = await overviewOf(
      filesWith("appNotResponding", [
        [-5, 1239],
        [10, 1300],
      ]),
    );
    expect(links).toMatchObject([{ kind: "dumping", from: 0, to: 2, inferred: false }]);
  });

  test("which is then not also behind that kill", async () => {
    const others = [
      thread("AnrConsumer", 40, [...SLEEP, `${S}.am.ProcessErrorStateRecord.appNotResponding`, holds(AMS)]),
      stuckServer().others[1],
    ];
    const { log, final } = watchdogKill({ blocked, others });
    expect(await linksOf({ log, final, anr: anrFile(5, callingServer()) })).toEqual([["dumping", 0, 1]]);
  });

  test("or the only one before it, but never a guess, nor without such a stack", async () => {
    expect(await linksOf(filesWith("appNotResponding", [[-5, 1300]]))).toEqual([["dumping", 0, 1]]);
    expect(
      await linksOf(
        filesWith("appNotResponding", [
          [-5, 1300],
          [10, 1300],
        ]),
      ),
    ).toEqual([]);
    expect(await linksOf(filesWith("setCrashing", [[-5, 1239]]))).toEqual([]);
  });
});

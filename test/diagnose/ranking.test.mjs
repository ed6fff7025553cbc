import { describe, expect, test } from "vitest";
import { incidentOf, killFiles } from "../support/analysis.mjs";
import {
  FILE_WRITE,
  holds,
  IDLE,
  javaDump,
  lock,
  MESSAGE,
  nativeDump,
  S,
  SLEEP,
  thread,
  wants,
  watched,
} from "../support/dumps.mjs";
import { anrRecords, dropboxEntry, logText, record, watchdogKill } from "../support/logs.mjs";

const [A, B, C] = [lock(0xa), lock(0xb), lock(0xc)];
const WORK = [`${S}.Ranker.rank`, ...MESSAGE];
const waiter = (name, object, owner) => watched(name, [`${S}.Store.get`, wants(object, owner), ...MESSAGE]);
const holder = (name, tid, object, top = SLEEP) => thread(name, tid, [...top, `${S}.Store.sync`, holds(object)]);
const namesOf = ({ chain }) => chain.map((link) => link.thread);

describe.each([
  ["first", (winners, losers) => [...winners, ...losers]],
  ["last", (winners, losers) => [...losers, ...winners]],
])("of several stuck checkers, with the winner named %s", (_, order) => {
  const rank = (winners, losers, others = []) => incidentOf(killFiles({ blocked: order(winners, losers), others }));

  test("a cycle outranks a root that explains more checkers", async () => {
    const incident = await rank(
      [waiter("android.io", A, 30)],
      ["main", "android.ui", "android.display"].map((name) => waiter(name, C, 32)),
      [
        holder("left", 30, A, [`${S}.Index.get`, wants(B, 31)]),
        holder("right", 31, B, [`${S}.Store.get`, wants(A, 30)]),
        holder("sleeper", 32, C),
      ],
    );
    expect(incident).toMatchObject({ cause: "monitor-deadlock", cycle: true });
    expect(namesOf(incident)).toEqual(["android.io", "left", "right"]);
  });

  test("the root that explains the most checkers wins, though it runs and the other waits", async () => {
    const incident = await rank(
      [waiter("android.ui", A, 30), waiter("android.display", A, 30)],
      [waiter("main", B, 31)],
      [holder("shared", 30, A, [`${S}.Ranker.rank`]), holder("writer", 31, B, FILE_WRITE)],
    );
    expect(incident.root.thread).toBe("shared");
    expect(incident.against).toContainEqual(expect.objectContaining({ text: expect.stringMatching(/write/i) }));
  });

  test("a checker that is still stuck outranks one that is idle again", async () => {
    expect(namesOf(await rank([waiter("android.io", A)], [watched("main", IDLE)]))).toEqual(["android.io"]);
  });

  test("a chain with a root outranks one whose lock has no owner", async () => {
    expect((await rank([watched("android.io", WORK)], [waiter("main", A)])).root?.thread).toBe("android.io");
  });

  test("a root that waits outranks one that runs, even at the end of a longer chain", async () => {
    const incident = await rank(
      [watched("android.io", [...SLEEP, ...WORK])],
      [waiter("main", A, 30)],
      [holder("runner", 30, A, [`${S}.Ranker.rank`])],
    );
    expect(incident).toMatchObject({ cause: "blocking-wait", root: { thread: "android.io" } });
  });

  test("all else equal, a root that holds up a checker outranks a checker that waits alone", async () => {
    const incident = await rank(
      [waiter("android.io", A, 30)],
      [watched("main", [...SLEEP, ...WORK])],
      [holder("sleeper", 30, A)],
    );
    expect(namesOf(incident)).toEqual(["android.io", "sleeper"]);
  });
});

describe("which sample the chain is read from", () => {
  const otherTask = watched("main", [...SLEEP, `${S}.Backup.run`, ...MESSAGE]);

  test("the early dump supplies an owner that the final one lacks", async () => {
    const files = killFiles({ blocked: [waiter("main", A)], early: [waiter("main", A, 30), holder("sleeper", 30, A)] });
    expect(namesOf(await incidentOf(files))).toEqual(["main", "sleeper"]);
  });

  test("an early dump of another task does not stand in for the final one", async () => {
    const files = killFiles({ blocked: [waiter("main", A)], early: [otherTask] });
    expect(await incidentOf(files)).toMatchObject({ cause: "undetermined", root: null });
  });

  test("with no final dump, the stack in the log overrules an early dump of another task", async () => {
    const { log, early } = killFiles({ blocked: [watched("main", [...FILE_WRITE, ...WORK])], early: [otherTask] });
    expect((await incidentOf({ log, early })).cause).toBe("disk-io");
  });

  test("with only a native final dump, an early dump of another task is still overruled", async () => {
    const { log, early, subject } = watchdogKill({
      blocked: [watched("android.io", [...FILE_WRITE, ...WORK])],
      early: [watched("android.io", otherTask.stack)],
    });
    const native = nativeDump({ pid: 1200, name: "system_server", at: 67.2 }, [
      watched("android.io", ["#libc.so write"]),
    ]);
    expect((await incidentOf({ log, early, final: `Subject: ${subject}\n${native}` })).cause).toBe("disk-io");
  });

  test("with no stack from the end of the hang, the early dump decides", async () => {
    const { records, early } = watchdogKill({ blocked: [otherTask] });
    expect(await incidentOf({ log: logText(records.slice(0, 2)), early })).toMatchObject({
      kind: "watchdog",
      cause: "blocking-wait",
    });
  });

  test("an ANR's idle main thread is neither cleared nor blamed for what it does later", async () => {
    const app = { pid: 4100, name: "com.example.notes" };
    const dumpAt = (at, stack) => javaDump({ ...app, at }, [thread("main", 1, stack)]);
    const incident = await incidentOf({
      log: logText(anrRecords(0, app)),
      a: dumpAt(1, IDLE),
      b: dumpAt(5, otherTask.stack),
    });
    expect(incident).toMatchObject({ cause: "undetermined", root: null, progress: "unknown" });
  });
});

test("a contradicted replay caps confidence at medium", async () => {
  const { records, early, final } = watchdogKill({
    blocked: [watched("main", [`${S}.Store.get`, wants(A, 30), `${S}.Index.sync`, holds(B), ...MESSAGE])],
    others: [holder("worker", 30, A, [`${S}.Index.get`, wants(B, 1)])],
  });
  const pause = record(-5, "Watchdog", "Pausing HandlerChecker: main thread for reason: dexopt. Pause count: 1");
  expect(await incidentOf({ log: logText(records), early, final })).toMatchObject({
    cause: "monitor-deadlock",
    replay: { verdict: "confirmed" },
    confidence: "high",
  });
  expect(await incidentOf({ log: logText([pause, records]), early, final })).toMatchObject({
    cause: "monitor-deadlock",
    replay: { verdict: "contradicted" },
    confidence: "medium",
  });
});

describe("a runnable root, sampled 37 s apart", () => {
  function afterGaining({ runMs, queuedMs }, load) {
    const { log, early, final } = watchdogKill({
      early: [watched("main", WORK, { runMs: 1000, queuedMs: 1000 })],
      blocked: [watched("main", WORK, { runMs: 1000 + runMs, queuedMs: 1000 + queuedMs })],
    });
    return incidentOf({ log, early, final: dropboxEntry(final, { load }) });
  }

  test.each([
    [8000, 24_000, "starved", "cpu-starvation"],
    [8100, 24_000, "slow", "handler-overload"],
    [4000, 18_500, "starved", "cpu-starvation"],
    [4000, 18_400, "slow", "handler-overload"],
  ])("that ran %i ms and queued %i ms is %s", async (runMs, queuedMs, progress, cause) => {
    expect(await afterGaining({ runMs, queuedMs })).toMatchObject({ progress, cause });
  });

  test.each([
    ["memory-pressure", [70, 40]],
    ["cpu-starvation", [0.4, 0.1]],
  ])("that is starved gives %s with memory PSI at %j", async (cause, memory) => {
    const load = {
      processes: [[380, 7710, "media_indexer"]],
      total: "99% TOTAL: 95% user + 4% kernel",
      pressure: { memory, cpu: [93, 0] },
    };
    expect(await afterGaining({ runMs: 200, queuedMs: 35_000 }, load)).toMatchObject({ progress: "starved", cause });
  });
});

import { describe, expect, test } from "vitest";
import { incidentOf, killFiles } from "../support/analysis.mjs";
import { FILE_WRITE, holds, lock, MESSAGE, S, SLEEP, thread, wants, watched } from "../support/dumps.mjs";
import { dropboxEntry, logText, record, watchdogKill } from "../support/logs.mjs";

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

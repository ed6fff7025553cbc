import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { incidentOf, reportOf } from "../support/analysis.mjs";
import {
  binderState,
  calls,
  holds,
  IDLE,
  IDLE_BINDER,
  javaDump,
  lock,
  MESSAGE,
  NATIVE_MUTEX,
  NATIVE_SERVING,
  nativeDump,
  PARK,
  SLEEP,
  serves,
  thread,
  wants,
} from "../support/dumps.mjs";

const [A, B] = [lock(0xa), lock(0xb)];
const app = (threads, pid = 4100, at = 0) => javaDump({ pid, at, name: `com.example.p${pid}` }, threads);
const namesIn = async (traces) =>
  (await incidentOf({ traces })).chain.map(
    (link) => `${link.thread}${link.waitsOn ? ` ${link.waitsOn.kind}${link.waitsOn.inferred ? "?" : ""}` : ""}`,
  );
const main = (...stack) => thread("main", 1, [...stack, ...MESSAGE]);
const sleeper = (name, tid, ...below) => thread(name, tid, [...SLEEP, ...below]);

describe("monitors", () => {
  test("an owner that is missing or stale is found by the lock's address", async () => {
    for (const owner of [undefined, 3]) {
      const threads = [
        main("a.B.c", wants(A, owner)),
        sleeper("holder", 2, holds(A)),
        thread("stale", 3, ["a.B.c", wants(A)]),
      ];
      expect(await namesIn(app(threads))).toEqual(["main monitor", "holder"]);
    }
  });

  test("a thread in Object.wait has released the monitor that it lists as locked", async () => {
    const waiter = thread("waiter", 2, ["!java.lang.Object.wait", `- waiting on ${A}`, "a.B.c", holds(A)]);
    expect(await incidentOf({ traces: app([main("a.B.c", wants(A)), waiter]) })).toMatchObject({
      root: null,
      cause: "undetermined",
    });
  });

  test("thread ids do not reach into another process", async () => {
    expect(
      (await incidentOf({ traces: app([main("a.B.c", wants(A, 2))]) + app([sleeper("other", 2, holds(A))], 4200) }))
        .root,
    ).toBeNull();
  });

  test("healthy oddities are no edges: a parked Dalvik thread, an idle HeapTaskDaemon", async () => {
    const parked = thread("pool", 2, [
      "!java.lang.Object.wait",
      `- waiting on ${lock(0xc, "java.lang.VMThread")} held by tid=2 (pool)`,
    ]);
    const heap = thread("HeapTaskDaemon", 3, [
      "!dalvik.system.VMRuntime.runHeapTasks",
      "- waiting to lock an unknown object",
    ]);
    expect(await reportOf({ traces: app([thread("main", 1, IDLE), parked, heap]) })).toMatchObject({
      deadlocks: [],
      incidents: [{ cause: "undetermined", root: null }],
    });
  });

  test("a cycle whose member has moved on in a later dump was never a deadlock", async () => {
    const cycle = [
      thread("main", 1, IDLE),
      thread("x", 2, ["a.B.x", wants(A, 3)]),
      thread("y", 3, ["a.B.y", wants(B, 2)]),
    ];
    expect((await reportOf({ a: app(cycle), b: app(cycle, 4100, 20) })).deadlocks).toHaveLength(1);
    expect((await reportOf({ a: app(cycle), b: app([cycle[0], thread("x", 2, IDLE)], 4100, 20) })).deadlocks).toEqual(
      [],
    );
  });

  test("cycles and chains agree with a brute-force oracle", async () => {
    const graphs = fc
      .integer({ min: 2, max: 9 })
      .chain((size) => fc.array(fc.option(fc.nat(size - 1)), { minLength: size, maxLength: size }));
    const property = fc.asyncProperty(graphs, async (drawn) => {
      const owners = drawn.map((owner, index) => (owner === index ? null : owner));
      const reach = (from) =>
        owners.reduce((path) => (owners[path.at(-1)] === null ? path : [...path, owners[path.at(-1)]]), [from]);
      const isInCycle = (index) => reach(index).slice(1).includes(index);
      const cycles = new Set(
        [...owners.keys()].filter(isInCycle).map((index) => [...new Set(reach(index))].sort().join()),
      );
      const threads = owners.map((owner, index) =>
        thread(String(index), index + 1, [
          ...(owner === null ? SLEEP : ["a.B.c", wants(lock(owner + 1), owner + 1)]),
          "a.B.d",
          holds(lock(index + 1)),
        ]),
      );
      const { deadlocks, incidents } = await reportOf({ traces: app(threads) });
      expect(
        deadlocks
          .map(({ members }) =>
            members
              .map((link) => link.thread)
              .sort()
              .join(),
          )
          .sort(),
      ).toEqual([...cycles].sort());
      const { chain } = incidents.find((incident) => incident.chain[0].thread === "0");
      const path = [...new Set(reach(0))];
      expect(chain.map((link) => [Number(link.thread), link.inCycle])).toEqual(
        path.map((index) => [index, isInCycle(index)]),
      );
      const joinsAt = (index) => (path.includes(index) ? null : reach(index).find((each) => path.includes(each)));
      expect(chain.map((link) => link.queued.count)).toEqual(
        path.map((member) => [...owners.keys()].filter((index) => joinsAt(index) === member).length),
      );
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });
});

describe("binder", () => {
  const caller = main(...calls("a.IStore", "save"));
  const server = (tid, method = "save") =>
    sleeper(`binder:4200_${tid}`, tid, `a.Store.${method}`, ...serves("a.IStore"));
  const idle = thread("binder:4200_9", 9, IDLE_BINDER);

  test("nested calls: only the innermost is a wait", async () => {
    const calledBack = thread("main", 1, [
      ...SLEEP,
      ...serves("a.IListener"),
      "!android.os.BinderProxy.transactNative",
      ...MESSAGE,
    ]);
    const state = binderState(
      [
        [4100, 4100],
        [4200, 4201],
      ],
      [
        [4200, 4201],
        [4100, 4100],
      ],
    );
    expect(
      await namesIn(
        state + app([calledBack]) + app([thread("binder:4200_2", 2, calls("a.IListener", "onSaved"))], 4200),
      ),
    ).toEqual(["main"]);
  });

  test("the driver's word settles what stacks leave ambiguous, unless the call is oneway", async () => {
    const dumps = app([caller]) + app([server(2), server(3), idle], 4200);
    const state = binderState([
      [4100, 4100],
      [4200, 4202],
    ]);
    const guessed = ["main binder?", "binder:4200_2"];
    expect(await namesIn(dumps)).toEqual(guessed);
    expect(await namesIn(state + dumps)).toEqual(["main binder", "binder:4200_3"]);
    expect(await namesIn(state.replaceAll("flags 10", "flags 11") + dumps)).toEqual(guessed);
  });

  test("a Proxy call is matched to the one Stub in that method, unless it has a rival caller", async () => {
    const host = app([server(2), server(3, "load"), idle], 4200);
    expect(await namesIn(app([caller]) + host)).toEqual(["main binder?", "binder:4200_2"]);
    expect(await namesIn(app([caller, thread("rival", 2, calls("a.IStore", "save"))]) + host)).toEqual(["main"]);
  });

  test("a call queued at a HAL with one thread is explained by that thread", async () => {
    const hal = nativeDump({ pid: 4200, name: "/vendor/bin/light" }, [
      thread("light", 1, ["#libc.so __ioctl", "#light.so Led::set()", ...NATIVE_SERVING]),
    ]);
    const traces =
      binderState([
        [4100, 4100],
        [4200, 0],
      ]) +
      app([caller]) +
      hal;
    expect(await incidentOf({ traces })).toMatchObject({ cause: "native-wait", root: { thread: "light" } });
  });

  test("a queued call leads into the pool only if no thread is free", async () => {
    const state = binderState([
      [4100, 4100],
      [4200, 0],
    ]);
    expect(await namesIn(state + app([caller]) + app([server(2, "load"), server(3, "load")], 4200))).toEqual([
      "main binder-pool?",
      "binder:4200_2",
    ]);
    expect(await namesIn(state + app([caller]) + app([server(2, "load"), idle], 4200))).toEqual(["main binder"]);
  });
});

describe("inferred edges are drawn to the only candidate, and not when there are two", () => {
  const task = (...starter) => [...SLEEP, "a.Loader.lambda$load$0", ...starter, "java.lang.Thread.run"];
  test.each([
    ["join", ["!java.lang.Object.wait", "java.lang.Thread.join", "a.Loader.load"], task()],
    [
      "future",
      [...PARK, "java.util.concurrent.FutureTask.get", "a.Loader.load"],
      task("java.util.concurrent.FutureTask.run"),
    ],
    ["latch", [...PARK, "java.util.concurrent.CountDownLatch.await", "a.Loader.load"], task()],
    [
      "latch",
      ["!java.lang.Object.wait", "android.app.SharedPreferencesImpl.awaitLoadedLocked"],
      ["!libcore.io.Linux.stat", "android.app.SharedPreferencesImpl.loadFromDisk"],
    ],
    [
      "native-mutex",
      [...NATIVE_MUTEX, "#libx.so x::Codec::stop()", "!a.Codec.stop"],
      ["#libc.so usleep", "#libx.so x::Codec::drain()"],
    ],
    [
      "gc",
      ["#libart.so art::gc::Heap::WaitForGcToComplete()", "!a.B.alloc"],
      ["#libart.so art::gc::Heap::CollectGarbageInternal()", "!dalvik.system.VMRuntime.runHeapTasks"],
    ],
  ])("%s", async (kind, waiting, working) => {
    const bystander = sleeper("bystander", 9, "b.Other$1.run", "java.lang.Thread.run");
    const threads = [main(...waiting), thread("worker", 2, working), bystander];
    expect(await namesIn(app(threads))).toEqual([`main ${kind}?`, "worker"]);
    expect((await incidentOf({ traces: app(threads) })).confidence).not.toBe("high");
    expect(await namesIn(app([...threads, thread("twin", 3, working)]))).toEqual(["main"]);
  });
});

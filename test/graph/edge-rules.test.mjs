import { describe, expect, test } from "vitest";
import { incidentOf } from "../support/analysis.mjs";
import {
  binderState,
  calls,
  holds,
  IDLE_BINDER,
  javaDump,
  lock,
  MESSAGE,
  S,
  SLEEP,
  serverDump,
  serves,
  thread,
  wants,
} from "../support/dumps.mjs";

const APP = { pid: 4100, name: "com.example.notes" };
const main = (...stack) => thread("main", 1, [...stack, ...MESSAGE]);

async function anrOf(threads, { before = "", after = "" } = {}) {
  const traces = `Subject: Input dispatching timed out\n${before}${javaDump(APP, threads)}${after}`;
  const { cause, chain, root } = await incidentOf({ traces });
  return {
    cause,
    chain: chain.map((link) => link.thread),
    waitsOn: chain[0].waitsOn?.kind,
    root: root?.thread ?? null,
  };
}

describe("a lock's identity includes its class", () => {
  const [cache, index] = [lock(0xa, "a.Cache"), lock(0xa, "a.Index")];
  const waiter = main("a.Cache.get", wants(cache));
  const bystander = thread("bystander", 2, [...SLEEP, "a.Index.build", holds(index)]);

  test("the holder of another class's lock at the same address is not blamed", async () => {
    expect(await anrOf([waiter, bystander])).toMatchObject({ cause: "undetermined", chain: ["main"], root: null });
  });

  test("the true holder is found beside it", async () => {
    const holder = thread("holder", 3, [...SLEEP, "a.Cache.fill", holds(cache)]);
    expect(await anrOf([waiter, bystander, holder])).toMatchObject({ chain: ["main", "holder"], root: "holder" });
  });
});

describe("the owner that a waiter names", () => {
  const cache = lock(0xa, "a.Cache");
  const waiter = main("a.Cache.get", wants(cache, 2));

  test.each([
    [
      "released the lock in Object.wait",
      ["!java.lang.Object.wait", `- waiting on ${cache}`, "a.Cache.take", holds(cache)],
    ],
    ["is itself waiting for the lock", ["a.Cache.put", wants(cache)]],
  ])("is not followed if it %s", async (_, stack) => {
    expect(await anrOf([waiter, thread("owner", 2, stack)])).toEqual({
      cause: "undetermined",
      chain: ["main"],
      waitsOn: "monitor",
      root: null,
    });
  });

  test("is followed if it waits on another lock, though it does not show this one", async () => {
    const owner = thread("owner", 2, ["!java.lang.Object.wait", `- waiting on ${lock(0xb)}`, "a.Queue.take"]);
    expect(await anrOf([waiter, owner])).toMatchObject({ chain: ["main", "owner"], root: "owner" });
  });
});

describe("the server that the binder driver names", () => {
  const servedBy = (stack) =>
    anrOf([main(...calls("a.IStore", "load"))], {
      before: binderState([
        [4100, 4100],
        [5200, 5201],
      ]),
      after: javaDump({ pid: 5200, name: "com.example.store" }, [thread("binder:5200_1", 2, stack)]),
    });

  test("is not blamed if it is idle in its dump", async () => {
    expect(await servedBy(IDLE_BINDER)).toEqual({
      cause: "binder-stall",
      chain: ["main"],
      waitsOn: "binder",
      root: "main",
    });
  });

  test("is blamed if it is still at work", async () => {
    expect(await servedBy([...SLEEP, "a.Store.load", ...serves("a.IStore")])).toMatchObject({
      cause: "blocking-wait",
      root: "binder:5200_1",
    });
  });
});

describe("the size of a binder pool, from stacks alone", () => {
  const busyPool = (pid, size) =>
    Array.from({ length: size }, (_, index) =>
      thread(`binder:${pid}_${index + 1}`, 20 + index, [...SLEEP, `${S}.Store.load`, ...serves("a.IStore")]),
    );
  const callTo = (after) => anrOf([main(...calls("a.IStore", "load"))], { after });
  const [HAS_ROOM, FULL] = [
    { cause: "blocking-wait", waitsOn: "binder" },
    { cause: "binder-pool-exhausted", waitsOn: "binder-pool" },
  ];

  test.each([
    [15, HAS_ROOM],
    [30, HAS_ROOM],
    [31, FULL],
  ])("is 31 for system_server: %i busy threads", async (size, expected) => {
    expect(await callTo(serverDump({ byWatchdog: false }, busyPool(1200, size)))).toMatchObject(expected);
  });

  test.each([
    [14, HAS_ROOM],
    [15, FULL],
  ])("is 15 for any other process: %i busy threads", async (size, expected) => {
    expect(await callTo(javaDump({ pid: 5200, name: "com.example.store" }, busyPool(5200, size)))).toMatchObject(
      expected,
    );
  });
});

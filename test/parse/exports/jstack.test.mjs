import { expect, test } from "vitest";
import { incidentOf, reportOf } from "../../support/analysis.mjs";
import { lock } from "../../support/dumps.mjs";
import { BASKET, jstackDump, jstackThread, text } from "../../support/exports.mjs";
import { read } from "../../support/exports-reading.mjs";

const SYNC = "java.util.concurrent.locks.ReentrantLock$NonfairSync";
const [FIRST, SECOND] = [lock(0x70001000, SYNC), lock(0x70002000, SYNC)];
const parked = (name, tid, object, owned) => ({
  name,
  tid,
  state: "WAITING (parking)",
  stack: ["!jdk.internal.misc.Unsafe.park", `- parking to wait for  ${object}`, `a.Till.open${tid}`],
  owned,
});
const finding = (name, address, owner) => [
  `"${name}":`,
  `  waiting for ownable synchronizer ${address}, (a ${SYNC}),`,
  `  which is held by "${owner}"`,
  "",
];
const findings = (threads) =>
  text(
    ["Found one Java-level deadlock:", "====================="],
    finding("main", "0x70001000", "till"),
    finding("till", "0x70002000", "main"),
    ["Java stack information for the threads listed above:", "====================="],
  ) + threads.map((each) => jstackThread({ ...each, owned: null }).replace(/" #.*\n.*/, '":')).join("");

test.each([
  ["with -l", [SECOND], [FIRST]],
  ["without -l, by the JVM's findings", null, null],
])("a cycle of java.util.concurrent locks %s", async (_, ofMain, ofTill) => {
  const threads = [parked("main", 1, FIRST, ofMain), parked("till", 14, SECOND, ofTill)];
  const dump = jstackDump(threads) + (ofMain ? "" : findings(threads));
  expect(await reportOf({ dump })).toMatchObject({
    incidents: [{ kind: "snapshot", cause: "monitor-deadlock" }],
    parsed: { threads: 2 },
    warnings: [],
  });
});

test.each(["• ", ""])("lock lines whose dash became %j", async (mark) => {
  const dump = jstackDump([parked("main", 1, FIRST, [SECOND]), parked("till", 14, SECOND, [FIRST])]);
  expect((await incidentOf({ dump: dump.replaceAll("\t- ", mark) })).cause).toBe("monitor-deadlock");
});

test("the findings frame the dump, so that an excerpt keeps them", async () => {
  const threads = [parked("main", 1, FIRST, null), parked("till", 14, SECOND, null)];
  const [{ framing, span }] = (await read(jstackDump(threads) + findings(threads))).dumps;
  const owners = framing.filter((quote) => quote.text.includes("which is held by"));
  expect(owners.map(({ line }) => line <= span.last)).toEqual([true, true]);
});

test("the findings alone give their threads", async () => {
  const dump = findings([parked("main", 1, FIRST), parked("till", 14, SECOND)]);
  expect((await incidentOf({ dump })).cause).toBe("monitor-deadlock");
});

test("parking on what no thread owns is no lock wait, and a pool thread's Worker is no lock", async () => {
  const worker = lock(0x70003000, "java.util.concurrent.ThreadPoolExecutor$Worker");
  const { sets, dumps, threads } = await read(jstackDump([parked("main", 1, FIRST, [worker])]));
  expect(threads).toMatchObject([{ tid: 1, sysTid: 901, state: "Waiting", locks: [{ action: "waiting-on" }] }]);
  expect([sets[0].exportedBy, dumps[0].pid]).toEqual(["jstack", null]);
});

test("a wait for a class to be initialized is worded as in ART", async () => {
  const stack = ["a.Till.<clinit>", "- waiting on the Class initialization monitor for a.Rates"];
  expect((await read(jstackDump([{ name: "main", tid: 1, state: "RUNNABLE", stack }]))).threads).toMatchObject([
    { state: "Waiting", locks: [{ action: "waiting-on", type: "java.lang.Class<a.Rates>" }] },
  ]);
});

test.each([
  ["BLOCKED (on object monitor)", "wanted"],
  ["WAITING (on object monitor)", "waiting-on"],
])("a monitor to re-lock, in a thread that is %s, is %s", async (state, action) => {
  const stack = ["!java.lang.Object.wait", `- waiting to re-lock in wait() ${BASKET}`];
  expect((await read(jstackDump([{ name: "main", tid: 1, state, stack }]))).threads[0].locks).toMatchObject([
    { action },
  ]);
});

test.each([
  ['"till" prio=10 tid=0x00007f0000001000 nid=0x3e8 runnable [0x00007f0000002000]', null],
  ['"till" #21 [1000] daemon prio=5 os_prio=0 cpu=1.00ms elapsed=2.00s tid=0x00007f0000001000 nid=1000 runnable', 21],
])("the header of an older or newer JDK: %s", async (header, tid) => {
  expect((await read(text(header, "at a.B.c(B.java:1)"))).threads).toMatchObject([{ name: "till", tid, sysTid: 1000 }]);
});

test("only a dump with its heading and its last line is whole", async () => {
  const main = parked("main", 1, FIRST, []);
  const end = "JNI global refs: 6, weak refs: 0\n";
  const dumps = await Promise.all([jstackDump([main]) + end, jstackDump([main]), jstackThread(main) + end].map(read));
  expect(dumps.map(({ dumps: [dump] }) => dump.isPartial)).toEqual([false, true, true]);
});

import { expect, test } from "vitest";
import { incidentOf, reportOf } from "../support/analysis.mjs";
import {
  calls,
  holds,
  IDLE,
  javaDump,
  lock,
  nativeDump,
  SLEEP,
  serves,
  thread,
  threadText,
  wants,
} from "../support/dumps.mjs";
import { BASKET, basketHang, exportSamples, frames, NAPS, ON_MAIN, text } from "../support/exports.mjs";
import { read, symbolsIn, symbolsOf } from "../support/exports-reading.mjs";

const namesIn = async (paste) => (await read(paste)).dumps.map(({ threads }) => threads.map(({ name }) => name));
const bare = (...threads) => threads.map((each) => threadText(each).replace(/^ +\|.*\n/gm, "")).join("");
const MAIN = '"main" prio=5 tid=1 Sleeping';

test.each(Object.entries(exportSamples()))("%s is one hang, read with no warning", async (name, content) => {
  const { incidents, warnings } = await reportOf({ [name]: content });
  const kind = /^(?:studio|jstack|lone)/.test(name) ? "snapshot" : "anr";
  expect({ incidents, warnings }).toMatchObject({ incidents: [{ kind, cause: "blocking-wait" }], warnings: [] });
});

test("a lone stack is main's, with a warning if nothing in it says so", async () => {
  const { threads, warnings } = await read(text("It freezes here:", frames(NAPS.slice(0, 4))));
  expect([threads[0].name, warnings]).toMatchObject(["main", [{ kind: "restored", line: 2 }]]);
});

test.each(["java.lang.Thread.run", "com.android.server.am.Queue.next"])("one that runs %s is not", async (frame) => {
  expect(await namesIn(text(frames([...SLEEP, frame])))).toEqual([["unnamed thread"]]);
});

test.each([
  ["an exception", ["java.lang.IllegalStateException: no scale", "and a second line", "", ...frames(NAPS)]],
  ["a shrunk exception", ["k3.a.b: no scale", ...frames(NAPS)]],
  ["one that has a cause", [...frames(NAPS), "Caused by: java.io.IOException"]],
  ["one that starts where it was made", frames(["android.os.Parcel.createException", ...NAPS])],
  ["one under a log record", ["03-14 09:26:00.000  70  70 W Till: failed", ...frames(NAPS)]],
  [
    "a tombstone",
    ["backtrace:", "#00 pc 00001c40  /system/lib/libc.so (strlen+8)", "#01 pc 00002c40  /system/lib/liba.so"],
  ],
  ["one frame in prose", ["It fails", "at a.B.c(B.java:1)", "at least once"]],
])("%s is no hang", async (_, lines) => {
  expect((await read(text(lines))).threads).toEqual([]);
});

test.each([
  ["And this is the ANR that follows:", 1],
  ["The ANR-WatchDog:", 0],
])("after an exception, the stack under %s", async (words, count) => {
  const paste = text("java.io.IOException: full", frames(SLEEP), "", words, frames(NAPS));
  expect((await read(paste)).threads).toHaveLength(count);
});

test("an exception under a thread is no part of it", async () => {
  const { threads, warnings } = await read(text(MAIN, frames(SLEEP), "java.io.IOException: full", frames(NAPS)));
  expect([threads.map(symbolsOf), warnings]).toEqual([[symbolsIn(SLEEP)], []]);
});

test.each([0, 2])("prose after %i frames does not end a stack", async (count) => {
  const lines = frames(NAPS);
  const { threads, warnings } = await read(
    text(MAIN, lines.slice(0, count), "", "It comes from:", "", lines.slice(count)),
  );
  expect([threads.map(symbolsOf), warnings]).toEqual([[symbolsIn(NAPS)], []]);
});

test.each([
  ["starts in a native method", ["!a.Disk.read", "a.Disk.load", "a.Disk.open"]],
  ["ends as another thread does", ["a.Disk.load", "a.Disk.open", "java.lang.Thread.run"]],
  ["repeats it", ["java.lang.Thread.sleep", "a.Disk.load", "a.Disk.open"]],
])("frames after prose are not the rest of main if the run %s", async (_, stack) => {
  const { threads, warnings } = await read(text(MAIN, frames(SLEEP), "", "Also:", frames(stack)));
  expect([threads.map(symbolsOf), warnings]).toMatchObject([[symbolsIn(SLEEP)], [{ kind: "incomplete", line: 6 }]]);
});

test("a stack with no header that holds the wanted lock is its owner", async () => {
  const main = bare(thread("main", 1, ["a.B.c", wants(BASKET, 17)]));
  const paste = main + text("Thread 17:", frames(["a.B.spin"]), holds(BASKET), frames(["a.B.d", "a.B.e"]));
  expect((await incidentOf({ paste })).root.thread).toBe("unnamed thread");
});

test("two whole stacks with only a blank line between are two", async () => {
  expect(await namesIn(text(frames(NAPS), "", frames(NAPS)))).toEqual([["main"], ["main"]]);
});

test("threads on one line are parted again", async () => {
  const paste = basketHang()
    .map((each) => threadText(each))
    .join("");
  const [whole, joined] = [await read(paste), await read(paste.replace(/\s*\n\s*/g, " "))];
  const facts = ({ threads }) =>
    threads.map((each) => [each.name, each.sysTid, symbolsOf(each), each.locks[0].ownerTid]);
  expect(facts(joined)).toEqual(facts(whole));
  expect(joined.warnings).toMatchObject([{ kind: "restored", line: 1 }]);
});

test("lines that lost their dash or bar, and a lock line broken before its owner", async () => {
  const lines = [
    "sysTid=70 nice=0",
    "at a.B.c(B.java:1)",
    `- waiting to lock ${BASKET} held`,
    "by thread 17",
    `locked ${lock(5)}`,
  ];
  expect((await read(text('"main" prio=5 tid=1 Blocked', lines))).threads).toMatchObject([
    { sysTid: 70, locks: [{ action: "wanted", ownerTid: 17 }, { action: "locked" }] },
  ]);
});

const CALLER = thread("main", 1, [...calls("a.IScale", "weigh"), ...ON_MAIN]);
const SERVER = ["a.Scale.weigh", ...serves("a.IScale")];

test.each([
  [
    "the pids in their ids and names",
    threadText(thread("main", 1, NAPS), 5200) + bare(thread("binder:800_2", 9, IDLE)),
  ],
  ["a call through a Proxy", bare(CALLER, thread("Binder_2", 9, SERVER))],
  ["the code of system_server", bare(thread("main", 1, NAPS), thread("ui", 9, ["com.android.server.wm.Task.move"]))],
  ["debuggerd's header", bare(CALLER) + text('"scaled" sysTid=300', "#00 pc 00001c40  /system/lib/libc.so (read+8)")],
])("two processes of one moment are told apart by %s", async (_, paste) => {
  expect((await read(paste)).sets.map(({ dumps }) => dumps.map(({ threads }) => threads.length))).toEqual([[1, 1]]);
});

test("a shared lock outweighs a call", async () => {
  const caller = thread("main", 1, [...calls("a.IScale", "weigh"), holds(BASKET)]);
  expect(await namesIn(bare(caller, thread("Binder_2", 9, [wants(BASKET), ...SERVER])))).toEqual([
    ["main", "Binder_2"],
  ]);
});

test("a thread joins its process wherever it was pasted", async () => {
  const paste = [
    threadText(thread("main", 1, NAPS), 5200),
    bare(thread("early", 8, ["a.B.c", wants(BASKET, 1)])),
    threadText(thread("main", 1, [...SLEEP, holds(BASKET)]), 800),
    threadText(thread("late", 9, IDLE), 5200),
  ].join("");
  expect(await namesIn(paste)).toEqual([
    ["main", "late"],
    ["early", "main"],
  ]);
});

test("one process pasted twice is two moments, each with its own threads", async () => {
  const once = bare(...basketHang());
  expect((await read(once + once)).sets.map(({ dumps }) => dumps.map(({ threads }) => threads.length))).toEqual([
    [2],
    [2],
  ]);
});

test("native threads that inherit the name main stay in their dump", async () => {
  const threads = [1, 2, 3].map((tid) => thread("main", tid, ["#libc.so read"]));
  expect(await namesIn(nativeDump({ pid: 300, name: "scaled" }, threads))).toEqual([["main", "main", "main"]]);
});

test("a header that was pasted above another process's threads is left out", async () => {
  const head = javaDump({ pid: 900, name: "com.example.phone" }, []).replace(/DALVIK[\s\S]*/, "");
  const { dumps, warnings } = await read(head + threadText(thread("main", 1, NAPS), 5200));
  expect([dumps, warnings]).toMatchObject([[{ pid: 5200, name: null }], [{ line: 2 }]]);
});

const WHOLE = javaDump({}, [thread("main", 1, NAPS), thread("pool", 2, IDLE)]);

test.each([
  ["whole", WHOLE, false, [false, false], 0],
  ["cut in a thread", WHOLE.slice(0, WHOLE.indexOf("  at android.os.MessageQueue.next")), true, [false, true], 1],
  ["cut after a thread", WHOLE.slice(0, WHOLE.indexOf('"pool"')), true, [false], 1],
  ["without its start", WHOLE.slice(WHOLE.indexOf('"pool"')), true, [false], 1],
  ["with fewer threads than it counts", WHOLE.replace("THREADS (2)", "THREADS (3)"), true, [false, false], 0],
])("a dump that is %s", async (_, dump, isPartial, cuts, warned) => {
  const { dumps, threads, warnings } = await read(dump);
  expect([dumps[0].isPartial, threads.map(({ isCut }) => isCut), warnings.length]).toEqual([isPartial, cuts, warned]);
});

test("the tail of a stack between two dumps is reported, not taken for a thread", async () => {
  const { threads, warnings } = await read(
    WHOLE + text(frames(NAPS)) + javaDump({ pid: 900 }, [thread("main", 1, IDLE)]),
  );
  expect([threads.length, warnings]).toMatchObject([3, [{ kind: "incomplete" }]]);
});

const nativeFrame = (number) => `#0${number} pc 00001c40  /system/lib/liba.so (step${number}+8)`;

test.each([
  [2, 3],
  [0, 2],
])("after prose, native frame %i leaves the thread above with %i", async (number, count) => {
  const paste = text('"scaled" sysTid=300', nativeFrame(0), nativeFrame(1), "", "And:", nativeFrame(number));
  expect((await read(paste)).threads[0].native).toHaveLength(count);
});

test("a thread's frames may stand under a tombstone's word for them", async () => {
  expect((await read(text('"scaled" sysTid=300', "backtrace:", nativeFrame(0)))).threads[0].native).toHaveLength(1);
});

test("a stack with no header that wants a lock is a thread, beside those that have one", async () => {
  const paste = text(frames(["a.B.c"]), wants(BASKET, 17), frames(ON_MAIN), "") + bare(basketHang()[1]);
  expect(await namesIn(paste)).toEqual([["main", "price sync: 2"]]);
});

test("the rest of a thread whose header was lost does not join the thread above", async () => {
  const lost = ["| sysTid=71 nice=0", ...frames(["a.B.c"]), "", "Then:", ...frames(["a.B.d", "a.B.e", "a.B.f"])];
  expect((await read(text(MAIN, frames(SLEEP), "", lost))).threads.map(symbolsOf)).toEqual([symbolsIn(SLEEP)]);
});

test.each([
  ["the pid in its name", bare(thread("binder:5200_2", 9, IDLE))],
  ["its sysTid", threadText(thread("late", 9, IDLE), 5200)],
  ["the owner that it names", bare(thread("late", 9, ["a.B.c", wants(BASKET, 4)]))],
])("a thread goes back to an earlier process by %s", async (_, late) => {
  const first = threadText(thread("main", 1, NAPS), 5200) + bare(thread("pool", 4, IDLE));
  const names = await namesIn(first + threadText(thread("main", 1, IDLE), 800) + late);
  expect(names.map(({ length }) => length)).toEqual([3, 1]);
});

test("a stack in a bugreport's log is no paste", async () => {
  const bugreport = text("== dumpstate: 2025-03-14 09:26:00", "------ SYSTEM LOG (logcat) ------", "", frames(NAPS));
  expect((await read(bugreport)).threads).toEqual([]);
});

test("a routine dump that is not parsed yet still knows that it lacks threads", async () => {
  const routine = (dump) => `------ VM TRACES JUST NOW (/data/anr/a: 2025-03-14 09:26:00) ------\n${dump}`;
  const { dumps } = await read(routine(WHOLE) + routine(WHOLE.replace("THREADS (2)", "THREADS (3)")));
  expect(dumps.map(({ isPartial }) => isPartial)).toEqual([false, true]);
});

test("threads on either side of a kill line are of two moments", async () => {
  const kill =
    "03-14 09:26:00.000  1200  1206 W Watchdog: *** WATCHDOG KILLING SYSTEM PROCESS: Blocked in handler on ui thread (android.ui)\n";
  const [first, second] = [5200, 800].map((pid) => threadText(thread("main", 1, NAPS), pid));
  expect((await read(first + kill + second)).sets).toHaveLength(2);
});

test("a thread in a console's spelling is read below the runtime's statistics", async () => {
  const head = ["----- pid 5200 at 2025-03-14 09:26:00 -----", "Cmd line: com.example.shop"];
  const statistics = ["Zygote loaded classes=9000 post zygote classes=40", "Total GC time: 2s", ""];
  expect(await namesIn(text(...head, ...statistics, "pool (sleeping):tid=4 systid=5210", frames(NAPS)))).toEqual([
    ["pool"],
  ]);
});

test("the words before a console's stack that was run together are no part of main's name", async () => {
  const stack = frames(NAPS)
    .map((line) => line.trim())
    .join(" ");
  expect(await namesIn(`top ANR, from the console: main (sleeping):tid=1 systid=5200 ${stack}\n`)).toEqual([["main"]]);
});

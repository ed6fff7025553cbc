// Frames in spellings that no importer knows. All lines are constructed.
import { describe, expect, test } from "vitest";
import { readAnyStackLine } from "../../grammars/stack/any-line.ts";
import { captureOf, incidentOf } from "../support/analysis.mjs";
import { channels, IDLE, nativeDump, thread } from "../support/dumps.mjs";
import { frames, NAPS, ON_MAIN, text } from "../support/exports.mjs";
import { read, symbolsIn, symbolsOf } from "../support/exports-reading.mjs";

const permutations = (items) =>
  items.length < 2
    ? [items]
    : items.flatMap((item, at) => permutations(items.toSpliced(at, 1)).map((rest) => [item, ...rest]));

describe.each(["  ", "\t", " - ", " | ", ","])("columns parted by %j", (gap) => {
  test("give one Java frame in any order", () => {
    for (const columns of permutations(["a.b.Store.load", "Store.kt:12"]))
      expect(readAnyStackLine(columns.join(gap))).toMatchObject({
        isSure: true,
        frame: { kind: "java", symbol: "a.b.Store.load", sourceFile: "Store.kt", sourceLine: 12 },
      });
  });

  test.each([[["a.b.Store", "load", "Store.kt", "12"]], [["a.b", "Store", "load", "Store.kt:12"]]])(
    "give one Java frame from the cells %j in any order",
    (cells) => {
      // A number that comes first is the frame's own.
      for (const columns of permutations(cells).filter(([first]) => first !== "12"))
        expect(readAnyStackLine(columns.join(gap)), columns.join(gap)).toMatchObject({
          isSure: true,
          frame: { symbol: "a.b.Store.load", sourceFile: "Store.kt", sourceLine: 12 },
        });
    },
  );

  test("give one native frame in any order", () => {
    for (const columns of permutations(["oven::Door::shut(int, bool) + 28", "/vendor/lib64/liboven.so", "0x4c35c"]))
      expect(readAnyStackLine(columns.join(gap)), columns.join(gap)).toMatchObject({
        isSure: true,
        frame: { kind: "native", symbol: "oven::Door::shut", library: "/vendor/lib64/liboven.so", pc: "4c35c" },
      });
  });
});

test.each([
  ["a.b.Store.load at line 12", { symbol: "a.b.Store.load", sourceFile: null, sourceLine: 12 }],
  ["Store.load(String, int) line: 12", { symbol: "Store.load", sourceLine: 12 }],
  ["load:12, Store (a.b)", { symbol: "a.b.Store.load", sourceLine: 12 }],
  ["a.b.Store.load [Store.java:12]", { symbol: "a.b.Store.load", sourceFile: "Store.java" }],
  ["a.b.Store.load in Store.java at line 12", { symbol: "a.b.Store.load", sourceLine: 12 }],
  ["load(Store.java:12)", { symbol: "Store.load", sourceLine: 12 }],
  ["Unknown:-2 a.b.Store.load", { isNativeMethod: true }],
  ["AT a.b.Store.load(NativeMethod)", { isNativeMethod: true }],
  ["BinderProxy.transactNative", { symbol: "android.os.BinderProxy.transactNative" }],
  ["3  a.b.Store  load  Store.java:12", { symbol: "a.b.Store.load", sourceLine: 12 }],
  ["a.b.Store#load (Store.java:12)", { symbol: "a.b.Store.load" }],
  ["a/b/Store.load(Store.java:12) <-- here", { symbol: "a.b.Store.load", sourceLine: 12 }],
  ["load (a.b.Store) Store.java:12", { symbol: "a.b.Store.load" }],
  ['└─ "a.b.Store.load(Store.java:12)",', { symbol: "a.b.Store.load" }],
  ["at android.os.binderproxy.transactnative(native method)", { symbol: "android.os.BinderProxy.transactNative" }],
  ["at a.b.object.wait(object.java:1)", { symbol: "a.b.object.wait" }],
  ["libbinder.so android::ipcthreadstate::waitforresponse", { symbol: "android::IPCThreadState::waitForResponse" }],
  ["void a.b.Store.load(long, int) (Store.java:12)", { symbol: "a.b.Store.load", sourceLine: 12 }],
  ["a.b.Store.load(Store.java:12) [inlined]", { symbol: "a.b.Store.load", sourceLine: 12 }],
  ["a.b.Store;load;Store.java;12", { symbol: "a.b.Store.load", sourceLine: 12 }],
  ["libc.so!syscall+0x1c", { symbol: "syscall", library: "libc.so", pc: null }],
  ["syscall (libc.so+0x4c35c)", { symbol: "syscall", library: "libc.so", pc: "4c35c" }],
  ["#2 0x0000007b1c04c35c in read () from /system/lib64/libc.so", { symbol: "read", number: 2, pc: null }],
  ["base.apk!liboven.so (offset 1000)0x8400b8 null", { symbol: "", library: "base.apk!liboven.so" }],
  ["liboven oven_heat (oven.cpp:40)", { symbol: "oven_heat", library: "liboven.so", sourceLine: 40 }],
])("%s", (line, frame) => {
  expect(readAnyStackLine(line)).toMatchObject({ frame });
});

test.each([
  "at see the attached file",
  "Store.java:12: error: cannot find symbol",
  "see Store.java:12",
  "Store.java",
  "store.load();",
  'Log.d(TAG, "loaded")',
  "import a.b.Store",
  "www.example.com:443",
  "/system/framework/oat/arm64/a.odex: speed",
  "libc.so => /system/lib64/libc.so (0x7b1c04c000)",
  "7b1c04c000-7b1c04d000 r-xp 00000000 fd:00 12 /system/lib64/libc.so",
  "12.5% libc.so memcpy",
  "the screen is locked now",
])("%j is no line of a stack", (line) => {
  expect(readAnyStackLine(line)).toBeNull();
});

describe("names alone", () => {
  const names = ["Basket.weigh", "StallActivity.onResume"];
  const symbolsUnder = async (...lines) => (await read(text(lines))).threads.map(symbolsOf);

  test("are no stack", async () => expect(await symbolsUnder(names)).toEqual([]));

  test.each([
    ["under a header", ['"main" prio=5 tid=1 Runnable', names], []],
    ["under an ANR's reason", ["Input dispatching timed out", "", names], []],
    ["above a sure frame", [names, frames(["a.B.c"])], ["a.B.c"]],
    ["above a thread's last frame", [names, "ActivityThread.main"], ["android.app.ActivityThread.main"]],
  ])("are frames %s", async (_, lines, more) => {
    expect(await symbolsUnder(...lines)).toEqual([[...names, ...more]]);
  });

  test.each([
    ["a shrinker's, on top", ["o.zx.a", "a.b.c", ...names]],
    ["a shrinker's, among others", [names[0], "com.oven.zzq.run", "o.heat.onDone", names[1]]],
  ])("may be in lower case: %s", async (_, lines) => {
    expect(await symbolsUnder(lines, "ActivityThread.main")).toEqual([[...lines, "android.app.ActivityThread.main"]]);
  });

  test("may all have lost their capitals", async () => {
    expect(await symbolsUnder("Input dispatching timed out", "java.lang.object#wait", "com.oven.door.shut")).toEqual([
      ["java.lang.Object.wait", "com.oven.door.shut"],
    ]);
  });

  test.each(["com.example.notes", "logs.ab.com", "see a.b.Store"])("are not %j beside a stack", async (line) => {
    expect(await symbolsUnder(line, frames(NAPS), line)).toEqual([symbolsIn(NAPS)]);
  });

  test("are not when prose parts them from the stack", async () => {
    expect(await symbolsUnder(names, "call this:", frames(NAPS))).toEqual([symbolsIn(NAPS)]);
  });
});

test.each([
  ["with each place on a line of its own", ["a.B.c", "(B.java:1)", "a.B.d", "(B.java:2)", "a.B.e", "(B.java:3)"]],
  ["as Java prints an array", ["[a.B.c(B.java:1), a.B.d(B.java:2), a.B.e(B.java:3)]"]],
])("a stack %s", async (_, lines) => {
  expect((await read(text(lines))).threads.map(symbolsOf)).toEqual([["a.B.c", "a.B.d", "a.B.e"]]);
});

test.each([
  ["a list of libraries", ["1 libc.so", "2 libm.so", "libdl.so 0x7b1c04c000"]],
  ["a list of methods", ["Looper.loop()", "Handler.post(Runnable)", "Thread.run()"]],
  ["a crash in columns", ["java.io.IOException: full", "B.java:1 a.B.c", "B.java:2 a.B.d"]],
  ["another language's trace", ["at Object.run (/app/a.js:10:5)", "at Module.load (/app/b.js:11:5)"]],
])("%s is no hang", async (_, lines) => {
  expect((await read(text(lines))).threads).toEqual([]);
});

test("a stack is read however far down the file", async () => {
  expect((await read(text(Array(600).fill("text"), frames(NAPS)))).threads.map(symbolsOf)).toEqual([symbolsIn(NAPS)]);
});

test.each([
  ["numbered rows", (line, at) => `| L${at + 1} | \`${line}\` |`],
  ["rows with labels that vary", (line, at) => `| ${["L1–L2", "line 3", "4"][at % 3]} | ${line} |`],
])("a thread in a table of %s", async (_, row) => {
  const { threads, warnings } = await read(text(['"main" prio=5 tid=1 Sleeping', ...frames(NAPS)].map(row)));
  expect([threads.map(symbolsOf), warnings]).toEqual([[symbolsIn(NAPS)], []]);
});

const KILL = "*** WATCHDOG KILLING SYSTEM PROCESS: Blocked in handler on ui thread (android.ui)";

describe.each([
  ["a dump", '"android.ui" prio=5 tid=9 Blocked', ({ traceSets }) => traceSets[0].dumps[0]],
  ["a kill block", KILL, ({ events }) => events[0].stacks],
])("in %s", (_, head, dumpIn) => {
  test("a lock note may stand beside its frame", async () => {
    const capture = await captureOf({ paste: text(head, "at Oven.heat(...)  - waiting to lock DoorLock") });
    expect(dumpIn(capture).threads).toMatchObject([
      { java: [{ symbol: "Oven.heat" }], locks: [{ action: "wanted", type: "DoorLock", address: null, frame: 0 }] },
    ]);
  });

  test("a line under the top frame that cannot be read is reported, and marks the thread", async () => {
    const capture = await captureOf({
      paste: text(head, frames(["a.B.c"]), "at this point it stops", frames(ON_MAIN)),
    });
    expect(dumpIn(capture).threads[0].unreadTop.line).toBe(3);
    expect(symbolsOf(dumpIn(capture).threads[0])).toEqual(["a.B.c", ...symbolsIn(ON_MAIN)]);
    expect(capture.warnings).toMatchObject([{ kind: "incomplete", line: 3 }]);
  });
});

test("a frame may have a space after each dot", async () => {
  const { threads } = await read(text("at java. lang. Object. wait (Native method)", frames(ON_MAIN)));
  expect(threads[0].java[0].symbol).toBe("java.lang.Object.wait");
});

describe("a top frame that cannot be read", () => {
  const rest = frames(["com.example.Oven.heat", ...ON_MAIN]);

  test("under a header is quoted, and nothing is said of what the thread does", async () => {
    const paste = text('"main" prio=5 tid=1', "className=java.lang.Object methodName=wait", rest);
    const { summary, evidence } = await incidentOf({ paste });
    expect(summary).toMatch(/Oven.heat.*is not known\.$/);
    expect(evidence).toMatchObject([{ line: 2 }]);
  });

  test("under an ANR's reason is reported, as an activity's name is not", async () => {
    const warned = async (line) => (await read(text("Input dispatching timed out", line, rest))).warnings.length;
    expect([await warned("wait ~ Object ~ Object.java:12 ~ x"), await warned("in com.example.Home")]).toEqual([1, 0]);
  });
});

describe("a lone stack", () => {
  const stack = frames(["!java.lang.Thread.sleep", "a.Oven.heat"]);
  const rootOf = async (files) => (await incidentOf(files)).root?.thread;
  const namesIn = async (files) =>
    (await captureOf(files)).traceSets.flatMap(({ dumps }) => dumps[0]?.threads[0].name ?? []);

  test("is that of the one checker in the subject above it, or beside it", async () => {
    const subject = "Subject: Blocked in handler on ui thread (android.ui)";
    expect(await rootOf({ paste: text(subject, "", stack) })).toBe("android.ui");
    expect(await rootOf({ log: `W Watchdog: ${KILL}\n`, paste: text(stack) })).toBe("android.ui");
  });

  test.each([
    ["two checkers are named", `${KILL}, Blocked in handler on i/o thread (android.io)`, stack],
    ["it is a binder thread's", KILL, [...stack, ...frames(["android.os.Binder.execTransact"])]],
    ["the checker has another stack", text(KILL, frames(["a.B.c"])), stack],
  ])("is not if %s", async (_, log, lines) => {
    expect(await namesIn({ log, paste: text(lines) })).toEqual([expect.not.stringMatching(/^android/)]);
  });
});

test("the fallback of a dump that failed belongs to its ANR, however late", async () => {
  const app = { pid: 4100, name: "com.example.notes" };
  const failed = channels({ ...app, at: 0 }, { 4100: "do_epoll_wait" });
  const late = nativeDump({ ...app, at: 900 }, [thread(app.name, 1, IDLE)]);
  const { sets } = await read(`Subject: Input dispatching timed out\n${failed}${late}`);
  expect(sets.map(({ dumps }) => dumps.length)).toEqual([2]);
});

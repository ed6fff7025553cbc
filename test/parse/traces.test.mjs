import { expect, test } from "vitest";
import { readNativeFrame } from "../../grammars/frames.ts";
import { parseSubject } from "../../grammars/subject.ts";
import { captureOf, incidentOf, threadsIn } from "../support/analysis.mjs";
import { channels, IDLE, javaDump, nativeDump, SLEEP, thread, threadText } from "../support/dumps.mjs";

const dumpsIn = async (text) => (await captureOf({ text })).traceSets.flatMap((set) => set.dumps);

test("an ART thread", async () => {
  const [parsed] = await threadsIn(
    threadText(
      thread(
        'a "quoted" name',
        5,
        ["@pipe_write.isra.3", "#libc.so write", "!a.B.c", "- locked <@addr=0x12C0> (a java.lang.Class<a.B>)"],
        { kernelState: "D" },
      ),
    ),
  );
  expect(parsed).toMatchObject({
    name: 'a "quoted" name',
    tid: 5,
    sysTid: 1204,
    state: "Native",
    kernelState: "D",
    counters: { runMs: 4200, queuedMs: 900, slices: 7000, line: 4 },
    kernel: [{ symbol: "pipe_write" }],
    native: [{ symbol: "write", library: "/system/lib64/libc.so" }],
    java: [{ symbol: "a.B.c", line: 8 }],
    locks: [{ action: "locked", address: "0x12c0", type: "java.lang.Class<a.B>", frame: 0 }],
  });
});

test.each([
  ["- waiting to lock <0x0a> (a a.B) held by thread 7", "wanted", 7],
  ["- waiting to lock <0x0a> (a a.B) held by tid=7 (Thread-8)", "wanted", 7],
  ["- waiting to lock <0x0a> (a a.B) held by threadid=7 (Thread-8)", "wanted", 7],
  ["- waiting for lock inflation of <0x0a> (a a.B) held by thread 7", "wanted", 7],
  ["- waiting to lock <0x0a> (a a.B)", "wanted", null],
  ["**- waiting to lock <0x0a> (a a.B) held by thread 7**", "wanted", 7],
  ["- sleeping on <0x0a> (a a.B)", "waiting-on", null],
])("%s", async (line, action, ownerTid) => {
  const [{ locks }] = await threadsIn(`"t" prio=5 tid=2 MONITOR\n  at a.B.c(B.java:~3)\n  ${line}\n`);
  expect(locks).toMatchObject([{ action, ownerTid, address: "0x0a" }]);
});

test.each([
  ["#00 pc 0001  /lib/libui.so (_ZN7android5Fence11waitForeverEPKc+48)", "android::Fence::waitForever"],
  ["#00 pc 0001  /lib/libc.so (_ZL15__pthread_startPv+22)", "__pthread_start"],
  [
    "#00 pc 0001  /lib/a.so (offset 0x4000) (bool a::(anonymous namespace)::B<c::D>::run(int (*)(int))+8) (BuildId: 0f)",
    "a::B::run",
  ],
  ["#00  pc 0001  /data/app/base.apk (offset 4000) (???)", ""],
  ["#00 pc 0001  [anon:dalvik-classes.dex extracted in memory] (a.B.c+0)", "a.B.c"],
])("%s", (line, symbol) => {
  expect(readNativeFrame(line).symbol).toBe(symbol);
});

test("a dump whose header was overwritten is not given to the process before it", async () => {
  const lost = javaDump({ pid: 900 }, [thread("main", 1, IDLE)]).split("ABI")[1];
  const dumps = await dumpsIn(
    nativeDump({ pid: 300, name: "/system/bin/cameraserver" }, [thread("cameraserver", 1, ["#libc.so read"])]) + lost,
  );
  expect(dumps.map(({ pid, kind, threads }) => [pid, kind, threads.length])).toEqual([
    [300, "native", 1],
    [900, "java", 1],
  ]);
});

test("after a lost thread header the parser goes on at the next thread, and says what it skipped", async () => {
  const text = javaDump({}, [thread("a", 1, SLEEP), thread("b", 2, IDLE), thread("c", 3, SLEEP)]).replace(
    /^"b".*/m,
    "",
  );
  const { traceSets, warnings } = await captureOf({ text });
  expect(traceSets[0].dumps[0].threads.map(({ name, java }) => [name, java.length])).toEqual([
    ["a", 2],
    ["c", 2],
  ]);
  expect(warnings).toMatchObject([{ file: "text", message: "skipped 6 stack lines that follow no thread header" }]);
});

test("a paste inside prose keeps kernel frames that are quoted apart, but not an exception's", async () => {
  const paste = `It hangs here:\n\n${threadText(thread("main", 1, ["!libcore.io.Posix.writeBytes"]))}and in the kernel:\n\nkernel: pipe_write+0x2/0x5\n\nLater:\n\nat a.B.crash(B.java:1)\n`;
  expect((await incidentOf({ paste })).root.frames).toEqual([
    "kernel: pipe_write+0x2/0x5",
    "at libcore.io.Posix.writeBytes(Native method)",
  ]);
});

test("the Play Console's doubled headers and spaced frames", async () => {
  const one = (name, tid, note) =>
    `"${name}" tid=${tid} Blocked\n"${name}" prio=5 tid=${tid} Blocked\n  at a.B.${name} (B.java:1)\n- waiting to lock <0x0${tid}> (a a.B) held by thread ${note}\n`;
  expect((await incidentOf({ paste: `\`${one("main", 1, 2)}${one("other", 2, 1)}` })).cause).toBe("monitor-deadlock");
});

test("Waiting Channels, with and without a state column", async () => {
  const [{ kind, threads }] = await dumpsIn(channels({}, { 1200: "0", 1201: "state=D    folio_wait_bit" }));
  expect([kind, ...threads.map(({ kernelState, kernel }) => [kernelState, kernel[0]?.symbol])]).toEqual([
    "channels",
    [null, undefined],
    ["D", "folio_wait_bit"],
  ]);
});

test("MediaTek's kernel backtraces go to the thread that they name", async () => {
  const text = nativeDump({ pid: 300, name: "/system/bin/vold" }, [thread("vold", 1, ["#libc.so read"])]).replace(
    '"vold"',
    'KERNEL SPACE BACKTRACE, sysTid=300\n\t[<ffffffc0>] pipe_wait+0x74/0x8c from [<0>] \n\n"vold"',
  );
  expect((await threadsIn(text))[0].kernel).toMatchObject([{ symbol: "pipe_wait" }]);
});

test("subjects of every release, and one that is cut off", () => {
  const subject =
    "Blocked in monitor a.Watchdog$B on monitor thread (watchdog.monitor) for 67s, Blocked in handler on  on i/o thread (android.io) for 7s, Blocked in handler on main thread (main), Blocked in handler on ui thr";
  expect(parseSubject(subject)).toEqual([
    { description: "monitor thread", thread: "watchdog.monitor", monitor: "a.Watchdog$B", seconds: 67 },
    { description: "i/o thread", thread: "android.io", monitor: null, seconds: 7 },
    { description: "main thread", thread: "main", monitor: null, seconds: null },
  ]);
});

test("the CriticalEventLog's own timestamp is when the subject was built", async () => {
  const log = "--- CriticalEventLog ---\nevents <\n  timestamp_ms: 1000\n>\ntimestamp_ms: 5000\nwindow_ms: 300000\n";
  const { traceSets } = await captureOf({ text: log + javaDump({}, [thread("main", 1, IDLE)]) });
  expect(traceSets[0].criticalLogAt).toMatchObject({ ms: 5000, clock: "epoch" });
});

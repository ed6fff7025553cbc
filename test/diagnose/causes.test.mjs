import { describe, expect, test } from "vitest";
import { CAUSES } from "../../src/report/incident.ts";
import { incidentOf } from "../support/analysis.mjs";
import { APP } from "../support/apps.mjs";
import {
  AMS,
  binderState,
  CONDITION,
  calls,
  channels,
  FILE_WRITE,
  holds,
  IDLE,
  IDLE_BINDER,
  javaDump,
  MESSAGE,
  monitor,
  PARK,
  S,
  SLEEP,
  serves,
  thread,
  WMS,
  wants,
  watched,
} from "../support/dumps.mjs";
import { anrRecords, dropboxEntry, logText, record, watchdogKill } from "../support/logs.mjs";

const WORK = `${S}.Worker.step`;
const main = (stack, more) => watched("main", [...stack, WORK, ...MESSAGE], more);

/** A kill with both dumps, the final one in its dropbox entry. */
function kill(first, { early, others, load, records = [] } = {}) {
  // A thread that runs gains CPU from one dump to the next.
  const before = (each) => (each.stack[0] === RUNNING[0] && !each.kernelState ? { ...each, runMs: 100 } : each);
  const story = watchdogKill({
    blocked: [first],
    others,
    early: [early ?? before(first), ...(others ?? []).map(before)],
  });
  return {
    log: logText([story.records, ...records]),
    early: story.early,
    "system_server_watchdog@1741940834000.txt": dropboxEntry(story.final, { load }),
  };
}

const behind = (stack, more) =>
  kill(main(["a.B.c", wants(AMS, 20)]), { others: [thread("holder", 20, [...stack, WORK, holds(AMS)], more)] });
const every = (step, make) => Array.from({ length: Math.floor(70 / step) }, (_, index) => make(index * step, index));
const HOG = {
  processes: [
    [390, 77, "stress"],
    [4, 1200, "system_server"],
  ],
  total: "100% TOTAL: 98% user + 2% kernel",
};
const THRASHING = { pressure: { memory: [90, 70] } };
const RUNNING = ["java.util.TimSort.sort"];
const BINDER = calls("android.hardware.light.ILights", "setLightState");
const waitsFor = (tid, until = 70) =>
  every(1, (at) =>
    record(at, "HidlServiceManagement", "Waited one second for android.hardware.light@2.0::ILight/default", { tid }),
  ).filter(({ at }) => at < until);
const pool = (size, stack) =>
  Array.from({ length: size }, (_, index) => thread(`binder:1200_${index + 1}`, 20 + index, stack));
const POOL_WAIT = watched("android.fg", [
  "!android.os.Binder.blockUntilThreadAvailable",
  ...monitor("Watchdog$BinderThreadMonitor"),
]);
const PARKED_POOL = pool(32, [...PARK, WORK, ...serves("a.IFoo")]);

function crossed(secondStack) {
  const files = kill(main([...BINDER, holds(AMS)]), {
    others: [thread("binder:1200_1", 20, [...secondStack, ...serves("a.ICallback")])],
  });
  return {
    ...files,
    binder: binderState(
      [
        [1200, 1200],
        [350, 359],
      ],
      [
        [350, 359],
        [1200, 1219],
      ],
    ),
  };
}

const FD_KILL = logText([
  record(0, "Watchdog", "*** WATCHDOG KILLING SYSTEM PROCESS: Open FD high water mark reached"),
]);
const FD_LIST = `${every(1, (fd) => `/proc/1200/fd/${fd}\t${fd % 10 ? "anon_inode:sync_file" : `socket:[${fd}]`}`).join("\n")}\n`;

/** For each cause: a case, what its summary names, and a near miss with the cause that this has instead. */
const CASES = {
  "monitor-deadlock": [
    kill(main(["a.B.c", wants(AMS, 20), holds(WMS)]), {
      others: [thread("holder", 20, ["a.B.d", wants(WMS, 1), holds(AMS)])],
    }),
    "main and holder",
    behind(["!java.lang.Object.wait", `- waiting on ${WMS}`]),
    "blocking-wait",
  ],
  "binder-deadlock": [crossed(["a.B.d", wants(AMS, 1)]), "through binder", crossed(SLEEP), "blocking-wait"],
  "handler-overload": [
    kill(main(RUNNING, { runMs: 40_000 }), { early: main(["a.B.c"]), load: HOG }),
    "Worker.step",
    behind(RUNNING, { runMs: 4300 }),
    "busy-lock-holder",
  ],
  "busy-lock-holder": [behind(RUNNING), "<0x0a11ce01>, which holder holds", behind(IDLE), "undetermined"],
  "pipe-blocked-io": [behind([...FILE_WRITE, "android.os.Binder.dump"]), "dumpsys", behind(FILE_WRITE), "disk-io"],
  "disk-io": [
    kill(main(["!android.database.sqlite.SQLiteConnection.nativeExecute"])),
    "database",
    kill(main([...RUNNING, "android.database.sqlite.SQLiteQuery.fillWindow"]), {
      load: { total: "90% TOTAL: 9% user + 1% kernel + 80% iowait" },
    }),
    "handler-overload",
  ],
  "network-io": [
    kill(main(["!java.net.SocketInputStream.socketRead0"])),
    "socket",
    kill(main([...RUNNING, "java.net.SocketInputStream.read"])),
    "handler-overload",
  ],
  "cpu-starvation": [
    kill(main(RUNNING, { queuedMs: 36_000 }), { early: main(RUNNING), load: HOG }),
    "stress",
    kill(main(SLEEP), { load: HOG }),
    "blocking-wait",
  ],
  "memory-pressure": [
    kill(main(RUNNING, { kernelState: "D" }), { load: THRASHING }),
    "short of memory",
    kill(main(BINDER), { load: THRASHING }),
    "binder-stall",
  ],
  "gc-stall": [
    kill(main(["a.B.alloc"], { state: "WaitingForGcToComplete" })),
    "collector",
    kill(main(SLEEP), {
      others: [
        thread("HeapTaskDaemon", 20, ["!dalvik.system.VMRuntime.runHeapTasks"], { state: "WaitingPerformingGc" }),
      ],
    }),
    "blocking-wait",
  ],
  "binder-stall": [
    kill(main(BINDER)),
    "ILights.setLightState, likely from the lights HAL",
    kill(main(BINDER, { runMs: 4900, slices: 7400 }), { early: main(BINDER) }),
    "handler-overload",
  ],
  "binder-pool-exhausted": [
    kill(POOL_WAIT, { others: PARKED_POOL }),
    "all 32 busy threads",
    kill(main(SLEEP), { others: PARKED_POOL }),
    "blocking-wait",
  ],
  "service-unavailable": [
    kill(main(["!a.B.init"]), { records: waitsFor(1200) }),
    "ILight/default",
    kill(main(["!a.B.init"]), { records: [waitsFor(1300), waitsFor(1200, 9)] }),
    "native-wait",
  ],
  "blocking-wait": [
    kill(main(["!java.lang.Object.wait", "java.lang.UNIXProcess.waitFor"])),
    "child process",
    kill(main([...CONDITION, "!a.B.c"])),
    "native-wait",
  ],
  "native-wait": [
    kill(watched("main", ["#libsync.so sync_wait", ...IDLE.slice(1)])),
    "graphics fence",
    kill(watched("main", IDLE)),
    "undetermined",
  ],
  "fd-leak": [
    { log: FD_KILL, anr_fd_1: FD_LIST },
    "63 of 70 are anon_inode:sync_file",
    { ...kill(main(SLEEP)), anr_fd_1: FD_LIST },
    "blocking-wait",
  ],
  debugger: [
    kill(main(RUNNING, { state: "Suspended", dsCount: 1 })),
    "debugger",
    kill(main(RUNNING, { state: "Suspended" })),
    "handler-overload",
  ],
  "process-frozen": [
    { log: logText([record(-40, "am_freeze", "[5200,org.demo.atlas]"), anrRecords(0, APP)]) },
    "org.demo.atlas was frozen",
    { log: logText([record(-40, "am_freeze", "[5300,org.demo.other]"), anrRecords(0, APP)]) },
    "undetermined",
  ],
  undetermined: [
    kill(main(["a.B.c", wants(AMS, 99)])),
    "thread 99",
    kill(main(["a.B.c", wants(AMS, 99)]), { others: [thread("holder", 20, [...SLEEP, holds(AMS)])] }),
    "blocking-wait",
  ],
};

describe.each(CAUSES)("%s", (cause) => {
  const [files, named, nearMiss, otherCause] = CASES[cause];

  test("is named, with evidence and next steps", async () => {
    const incident = await incidentOf(files);
    expect(incident).toMatchObject({ cause, summary: expect.stringContaining(named) });
    expect([incident.evidence.length > 0, incident.nextSteps.length > 0]).toEqual([true, true]);
  });

  test("is not named for a near miss", async () => {
    expect((await incidentOf(nearMiss)).cause).toBe(otherCause);
  });
});

describe("confidence and progress", () => {
  const snapshot = (stack, more) => ({ traces: javaDump({ pid: 4100, name: "com.example" }, [main(stack, more)]) });

  test("one sample of a running thread is at most medium; two that show it working are high", async () => {
    expect(await incidentOf(snapshot(RUNNING))).toMatchObject({ confidence: "medium", progress: "unknown" });
    expect(await incidentOf(CASES["handler-overload"][0])).toMatchObject({ confidence: "high", progress: "slow" });
  });

  test("one stack in a log, which has no thread state, shows work if it would have shown a lock line", async () => {
    const { log } = watchdogKill({ blocked: [main(RUNNING)] });
    expect(await incidentOf({ log })).toMatchObject({ cause: "handler-overload", confidence: "medium" });
  });

  test("a thread that the dump stopped on its way into the runtime is not in a native wait", async () => {
    const stopped = [
      "#libc.so syscall",
      "#libart.so art::ConditionVariable::WaitHoldingLocks(art::Thread*)",
      "#libart.so art::JNI<false>::CallVoidMethodV(_JNIEnv*)",
      "#libandroid_runtime.so android::NativeInputEventReceiver::handleEvent(int)",
    ];
    expect((await incidentOf(snapshot([...stopped, "!a.Codec.decode"]))).cause).toBe("handler-overload");
    const woken = javaDump({ pid: 4100, name: "com.example" }, [watched("main", [...stopped, ...IDLE.slice(1)])]);
    expect(await incidentOf({ traces: `Subject: Input dispatching timed out\n${woken}` })).toMatchObject({
      cause: "undetermined",
      root: null,
    });
  });

  test("lifetime counters alone do not make a starvation", async () => {
    expect((await incidentOf(snapshot(RUNNING, { queuedMs: 900_000 }))).cause).toBe("handler-overload");
  });

  test("figures that point the other way go under against", async () => {
    const { cause, progress, against } = await incidentOf(kill(main(RUNNING), { early: main(RUNNING), load: HOG }));
    expect([cause, progress, against[0].says]).toEqual([
      "cpu-starvation",
      "stuck",
      expect.stringContaining("waited 0 ms for a CPU"),
    ]);
  });

  test("a thread that logs its steps is working, but one that repeats a line is not", async () => {
    const logged = (word) =>
      watchdogKill({ blocked: [main(BINDER)] }).records.concat(
        every(5, (at, index) => record(at, "Dex", `compiling ${word(index)}`, { tid: 1200 })),
      );
    expect((await incidentOf({ log: logText(logged((index) => "abcdefghijklmn"[index])) })).cause).toBe(
      "handler-overload",
    );
    expect((await incidentOf({ log: logText(logged((index) => index)) })).cause).toBe("binder-stall");
  });

  test("a checker that is stuck for another reason is shown as against", async () => {
    const { early, final } = watchdogKill({ blocked: [main(SLEEP), watched("android.io", [...BINDER, ...MESSAGE])] });
    expect((await incidentOf({ early, final })).against).toMatchObject([
      { says: expect.stringContaining("android.io is stuck apart from this chain") },
    ]);
  });

  test("Waiting Channels alone name a cause only if the channel does, and never a root", async () => {
    const only = (symbol) =>
      incidentOf({
        traces: `Subject: Input dispatching timed out\n${channels({ pid: 4100, name: "com.example" }, { 4100: symbol })}`,
      });
    expect(await only("pipe_write")).toMatchObject({ cause: "pipe-blocked-io", root: null, confidence: "low" });
    expect(await only("futex_wait_queue")).toMatchObject({ cause: "undetermined", root: null });
  });

  test("a worker that only inherited a binder thread's name is not counted in the pool", async () => {
    const worker = thread("binder:1200_3", 90, [
      ...CONDITION,
      "#libx.so Worker::loop()",
      "#libc.so __pthread_start(void*)",
    ]);
    const { summary } = await incidentOf(kill(POOL_WAIT, { others: [...pool(31, SLEEP), worker] }));
    expect(summary).toContain("all 31 busy threads");
  });

  test("a pool with free threads again has no root among them", async () => {
    expect(
      (await incidentOf(kill(POOL_WAIT, { others: [...pool(9, IDLE_BINDER), thread("binder:1200_A", 40, SLEEP)] })))
        .root.thread,
    ).toBe("android.fg");
  });
});

// What the report says must be true of its input. The invariants of support/invariants.mjs run on every fixture too.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { incidentOf, killFiles, reportOf } from "../support/analysis.mjs";
import { APP, anrFile, appMain, IDLE_MAIN, worker } from "../support/apps.mjs";
import {
  AMS,
  calls,
  holds,
  IDLE,
  IDLE_BINDER,
  javaDump,
  lock,
  MESSAGE,
  monitor,
  PARK,
  S,
  SLEEP,
  serves,
  thread,
  threadText,
  WMS,
  wants,
  watched,
} from "../support/dumps.mjs";
import { killRecords, logText, watchdogKill } from "../support/logs.mjs";

describe("sentences", () => {
  test("a sleep is the reader's to remove only where their own code makes it", async () => {
    const steps = async (stack) => (await incidentOf({ anr: anrFile([appMain(stack)]) })).nextSteps.join(" ");
    expect(await steps(SLEEP)).toContain("Remove the sleep in Screen.onTap");
    expect(await steps([...SLEEP, "com.squareup.retry.Backoff.pause"])).not.toMatch(/remove the sleep/i);
  });

  test("a Watchdog probe is not told to move off its thread, other work is", async () => {
    const steps = async (stack) =>
      (
        await incidentOf(killFiles({ blocked: [watched("android.fg", [...calls("a.IFoo", "ping"), ...stack])] }))
      ).nextSteps.join(" ");
    expect(await steps(monitor("FooService"))).not.toContain("off android.fg");
    expect(await steps([`${S}.FooService.poll`, ...MESSAGE])).toContain("off android.fg");
  });

  test("only a platform engineer is asked for root", async () => {
    const anr = anrFile([appMain(calls("android.app.IActivityManager", "ping"))]);
    expect((await incidentOf({ anr })).missing.join()).not.toContain("root");
    expect((await incidentOf({ anr: anr.replace(":user/", ":userdebug/") })).missing.join()).toContain("root");
  });

  test("with the owner missing, the report still says where the victim waits", async () => {
    const { summary } = await incidentOf({
      anr: anrFile([appMain(["org.demo.Cache.get", wants(lock(5, "org.demo.Cache"), 44)])]),
    });
    expect(summary).toMatch(/Cache\.get.*thread 44/);
  });

  test("two threads called main are told apart", async () => {
    const STORE = lock(6, "org.demo.Store");
    const peer = javaDump({ pid: 6100, name: "org.demo.vault", at: 1 }, [
      thread("main", 1, [...SLEEP, "org.demo.Store.save", holds(STORE), ...MESSAGE]),
      thread("binder:6100_1", 2, ["org.demo.Store.open", wants(STORE, 1), ...serves("org.demo.IStore")]),
    ]);
    const { summary } = await incidentOf({ anr: anrFile([appMain(calls("org.demo.IStore", "open"))]) + peer });
    expect(summary).toMatch(/held up by main of org\.demo\.vault, .* main waits .* to main of org\.demo\.vault/);
  });

  test("system_server's Proxy is never said to lead to system_server", async () => {
    const stack = calls("android.app.IAlarmManager", "set");
    expect((await incidentOf(killFiles({ blocked: [watched("main", [...stack, ...MESSAGE])] }))).summary).not.toContain(
      "system_server",
    );
    expect((await incidentOf({ anr: anrFile([appMain(stack)]) })).summary).toContain("system_server");
  });

  const sleeper = watched("android.io", [...SLEEP, `${S}.Journal.flush`, ...MESSAGE]);

  test("a stack that is cut at the bottom has not moved", async () => {
    const progressWith = async (stack) =>
      (
        await incidentOf({
          final: watchdogKill({ blocked: [sleeper] }).final,
          log: logText(killRecords(74, [{ ...sleeper, stack }])),
        })
      ).progress;
    expect(await progressWith(sleeper.stack.slice(0, -2))).toBe("stuck");
    expect(await progressWith([`${S}.Journal.encode`, ...sleeper.stack.slice(2)])).toBe("slow");
  });

  test("a kernel that keeps no schedstat is not read as 0 ms", async () => {
    const files = Object.fromEntries(
      Object.entries(killFiles({ blocked: [sleeper] })).map(([name, text]) => [
        name,
        text.replace(/schedstat=\( [\d ]+\)/g, "schedstat=( 0 0 0 )"),
      ]),
    );
    const { evidence, chain } = await incidentOf(files);
    expect(evidence.map(({ says }) => says).join()).toMatch(/gained no CPU tick/);
    expect(chain[0].earlier.isSameStack).toBe(true);
  });

  test("a wait whose top frames are left out is still a wait", async () => {
    const log = logText(
      killRecords(74, [watched("main", ["java.util.concurrent.FutureTask.awaitDone", `${S}.Boot.finish`])]),
    );
    expect((await incidentOf({ log })).cause).toBe("blocking-wait");
  });

  test("a call that returned as the dump began is still the call", async () => {
    const stopped = (top) =>
      appMain([
        "#libc.so syscall",
        "#libart.so art::ConditionVariable::WaitHoldingLocks(art::Thread*)",
        "#libart.so artJniMethodEnd",
        ...top,
      ]);
    const causeOf = async (top) => (await incidentOf({ anr: anrFile([stopped(top)]) })).cause;
    expect(await causeOf(calls("android.net.IFoo", "get").slice(3))).toBe("binder-stall");
    expect(await causeOf(["!org.demo.Codec.decode"])).toBe("handler-overload");
  });
});

describe("no false blame", () => {
  const [A, B] = [lock(1), lock(2)];
  const crossed = [
    appMain(["org.demo.A.one", wants(B, 9), "org.demo.A.two", holds(A)]),
    worker("w", 9, ["org.demo.B.one", wants(A, 1), "org.demo.B.two", holds(B)]),
  ];

  test("a cycle that a later dump disproves is no deadlock, though an ANR led to it", async () => {
    const later = (threads) => reportOf({ anr: anrFile(crossed), later: javaDump({ ...APP, at: 12 }, threads) });
    const ended = await later([IDLE_MAIN, thread("w", 9, IDLE)]);
    expect([ended.deadlocks.length, ended.incidents[0].cause]).toEqual([0, "undetermined"]);
    expect((await later(crossed)).incidents[0].cause).toBe("monitor-deadlock");
  });

  const BYSTANDERS = [
    thread("Signal Catcher", 2, ["#libart.so art::DumpNativeStack(int)", "#libart.so art::SignalCatcher::Run(void*)"], {
      state: "Runnable",
    }),
    thread("perfetto_hprof_listener", 3, ["@pipe_read", "#libc.so read", "#libperfetto_hprof.so listen"]),
    worker("poller", 4, [...SLEEP, `${S}.Poller.loop`]),
    worker("reader", 5, ["!java.net.SocketInputStream.socketRead0", `${S}.Reader.loop`]),
    thread("binder:1200_1", 20, IDLE_BINDER),
  ];
  const HOLDERS = {
    "disk-io": ["@f2fs_sync_file", "#libc.so fsync", "!java.io.FileDescriptor.sync"],
    "blocking-wait": [...PARK, "java.util.concurrent.CountDownLatch.await"],
    "binder-stall": calls("android.os.IVold", "mount"),
    "monitor-deadlock": [`${S}.wm.Policy.get`, wants(WMS, 1)],
  };

  /** The victim is main, in an ANR of an app or a kill of system_server. */
  function story(cause, isKill, kept) {
    const main = thread("main", 1, [`${S}.am.Queue.add`, wants(AMS, 30), `${S}.wm.Policy.set`, holds(WMS), ...MESSAGE]);
    const all = [
      BYSTANDERS[0],
      main,
      ...BYSTANDERS.slice(1),
      worker("holder", 30, [...HOLDERS[cause], `${S}.am.Queue.drain`, holds(AMS)]),
    ];
    const whole = isKill ? `Subject: Blocked in handler on main thread (main)\n${javaDump({}, all)}` : anrFile(all);
    return all.reduce(
      (text, each, index) => (kept[index] ? text : text.replace(threadText(each, isKill ? 1200 : APP.pid), "")),
      whole,
    );
  }

  test("cutting an input anywhere, or dropping threads, blames no bystander and gives no other cause at high confidence", async () => {
    const share = fc.integer({ min: 0, max: 1000 });
    const cuts = fc.oneof(
      fc.tuple(fc.constant(0), share),
      fc.tuple(share, fc.constant(1000)),
      fc.tuple(share, share),
      fc.constant([0, 1000]),
    );
    const kept = fc.array(fc.oneof({ weight: 4, arbitrary: fc.constant(true) }, fc.constant(false)), {
      minLength: 7,
      maxLength: 7,
    });
    let blamed = 0;
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...Object.keys(HOLDERS)),
        fc.boolean(),
        kept,
        cuts,
        async (cause, isKill, threads, ends) => {
          const text = story(cause, isKill, threads);
          const [from, to] = ends.map((each) => Math.round((each * text.length) / 1000)).sort((a, b) => a - b);
          const report = await reportOf({ traces: text.slice(from, to) }).catch((error) =>
            error.name === "HangdogError" ? { incidents: [] } : Promise.reject(error),
          );
          for (const incident of report.incidents) {
            if (incident.confidence === "high") expect(incident.cause).toBe(cause);
            if (incident.cause === "undetermined") continue;
            // One thread at work, with no trace of a file around it, cannot be told from a paste of the thread that hung.
            const isGuess =
              incident.confidence === "low" &&
              incident.kind === "snapshot" &&
              !/----- (?:pid|end) \d/.test(text.slice(from, to));
            if (!isGuess) expect(["main", "holder"]).toContain(incident.root?.thread);
            blamed++;
          }
        },
      ),
      { seed: 20, numRuns: 500 },
    );
    expect(blamed).toBeGreaterThan(100);
  });
});

test.each([
  ["waitForDock", "polling for"],
  ["blink", "Remove the sleep"],
])("a sleep in %s gets the advice: %s", async (method, advice) => {
  const { nextSteps } = await incidentOf({ anr: anrFile([appMain([...SLEEP, `${APP.name}.Dock.${method}`])]) });
  expect(nextSteps[0]).toContain(advice);
});

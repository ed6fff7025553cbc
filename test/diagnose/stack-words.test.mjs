// What a report says of a stack that has no row among the known waits. All stacks are constructed.
import { describe, expect, test } from "vitest";
import { incidentOf } from "../support/analysis.mjs";
import { anrFile, INPUT, worker } from "../support/apps.mjs";
import { calls, holds, javaLine, lock, MESSAGE, nativeDump, PARK, SLEEP, thread, wants } from "../support/dumps.mjs";

const OWN = "org.demo.atlas";
const LATCH = [...PARK, "java.util.concurrent.CountDownLatch.await"];
const FSYNC = ["!java.io.FileDescriptor.sync"];
const ON_STOP = ["android.app.Activity.onStop", `${OWN}.Home.onStop`, "android.app.Activity.performStop"];
const START_UP = [`${OWN}.AtlasApp.onCreate`, "android.app.ActivityThread.handleBindApplication"];
const main = (stack, name = "main") => thread(name, 1, [...stack, ...MESSAGE]);
const anrOf = (stack, ...others) => incidentOf({ anr: anrFile([main(stack), ...others]) });
const pasteOf = (stack) =>
  incidentOf({ paste: `${INPUT}\n\n"main" tid=1 Waiting\n${stack.map((entry) => `  ${javaLine(entry)}\n`).join("")}` });

describe("the first sentence says whose code, on what, and during what", () => {
  test.each([
    [
      [...LATCH, "io.quill.push.Store.await", ...ON_STOP],
      "main is waiting on a latch in the library io.quill.push (Store.await), while an activity is stopped (Home.onStop).",
    ],
    [
      ["com.google.gson.stream.JsonReader.peek", "com.google.gson.Gson.fromJson", `${OWN}.Tiles.load`, ...START_UP],
      "main is not waiting: it is working in Gson (Gson.fromJson, called from Tiles.load), during the app's start-up (AtlasApp.onCreate).",
    ],
    [
      ["java.util.TimSort.mergeLo", "java.util.Collections.sort", `${OWN}.Tiles.rank`],
      "main is not waiting: it is working in Collections.sort (called from Tiles.rank), in a posted task.",
    ],
    [
      ["#libc.so nanosleep", "#libil2cpp.so GC_lock", "!com.unity3d.player.ReflectionHelper.nativeProxyInvoke"],
      "main is waiting for the garbage collector of Mono or IL2CPP in Unity",
    ],
    [[...SLEEP, `${OWN}.Net.onReceive`], "main is sleeping in Net.onReceive, while it receives a broadcast."],
  ])("%#", async (stack, sentence) => expect((await anrOf(stack)).summary.slice(0, sentence.length)).toBe(sentence));

  test("and the wait inside work that a row names", async () => {
    const { summary } = await anrOf([
      ...SLEEP,
      "com.google.firebase.Keys.load",
      "com.google.firebase.provider.FirebaseInitProvider.onCreate",
    ]);
    expect(summary).toMatch(/starting Firebase.*There it is sleeping in Keys.load\./);
  });

  test("and that a thread of another name is main", async () => {
    const { summary, nextSteps } = await incidentOf({ anr: anrFile([main([...FSYNC, `${OWN}.Tiles.save`], "Game")]) });
    expect([summary, nextSteps[0]]).toEqual([
      expect.stringMatching(/^Game, the main thread, is/),
      expect.stringMatching(/off main/),
    ]);
  });
});

describe("advice", () => {
  test.each([
    [
      "a library's own wait",
      [...LATCH, "io.sentry.Hub.flush", ...ON_STOP],
      /inside Sentry, .*: update it/,
      /Move|Find what/,
    ],
    [
      "a call of an SDK",
      [...LATCH, "io.sentry.Sentry.init", ...START_UP],
      /^Move the call of Sentry.init in AtlasApp.onCreate off main/,
      /report it/,
    ],
    [
      "an engine's wait",
      [...LATCH, "org.libsdl.app.SDL.pause", `${OWN}.Home.onPause`],
      /cannot be moved/,
      /background|off main/,
    ],
    [
      "a library's future",
      [...LATCH, "androidx.work.impl.OperationFuture.get", ...START_UP],
      /^Move the call of/,
      /update/,
    ],
    [
      "an SDK that an engine calls",
      [...LATCH, "io.branch.Branch.load", "com.facebook.react.Module.invoke", `${OWN}.Home.open`],
      /inside Branch, .*: update it/,
      /Home/,
    ],
    [
      "the framework's sleep",
      [...SLEEP, "android.view.Boost.await", "android.view.View.draw"],
      /cannot move it/,
      /polling/,
    ],
    [
      "an SDK's native code, which comes without symbols",
      [
        "#libc.so pthread_cond_wait",
        "#/data/app/org.demo.atlas-1/lib/arm64/libquill.so",
        "!io.quill.Rtc.nativeStop",
        ...START_UP,
      ],
      /^Move the call of Rtc.nativeStop/,
      /--symbols/,
    ],
    [
      "an SDK's lock with no owner in the dump",
      ["io.branch.Queue.add", wants(lock(0x76), 30)],
      /lock is Branch's own/,
      /Find/,
    ],
    ["work in views", ["android.widget.TextView.setText", `${OWN}.Log.append`], /do less there/, /off main/],
    ["work for each frame", [`${OWN}.Chart.onDraw`], /^Do less in Chart.onDraw/, /off main/],
    ["IO in a receiver", [...FSYNC, `${OWN}.Net.onReceive`], /Move this IO off main.*goAsync/, /library/],
    [
      "a call that the framework makes",
      [...calls("android.app.IAlarmManager", "set"), ...ON_STOP],
      /cannot move it/,
      /Home/,
    ],
    ["a crash", [...SLEEP, "io.quill.Reporter.uncaughtException"], /^Fix the crash/, /update|sleep/],
    [
      "a row's call that an SDK makes",
      [...LATCH, "android.app.SharedPreferencesImpl$EditorImpl.commit", "io.branch.Prefs.save", ...START_UP],
      /^Move the call of Prefs.save/,
      /apply/,
    ],
  ])("for %s", async (_, stack, advised, never) => {
    const { nextSteps } = await anrOf(stack);
    expect(nextSteps[0]).toMatch(advised);
    expect(nextSteps.filter((step) => never.test(step))).toEqual([]);
  });

  test("for the framework's own wait is to look into it, if the reader builds the platform", async () => {
    const anr = anrFile([main([...SLEEP, "android.view.Boost.await"])]).replace(":user/release", ":userdebug/test");
    expect((await incidentOf({ anr })).nextSteps).toEqual([expect.stringMatching(/^Find what the sleeping code/)]);
  });

  test("for a short piece of a stack is to get the rest", async () => {
    expect((await pasteOf([...LATCH.slice(0, 2), `${OWN}.Tiles.load`])).nextSteps[0]).toMatch(/^Get the whole stack/);
  });

  test("allows for a library where nothing shows whose a package is", async () => {
    const { summary, nextSteps } = await pasteOf([...LATCH, "io.quill.Store.await", ...MESSAGE]);
    expect(summary).toContain("Store.await (io.quill)");
    expect(nextSteps).toContainEqual(expect.stringMatching(/^If io.quill is a library's package/));
  });

  test("for a library's lock, wanted by the same library, is not to change either", async () => {
    const held = lock(0x77, "io.quill.Doc");
    const holder = worker("render", 20, [...SLEEP, "io.quill.Doc.render", holds(held)]);
    const { nextSteps } = await anrOf(["io.quill.Doc.close", wants(held, 20), ...ON_STOP], holder);
    expect(nextSteps).toEqual([expect.stringMatching(/inside io.quill, not by the app. Update the library/)]);
  });
});

describe("who could end the wait", () => {
  const WAITS = [...LATCH, "io.quill.Store.await", ...START_UP];
  test.each([
    ["a thread inside the same library", worker("pool-1", 20, [...FSYNC, "io.quill.Disk.write"]), true],
    ["a thread named after it", worker("Quill-io", 20, [...FSYNC, "a.b.c"]), true],
    ["not one that rests in it", worker("pool-1", 20, ["!java.lang.Object.wait", "io.quill.Disk.next"]), false],
    ["not one elsewhere", worker("pool-1", 20, [...FSYNC, "io.other.Disk.write"]), false],
  ])("%s", async (_, other, isNamed) => expect((await anrOf(WAITS, other)).summary.includes(other.name)).toBe(isNamed));

  test("a thread that is blocked on the waiter's lock", async () => {
    const queue = lock(0x78, `${OWN}.Queue`);
    const blocked = worker("writer", 20, [`${OWN}.Queue.drain`, wants(queue, 1)]);
    const { summary } = await anrOf([...LATCH, `${OWN}.Tiles.stop`, holds(queue)], blocked);
    expect(summary).toMatch(/may be a deadlock: .* for writer/);
  });

  test("the coroutine that the waiting method started, and no other", async () => {
    const blocking = [...PARK, "kotlinx.coroutines.BlockingCoroutine.joinBlocking", `${OWN}.Tiles.load`];
    const runs = (method) => worker("dispatcher-1", 20, [...SLEEP, `${OWN}.Tiles$${method}$1.invokeSuspend`]);
    const roots = [await anrOf(blocking, runs("load")), await anrOf(blocking, runs("save"))].map(
      ({ root }) => root.thread,
    );
    expect(roots).toEqual(["dispatcher-1", "main"]);
  });

  test("the FUSE daemon's thread that has a request", async () => {
    const anr = anrFile([main(["@request_wait_answer", "!libcore.io.Linux.stat", `${OWN}.Tiles.load`])]);
    const daemon = nativeDump({ pid: 2400, name: "com.android.providers.media.module", at: 0.6 }, [
      thread("Thread-4", 2, ["#libc.so pthread_cond_wait", "#libfuse_jni.so mediaprovider::fuse::pf_getattr()"]),
    ]);
    expect((await incidentOf({ anr: anr + daemon })).summary).toMatch(/may be Thread-4/);
  });

  test("a lock's owner keeps the name that Dalvik gives it", async () => {
    const { summary } = await anrOf([`${OWN}.Tiles.get`, `- waiting to lock ${lock(0x79)} held by tid=15 (Loader)`]);
    expect(summary).toContain("Its owner, Loader (thread 15),");
  });
});

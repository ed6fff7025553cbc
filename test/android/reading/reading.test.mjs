// All stacks are constructed.
import { describe, expect, test } from "vitest";
import { readingOf } from "../../../src/android/reading/reading.ts";
import { captureOf } from "../../support/analysis.mjs";
import { CONDITION, calls, javaDump, javaLine, MESSAGE, PARK, S, serves, thread } from "../../support/dumps.mjs";

const APP = "org.demo.atlas";
const FUTURE = [...PARK, "java.util.concurrent.FutureTask.get"];
const ON_MAIN = [...MESSAGE.slice(1, 3), "android.app.ActivityThread.main"];

async function readingIn(text) {
  const [dump] = (await captureOf({ text })).traceSets[0].dumps;
  return readingOf(dump.threads[0], dump);
}
const dumped = (stack, name = APP, each = thread("main", 1, [...stack, ...ON_MAIN])) =>
  readingIn(javaDump({ name }, [each]));
const pasted = (stack) => readingIn(`${[...stack, ...ON_MAIN].map((entry) => javaLine(entry)).join("\n")}\n`);
const partiesOf = ({ library, caller }) => [library?.owner.name, caller?.frame.symbol];

describe("whose code it is", () => {
  test.each([
    ["the app's own wait", [`${APP}.Tiles.load`], undefined, `${APP}.Tiles.load`],
    [
      "another package of the app's maker",
      ["org.demo.core.Disk.load", `${APP}.Tiles.load`],
      undefined,
      "org.demo.core.Disk.load",
    ],
    ["a listed library", ["io.sentry.Hub.flush", `${APP}.Tiles.load`], "Sentry", `${APP}.Tiles.load`],
    ["an unlisted library", ["io.quill.push.net.Link.open", "io.quill.push.Quill.start"], "io.quill.push", undefined],
    [
      "an SDK that uses a tool",
      ["okhttp3.Cache.get", "com.onesignal.Rest.get", "io.reactivex.Single.subscribe"],
      "OneSignal",
      undefined,
    ],
    [
      "the tool that was called",
      ["okio.Pipe.read", "retrofit2.OkHttpCall.execute", `${APP}.Tiles.load`],
      "Retrofit",
      `${APP}.Tiles.load`,
    ],
    ["a phone maker's framework", ["com.oplus.view.Hook.sync", `${APP}.Tiles.load`], undefined, `${APP}.Tiles.load`],
    [
      "a call of super",
      [
        "io.sentry.Hub.flush",
        "android.app.Activity.onStop",
        `${APP}.Base.onStop`,
        `${APP}.Home.onStop`,
        "android.app.Activity.performStop",
      ],
      "Sentry",
      undefined,
    ],
    [
      "a library's method of the callback's name",
      ["com.umeng.Agent.onPause", `${APP}.Home.onPause`],
      "Umeng",
      `${APP}.Home.onPause`,
    ],
    [
      "a utility and a lambda",
      [`${APP}.FutureUtils.get`, `${APP}.Tiles.lambda$load$0`, `${APP}.Tiles.load`],
      undefined,
      `${APP}.Tiles.load`,
    ],
    [
      "a lambda that is a callback",
      [`${APP}.Tiles.lambda$load$0`, "android.view.View.performClick", `${APP}.Home.tap`],
      undefined,
      `${APP}.Tiles.lambda$load$0`,
    ],
    ["a renamed class", ["q3.b.a", `${APP}.Tiles.load`], undefined, `${APP}.Tiles.load`],
  ])("%s", async (_, stack, ...parties) => expect(partiesOf(await dumped([...FUTURE, ...stack]))).toEqual(parties));

  test("a dynamic proxy is looked through", async () => {
    const hook = [
      "!java.lang.reflect.Method.invoke",
      "io.quill.Hook.invoke",
      "java.lang.reflect.Proxy.invoke",
      "android.app.IAlarmManager.set",
    ];
    const reading = await dumped([
      ...calls("android.app.IAlarmManager", "set"),
      ...hook,
      "android.app.AlarmManager.set",
      `${APP}.Tiles.plan`,
    ]);
    expect([...partiesOf(reading), reading.site.frame.symbol]).toEqual([
      undefined,
      `${APP}.Tiles.plan`,
      "android.app.AlarmManager.set",
    ]);
  });

  test("an app whose packages differ from its id is known by its screens", async () => {
    const stack = [
      ...FUTURE,
      "io.quill.Quill.start",
      "net.older.maps.Home.onCreate",
      "android.app.Activity.performCreate",
    ];
    expect(partiesOf(await dumped(stack))).toEqual(["io.quill", "net.older.maps.Home.onCreate"]);
  });

  test("with no process name, the outermost package is taken for the app's, unless it calls itself an SDK", async () => {
    const inner = [...FUTURE, "io.quill.Quill.start"];
    const reading = await pasted([...inner, `${APP}.Tiles.load`]);
    expect([...partiesOf(reading), reading.caller.owner.isGuess]).toEqual(["io.quill", `${APP}.Tiles.load`, true]);
    expect(partiesOf(await pasted([...FUTURE, "io.quill.quillsdk.Quill.start"]))).toEqual([
      "io.quill.quillsdk",
      undefined,
    ]);
  });

  test("in system_server a vendor's service is the reader's own", async () => {
    const reading = await dumped(
      [...FUTURE, "com.oplus.server.Boost.sync", `${S}.am.ProcessList.start`],
      "system_server",
    );
    expect(partiesOf(reading)).toEqual([undefined, "com.oplus.server.Boost.sync"]);
  });

  test.each([
    ["libil2cpp.so", `!${APP}.Game.step`, "Unity"],
    ["libscan.so", "!io.quill.Scanner.nativeRun", "io.quill"],
    ["libscan.so", `!${APP}.Scanner.nativeRun`, undefined],
  ])("%s under %s", async (file, method, name) => {
    const { site } = await dumped([...CONDITION, `#/data/app/${APP}-1/lib/arm64/${file}`, method]);
    expect(site.owner).toMatchObject(name ? { kind: "library", name } : { kind: "own" });
  });
});

describe("how the thread got there", () => {
  const WORK = [...FUTURE, `${APP}.Tiles.load`];
  test.each([
    ["start-up", undefined, true, "android.app.ActivityThread.handleBindApplication"],
    [
      "provider-start",
      undefined,
      true,
      "android.app.ActivityThread.installContentProviders",
      "android.app.ActivityThread.handleBindApplication",
    ],
    ["activity", "destroy", true, "android.app.Activity.performDestroy"],
    ["activity", "start", true, "androidx.lifecycle.LifecycleRegistry.sync", "android.app.Activity.performRestart"],
    ["service", "start", true, "android.app.ActivityThread.handleServiceArgs"],
    ["click", undefined, true, "android.view.View.performClick", "android.os.Handler.handleCallback"],
    ["list", undefined, true, `${APP}.Rows.onBindViewHolder`, "android.view.View.layout"],
    ["broadcast", undefined, true, "android.app.ActivityThread.handleReceiver"],
    ["crash", undefined, false, "java.lang.Thread.dispatchUncaughtException"],
    ["posted-task", undefined, false, "android.os.Handler.handleCallback"],
  ])("%s %s", async (kind, step, isBoundToMain, ...outer) => {
    expect((await dumped([...WORK, ...outer])).occasion).toMatchObject({ kind, step, isBoundToMain });
  });

  test("is not something that the caller asked for itself", async () => {
    const stack = ["android.view.LayoutInflater.inflate", `${APP}.Home.onCreate`, "android.app.Activity.performCreate"];
    expect((await dumped(stack)).occasion.kind).toBe("activity");
  });

  test("binds no other thread than main", async () => {
    const on = async (...outer) => (await dumped([], APP, thread("sync", 9, [...WORK, ...outer]))).occasion;
    expect(await on(`${APP}.Net.onReceive`)).toMatchObject({ kind: "broadcast", isBoundToMain: false });
    expect(await on(...serves(`${APP}.ITiles`))).toMatchObject({ kind: "binder-call" });
  });

  test("main is known under another name", async () => {
    expect((await dumped([], APP, thread("GameActivity", 7, [...WORK, ...ON_MAIN]))).isMain).toBe(true);
  });

  test("a stack that stops short of any loop or callback is a fragment", async () => {
    const [cut, whole] = [await dumped([], APP, thread("main", 1, WORK)), await dumped(WORK)];
    expect([cut.isFragment, whole.isFragment]).toEqual([true, false]);
  });
});

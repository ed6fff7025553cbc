import { expect, test } from "vitest";
import { lesserSignaturesOf } from "../../src/diagnose/signature/former.ts";
import { incidentOf } from "../support/analysis.mjs";
import {
  AMS,
  CONDITION,
  calls,
  FILE_WRITE,
  holds,
  javaDump,
  MESSAGE,
  monitor,
  NATIVE_CALL,
  SLEEP,
  thread,
  WMS,
  wants,
  watched,
} from "../support/dumps.mjs";
import { anrRecords, logText, watchdogKill } from "../support/logs.mjs";
import { blockedPipe, deadlock, overload, starvation } from "../support/stories.mjs";

const signatureOf = async (traces) => (await incidentOf({ traces })).signature;
const onMain = (...stack) => javaDump({ pid: 4100, name: "com.example" }, [thread("main", 1, [...stack, ...MESSAGE])]);

const mainOf = (name, ...stack) => javaDump({ pid: 4100, name }, [thread("main", 1, stack)]);
const anr = (reason, pid = 4100) => logText(anrRecords(0, { name: "com.example", pid, reason }));
const kill = (name) =>
  watchdogKill({ blocked: [watched("android.fg", monitor(name))] })
    .log.split("\n")
    .find((line) => line.includes("KILLING"));
const stripped = (library, name = "com.example") => mainOf(name, ...CONDITION, `#${library}`);
const WAIT = "!java.lang.Object.wait";

// Users store these. Each hd1 is what the first release gives the same input.
const PINNED = {
  wait: ["hd2-3e2689f1ee73", "hd1-acd5883e574a"],
  "wait under the platform": ["hd2-973c463aa5b8", "hd1-b8a6494370c5"],
  "native call": ["hd2-a7286b61fc86", "hd1-5e1a56a4fd7b"],
  stripped: ["hd2-36cfa67fe1f4", "hd1-84af48a7d197"],
  "no root": ["hd2-9795fd81cfa0", "hd1-64cd716e0fc3"],
  "missing owner": ["hd2-05630ee169cd", "hd1-611ded965b65"],
  cycle: ["hd2-8d6a853b8efd", "hd1-85d0f34738ef"],
  work: ["hd2-100d2c2db89b", "hd1-922bf1b28d08"],
  "another process": ["hd2-e067fff71e56", "hd1-d8bd97478de1"],
  starvation: ["hd2-cc52013a8041", "hd1-cc52013a8041"],
};

test.each(
  Object.entries({
    wait: () => ({ text: onMain(WAIT, "a.Store.flush", "a.Editor.save") }),
    "wait under the platform": () => ({
      text: onMain(
        ...calls("android.app.IFoo", "get"),
        "android.app.Foo.get",
        "android.app.Bar.get",
        "android.app.Baz.get",
        "a.Ui$2.lambda$show$1",
      ),
    }),
    "native call": () => ({
      text: mainOf("com.example", ...NATIVE_CALL, "#libfoo.so acme::BpFoo::getInternal(int)", "#libfoo.so acme::run()"),
    }),
    stripped: () => ({ text: stripped("libgame.so") }),
    "no root": () => ({ text: anr("Broadcast of Intent { act=a.SYNC cmp=com.example/.Sync }") }),
    "missing owner": () => ({ text: deadlock().log }),
    cycle: () => ({ text: deadlock().final }),
    work: overload,
    "another process": blockedPipe,
    starvation,
  }),
)("both schemes are pinned: %s", async (name, files) => {
  const incident = await incidentOf(files());
  const [hd2, hd1] = PINNED[name];
  expect(incident.signature).toBe(hd2);
  expect([incident.formerSignature, ...lesserSignaturesOf(incident)]).toContain(hd1);
});

test("it survives a rebuild: line numbers, lambda and anonymous class numbers", async () => {
  const built = (number) =>
    onMain(
      "!java.lang.Object.wait",
      `a.Store.lambda$flush$${number}`,
      `a.Store$$ExternalSyntheticLambda${number}.run`,
      `a.Editor$${number}.save`,
    );
  expect(await signatureOf(built(3))).toBe(await signatureOf(built(14)));
});

test("a cycle has one signature, whichever member it is entered at and whatever the binder threads are called", async () => {
  const cycle = (wanted, owner, name) =>
    javaDump({ pid: 4100, name: "com.example" }, [
      thread("main", 1, ["a.Ui.draw", wants(wanted, owner)]),
      thread(`${name}_1`, 2, ["a.Am.get", wants(AMS, 3), "a.Wm.layout", holds(WMS)]),
      thread(`${name}_2`, 3, ["a.Wm.get", wants(WMS, 2), "a.Am.kill", holds(AMS)]),
    ]);
  expect(await signatureOf(cycle(WMS, 2, "binder:4100"))).toBe(await signatureOf(cycle(AMS, 3, "Binder:77")));
});

test("a log's stacks, an early dump and a final one give one signature", async () => {
  const { log, early, final } = watchdogKill({
    release: 14,
    blocked: [watched("main", [...calls("android.os.IVold", "mount"), "a.Storage.mount", ...MESSAGE])],
  });
  expect(new Set(await Promise.all([log, early, final].map(signatureOf))).size).toBe(1);
});

test("where the sample of a busy thread fell does not matter", async () => {
  expect(await signatureOf(onMain("a.Sort.swap", "a.Sort.run", "a.List.rank", "a.Ui.onClick"))).toBe(
    await signatureOf(onMain("a.List.score", "a.List.rank", "a.Ui.onClick")),
  );
});

test("different bugs differ, though they end in the same wait", async () => {
  const stacks = [
    ["!java.lang.Object.wait", "a.Store.flush"],
    ["!java.lang.Object.wait", "a.Camera.open"],
    [...calls("a.IFoo", "get"), "a.Ui.show"],
    [...calls("a.IFoo", "set"), "a.Ui.show"],
    ["a.List.rank", "a.Ui.onClick"],
    ["a.List.export", "a.Ui.onClick"],
  ];
  expect(new Set(await Promise.all(stacks.map((stack) => signatureOf(onMain(...stack))))).size).toBe(stacks.length);
});

const input = (detail) => anr(`Input dispatching timed out (${detail})`);
const slowInput = (activity) =>
  input(`1a2b3c com.example/com.example.${activity} (server) is not responding. Waited 5001ms for MotionEvent`);
const receiver = (name) => anr(`Broadcast of Intent { act=a.SYNC flg=0x10 cmp=com.example/.${name} }`);
const booting = (service) =>
  onMain(
    `${service}.scan`,
    `${service}.onStart`,
    "com.android.server.SystemServiceManager.startService",
    "com.android.server.SystemServer.startOtherServices",
  );
const inRx = (task) => onMain(task, "io.reactivex.Observable.subscribe", "io.reactivex.Worker.schedule");
const screen = (step) => onMain(step, "a.Base.onCreate", "a.Home.onCreate");
const inDriver = (symbol) =>
  `Subject: Input dispatching timed out\n\n${mainOf("com.example", "@__schedule", "@wait_for_completion", `@${symbol}`)}`;
const jni = (symbol) => onMain(...CONDITION, `#libgame.so ${symbol}()`, "!a.Game.step");

test.each([
  [
    "the reason for an input ANR",
    input("Application does not have a focused window"),
    anr("Input dispatching timed out"),
  ],
  ["the activity", slowInput("Home"), slowInput("Cart")],
  ["the receiver", receiver("A"), receiver("B")],
  [
    "the monitor",
    kill("com.android.server.am.ActivityManagerService"),
    kill("com.android.server.wm.WindowManagerService"),
  ],
  ["the stripped library", stripped("libgame.so"), stripped("libcodec.so")],
  ["the app of a stripped library", stripped("libgame.so"), stripped("libgame.so", "com.other")],
  ["the call that one method makes", onMain(...SLEEP, "a.Store.flush"), onMain(...FILE_WRITE, "a.Store.flush")],
  ["the function below an app's JNI method", jni("load"), jni("draw")],
  ["the driver of a thread that only the kernel shows", inDriver("acme_read"), inDriver("acme_flash")],
  ["the service that is starting", booting("a.Media"), booting("a.Wifi")],
  ["the task that a library runs", inRx("a.List.rank"), inRx("a.List.export")],
  ["the step below a call to super", screen("a.List.rank"), screen("a.List.export")],
])("%s tells two bugs apart", async (_, one, other) => {
  expect(await signatureOf(one)).not.toBe(await signatureOf(other));
});

test.each([
  [
    "the window's hash, the wait and the event",
    slowInput("Home"),
    input("99ff00 com.example/.Home is not responding. Waited 8000ms for KeyEvent"),
  ],
  [
    "a stripped library's addresses and build id",
    stripped("libgame.so"),
    stripped("libgame.so").replace(/pc 0\w+(.*libgame\.so.*)/, "pc 00abcdef$1 (BuildId: 12ab)"),
  ],
  [
    "a better name for the same wait",
    onMain("!a.Usb.read", "a.Ui.show"),
    onMain("@pipe_read", "!a.Usb.read", "a.Ui.show"),
  ],
  [
    "the frames that an export leaves out",
    onMain(WAIT, "a.Store.flush", "a.Editor.save"),
    mainOf("com.example", WAIT, "a.Store.flush", "a.Editor.save"),
  ],
  [
    "a native backtrace in place of the Java stack",
    onMain("!shop.Usb.read", "shop.Ui.show").replace("com.example", "system_server"),
    mainOf("system_server", "#libc.so __ioctl", "#services.odex shop.Usb.read", "#services.jar shop.Ui.show"),
  ],
  [
    "Kotlin's suffixes and bridges",
    onMain(WAIT, "a.Store.flush$app_debug", "a.Store.access$flush"),
    onMain(WAIT, "a.Store.flush$app_release"),
  ],
])("%s change nothing", async (_, one, other) => {
  expect([one === other, await signatureOf(one)]).toEqual([false, await signatureOf(other)]);
});

test.each([
  ["no root", receiver("A"), true],
  ["only a stripped library", stripped("libgame.so"), true],
  ["only the runtime's frames", mainOf("com.example", ...SLEEP), true],
  ["only obfuscated frames", onMain(...SLEEP, "j.k", "q.b.a"), true],
  ["work in the framework alone", onMain("android.view.View.measure", "android.view.Choreographer.doFrame"), true],
  ["one readable frame among obfuscated ones", onMain(...SLEEP, "j.k", "shop.Home.onCreate"), false],
  ["a wait in the framework", onMain(WAIT, "android.app.QueuedWork.waitToFinish"), false],
  ["a named native function", mainOf("com.example", ...CONDITION, "#libgame.so game::load()"), false],
])("is a signature from %s weak?", async (_, text, isWeak) => {
  expect((await incidentOf({ text })).weakSignature).toBe(isWeak);
});

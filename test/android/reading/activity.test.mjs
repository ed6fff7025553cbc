// All stacks are constructed.
import { describe, expect, test } from "vitest";
import { activityOf } from "../../../src/android/activity.ts";
import { matchKnownWait } from "../../../src/android/known-waits/match.ts";
import { threadsIn } from "../../support/analysis.mjs";
import { IDLE, javaDump, javaLine, MESSAGE, NATIVE_SERVING, thread } from "../../support/dumps.mjs";

const dumped = async (stack, more) => (await threadsIn(javaDump({}, [thread("main", 1, stack, more)])))[0];
const pasted = async (stack) => (await threadsIn(`${stack.map((entry) => javaLine(entry)).join("\n")}\n`))[0];
const nameOf = async (stack, more) => activityOf(await dumped(stack, more)).name;

const PAUSED = ["#libc.so syscall", "#libart.so art::ConditionVariable::WaitHoldingLocks(art::Thread*)"];
const POLL = ["!android.os.MessageQueue.nativePollOnce", "android.os.MessageQueue.next", "android.os.Looper.loop"];
const CALLBACK = (library) => [
  ...PAUSED,
  "#libart.so art::(anonymous namespace)::CheckJNI::CallMethodV(char const*)",
  `#${library}`,
  "#libutils.so android::Looper::pollInner(int)",
  ...POLL,
];
const JNI = ["!org.demo.atlas.Tiles.fetch", ...MESSAGE];

describe("what the dump put on top", () => {
  test.each([
    [
      "binder-return",
      [...PAUSED, "#libart.so artQuickGenericJniEndTrampoline", "!android.os.BinderProxy.transactNative"],
    ],
    ["running", ["#libc.so __pthread_cond_timedwait", "#libdvm.so", "#libdvm.so dvmChangeStatus(Thread*)", ...JNI]],
    ["running", CALLBACK("/data/app/org.demo.atlas-1/lib/arm64/libtiles.so")],
    ["idle", CALLBACK("libandroid_runtime.so")],
    ["native-condition", [...PAUSED, "#libart.so art::Barrier::Increment(art::Thread*)", ...JNI]],
  ])("is taken off: %s", async (name, stack) => expect(await nameOf(stack)).toBe(name));
});

describe("a crash in progress", () => {
  const FAULT = "#libart.so art::FaultManager::HandleFault(int, siginfo*, void*)";
  test.each([
    [["#libc.so nanosleep", "#libtiles.so", FAULT]],
    [["#libc.so read", "#linker64 debuggerd_signal_handler(int, siginfo*, void*)", "#libc.so abort"]],
  ])("is a crash, whatever the handler waits for", async (stack) => {
    const crashed = await dumped([...stack, "!com.unity3d.player.UnityPlayer.nativeRender", ...MESSAGE]);
    expect([activityOf(crashed).kind, matchKnownWait(crashed)]).toEqual(["crash", undefined]);
  });

  test.each([
    ["a null check", ["#libart.so art::NullPointerHandler::Action(int)", FAULT]],
    [
      "a collector's signal",
      ["#libc.so sigsuspend", "#libil2cpp.so GC_suspend_handler", "#libsigchain.so art::SignalChain::Handler(int)"],
    ],
  ])("is not %s", async (_, stack) => expect(await nameOf([...stack, ...JNI])).toBe("native-code"));
});

describe("a looper", () => {
  test.each([
    ["idle", ["!android.os.SystemClock.uptimeMillis", ...POLL.slice(1)]],
    ["idle", ["!java.lang.Object.wait", ...POLL.slice(1)]],
    ["idle", [...POLL, "org.demo.atlas.Guard$1.run", ...MESSAGE]],
    ["native-code", ["!android.os.SystemClock.uptimeMillis", "org.demo.atlas.Tiles.spin", ...MESSAGE]],
    ["native-code", ["!android.os.Binder.flushPendingCommands", "org.demo.atlas.Tiles.drop", ...MESSAGE]],
    ["nested-loop", [...POLL, "org.demo.atlas.Ask.show", "android.app.ActivityThread.handleReceiver", ...MESSAGE]],
    [
      "nested-loop",
      [...IDLE.filter((entry) => entry.startsWith("#")), "#libtiles.so Tiles::await()", ...NATIVE_SERVING],
    ],
  ])("is %s", async (name, stack) => expect(await nameOf(stack)).toBe(name));
});

describe("a bare system call means what its callers make it", () => {
  test.each([
    ["dns", "#libc.so read", "#libc.so fread", "#libc.so android_getaddrinfo_proxy"],
    ["gpu", "#libc.so __ioctl", "#libgsl.so ioctl_kgsl_cmdstream_waittimestampevent"],
    ["gpu", "#libc.so pthread_cond_wait", "#vulkan.adreno.so"],
    ["connect", "java.net.Socket.connect"],
    ["socket", "#libc.so read", "#libcrypto.so BIO_read"],
    ["binder-call", "#libc.so __ioctl", "#libgnss.so android::hardware::gnss::V1_0::BpHwGnss::_hidl_stop()"],
    ["file-read", "#libc.so read", "#libbase.so android::base::ReadFileToString()"],
    ["descriptor-read", "#libc.so read", "#libtiles.so Tiles::next()"],
    ["descriptor-write", "#libc.so write", "#libtiles.so Tiles::put()"],
  ])("%s", async (name, ...stack) => expect(await nameOf([...stack, ...JNI], { state: "Native" })).toBe(name));

  test("a read in uninterruptible sleep is from storage", async () => {
    expect(await nameOf(["#libc.so read", "#libtiles.so Tiles::next()", ...JNI], { kernelState: "D" })).toBe(
      "file-read",
    );
  });
});

describe("the thread's state", () => {
  test("makes a native wait doubtful if the kernel has woken the thread", async () => {
    const stack = ["#libc.so pthread_cond_wait", ...JNI];
    const both = [await dumped(stack), await dumped(stack, { kernelState: "R" })];
    expect(both.map((each) => activityOf(each).direct)).toEqual([true, false]);
  });

  test("shows a sleep whose frames were left out", async () => {
    expect(await nameOf(["org.demo.atlas.Tiles.retry", ...MESSAGE], { state: "Sleeping" })).toBe("sleeping");
  });

  test.each([
    ["java.util.HashMap.resize", "running", true],
    ["android.view.ViewGroup.layout", "running", true],
    ["java.util.Hashtable.get", "no-wait-shown", false],
    ["org.demo.atlas.Tiles.get", "no-wait-shown", false],
  ])("is missing, and %s is %s", async (top, name, direct) => {
    expect(activityOf(await pasted([top, ...MESSAGE, "android.app.ActivityThread.main"]))).toMatchObject({
      name,
      direct,
    });
  });
});

test("a frame with no package gets the row of its class and method, and no row of a whole package", async () => {
  const rowOf = async (top) => matchKnownWait(await dumped(["!java.lang.Object.wait", top, ...MESSAGE]))?.wait;
  const row = await rowOf("com.facebook.react.bridge.ModuleHolder.getModule");
  expect(row).toBeDefined();
  expect(await rowOf("ModuleHolder.getModule")).toBe(row);
  expect(await rowOf("Tiles.awaitAll")).toBeUndefined();
});

// What is not a thread's own doing. All stacks are constructed.
import { expect, test } from "vitest";
import { kernelCaller } from "../../../src/android/frames.ts";
import { readingOf } from "../../../src/android/reading/reading.ts";
import { captureOf } from "../../support/analysis.mjs";
import { CONDITION, javaDump, nativeDump, PARK, thread } from "../../support/dumps.mjs";

async function readingIn(text) {
  const [dump] = (await captureOf({ text })).traceSets[0].dumps;
  return readingOf(dump.threads[0], dump);
}
const inApp = (stack, options) => readingIn(javaDump({ name: "org.demo.atlas" }, [thread("w", 9, stack, options)]));

test.each([
  "#/vendor/lib64/libcam.so cam::Condition::TimedWait",
  "#/vendor/lib64/libcam.so android::hardware::EventFlag::waitHelper",
  "#/vendor/lib64/libcam.so _JNIEnv::NewObject",
  "#/system/lib64/libaoc.so aoc_quick_generic_jni_trampoline",
])("%s is looked through", async (helper) => {
  const stack = [...CONDITION, helper, "#/vendor/lib64/libcam.so cam::Sensor::read"];
  const { site } = await readingIn(nativeDump({ name: "/vendor/bin/camd" }, [thread("w", 9, stack)]));
  expect(site.frame.symbol).toBe("cam::Sensor::read");
});

test("an executor's worker is idle in a queue of any class, but not in a task that takes from one", async () => {
  const take = [...PARK, "java.util.concurrent.PriorityBlockingQueue.take", "io.quill.Queue.take"];
  const under = async (frame) => (await inApp([...take, frame])).activity.name;
  expect(await under("java.util.concurrent.ThreadPoolExecutor.getTask")).toBe("idle");
  expect(await under("java.util.concurrent.ThreadPoolExecutor.runWorker")).toBe("queue-item");
});

test("Android Studio's profiler is not the app", async () => {
  const { caller, library } = await inApp([...PARK, "com.android.tools.profiler.support.Poller.run"]);
  expect([caller, library.owner.name]).toEqual([undefined, "Android Studio's tools"]);
});

const READ = ["#libc.so read", "!libcore.io.Linux.readBytes", "libcore.io.BlockGuardOs.read"];
const ACCEPT = ["!libcore.io.Linux.accept", "libcore.io.BlockGuardOs.accept", "android.system.Os.accept"];

test.each([
  ["idle", ["!dalvik.system.VMRuntime.runHeapTasks", "java.lang.Daemons$HeapTaskDaemon.run"], { state: "Blocked" }],
  ["descriptor-read", [...READ, "android.system.Os.read", "org.demo.atlas.Tunnel.run"], {}],
  ["socket", [...ACCEPT, "android.net.LocalSocketImpl.accept"], { state: "Suspended" }],
  ["local-socket", [...ACCEPT, "android.net.LocalSocketImpl.accept", "org.demo.atlas.Server.run"], {}],
])("reads %s", async (name, stack, options) => expect((await inApp(stack, options)).activity.name).toBe(name));

test("an idle looper is in no callback", async () => {
  const poll = ["#libc.so __epoll_pwait", "#libutils.so android::Looper::pollOnce"];
  const { occasion } = await inApp([...poll, "!android.os.MessageQueue.nativePollOnce", "android.os.Looper.loop"]);
  expect(occasion).toBeUndefined();
});

test.each(["call_rwsem_down_read_failed", "__mutex_lock.constprop.0", "out_of_line_wait_on_bit", "wait_woken"])(
  "the kernel's %s did not choose to wait",
  (symbol) => {
    const kernel = ["__schedule", symbol, "download_firmware"].map((each) => ({ symbol: each }));
    expect(kernelCaller({ kernel }).symbol).toBe("download_firmware");
  },
);

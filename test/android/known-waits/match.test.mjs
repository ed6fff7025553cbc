import { describe, expect, test } from "vitest";
import { matchKnownWait } from "../../../src/android/known-waits/match.ts";
import { isLibraryFrame } from "../../../src/android/reading/origin.ts";
import {
  CONDITION,
  IDLE,
  IDLE_BINDER,
  NATIVE_CALL,
  NATIVE_MUTEX,
  NATIVE_SERVING,
  PARK,
  S,
  SLEEP,
  serves,
} from "../../support/dumps.mjs";
import {
  blockedIn,
  bp,
  callerOf,
  LATCH,
  LOCAL_SOCKET,
  LOOK_UP,
  matchOf,
  NAP,
  native,
  OWN,
  proxy,
  REENTRANT,
  sampleOf,
  threadOf,
  WAIT,
} from "./stacks.mjs";

const WORKER = { name: "worker" };
const STATICS = "com.android.webview.chromium.WebViewChromiumFactoryProvider.getStatics";
const LOADS = "android.app.SharedPreferencesImpl.awaitLoadedLocked";
const DRAWS = "android.graphics.HardwareRenderer.nSyncAndDrawFrame";
const matchIn = (...stack) => matchOf(sampleOf(["", ...stack]));

test.each(
  [
    ["an idle looper", IDLE],
    ["an idle binder thread", IDLE_BINDER],
    ["the app's own wait in a callback of a library", LATCH, OWN, "android.app.QueuedWork.waitToFinish"],
    ["the app's own work under inflation", OWN, "android.view.LayoutInflater.inflate"],
    [
      "the same in a native dump",
      CONDITION,
      `#/data/app/base.odex ${OWN}`,
      "#boot.oat android.view.LayoutInflater.inflate",
    ],
    [
      "a sleep inside runBlocking's coroutine",
      SLEEP,
      "org.heron.Job$1.invokeSuspend",
      "kotlinx.coroutines.BlockingCoroutine.joinBlocking",
    ],
    [
      "a lock inside a lazy initialiser",
      blockedIn("android.util.LruCache.get"),
      "kotlin.SynchronizedLazyImpl.getValue",
    ],
    ["a sleep of the app's above SQLite", SLEEP, OWN, "android.database.sqlite.SQLiteConnection.nativeExecute"],
    [
      "a local provider's start",
      LATCH,
      "android.app.ActivityThread.installProvider",
      "android.app.ActivityThread.acquireProvider",
    ],
    [
      "a lock in a surface callback",
      REENTRANT,
      "androidx.media3.ui.Listener.surfaceDestroyed",
      "android.view.SurfaceView.updateSurface",
    ],
    ["a mutex under a JNI method that calls binder", NATIVE_MUTEX, "!android.media.AudioSystem.setParameters"],
    ["such a method in uninterruptible sleep", "!android.view.SurfaceControl.nativeCreate", { kernelState: "D" }],
    ["a HAL's look-up method that shows other work", NATIVE_MUTEX, `!${S}.power.PowerManagerService.nativeInit`],
    ["a mutex on the way to the render thread", NATIVE_MUTEX, `!${DRAWS}`],
    [
      "the render thread in a task of RenderProxy's",
      CONDITION,
      native("android::uirenderer::renderthread::RenderProxy::destroy"),
      { name: "RenderThread" },
    ],
    ["main itself under WebView's statics", WAIT, "zt.b", "android.webkit.WebSettings.getDefaultUserAgent"],
    [
      "Chrome's own start",
      "org.chromium.content.browser.BrowserStartupControllerImpl.a",
      { process: "com.android.chrome" },
    ],
    ["a resting thread of Chromium's", CONDITION, "#libmonochrome.so", WORKER],
    ["a resting thread of the GPU driver's", CONDITION, "#/vendor/lib64/libgsl.so", WORKER],
    ["a resting thread of an ads SDK's", WAIT, "com.google.android.gms.internal.ads.zzq.run", WORKER],
    ["a Bluetooth server that listens", LOCAL_SOCKET, "android.bluetooth.BluetoothSocket.accept", WORKER],
    ["a future outside surfaceflinger", CONDITION, native("android::SurfaceFlinger::postMessageSync"), WORKER],
    ["another service's look-up by the lights service", LOOK_UP, `${S}.lights.LightsService.connectToRing`],
    ["an I2C transfer that waits for a lock", "@rt_mutex_lock", "@i2c_transfer", "#libc.so __ioctl"],
    ["a SurfaceControl method that only fills in a transaction", "!android.view.SurfaceControl.nativeSetAlpha"],
    ["a renderer's method that does not wait for the render thread", "!android.graphics.HardwareRenderer.nSetOpaque"],
    [
      "a service's own pool at a phase of boot",
      PARK,
      "java.util.concurrent.ThreadPoolExecutor.awaitTermination",
      `${S}.DockService.onBootPhase`,
      `${S}.SystemServiceManager.startBootPhase`,
    ],
    ["a key chain connection that another thread delivers", LATCH, "android.security.KeyChain.bindAsUser"],
    ["a HAL's call back to the framework", bp("android::hardware::gnss::V1_0::BpHwGnssCallback::gnssLocationCb")],
    ["a vendor's interface with a platform name", proxy("vendor.heron.IPowerManager")],
    ["an app's own callback interface", proxy("org.heron.mail.ISyncListener")],
    [
      "an unknown interface under a known JNI method",
      bp("vendor::BpBoost::hint"),
      "!android.media.AudioSystem.setParameters",
    ],
    [
      "an outer Java call, while a nested one is served",
      NATIVE_CALL,
      "!android.os.Parcel.nativeForward",
      serves("android.os.IFoo"),
      proxy("android.os.IVold"),
    ],
    ["an outer call, while a nested native one is served", NATIVE_CALL, NATIVE_SERVING, proxy("android.os.IVold")],
    [
      "a wait for a class",
      "android.app.QueuedWork.waitToFinish",
      "- waiting on <0x0c1a55e5> (a java.lang.Class<org.heron.Config>)",
      { state: "Waiting" },
    ],
    ["a runnable thread passing through a wait's method", LOADS],
    ["the same in a page fault", LOADS, { kernelState: "D" }],
    ["a name of absurd length", PARK, `${"x".repeat(400)}.SQLiteConnectionPool.waitForConnection`],
  ].map(sampleOf),
)("no row fits $says", async (sample) => {
  expect((await matchOf(sample))?.wait.doing).toBeUndefined();
});

describe("a row further out than a proxy", () => {
  test("fits if its other end serves that interface", async () => {
    const { frame } = await matchIn(bp("android::BpMediaPlayer::reset"), "!android.media.MediaPlayer._reset");
    expect(frame.symbol).toBe("android.media.MediaPlayer._reset");
  });

  test("does not if another process does", async () => {
    const lookUp = bp("android::os::BpServiceManager::checkService");
    expect(await matchIn(lookUp, "!android.media.MediaPlayer._reset")).toBeUndefined();
  });
});

test("a row that says little yields to one further out with the same other end", async () => {
  const { frame } = await matchIn(
    proxy("android.app.IActivityManager", "getRunningAppProcesses"),
    "android.location.Geocoder.getFromLocation",
  );
  expect(frame.symbol).toBe("android.location.Geocoder.getFromLocation");
});

test("libbinder without symbols still shows a binder call", async () => {
  const { wait } = await matchIn("#libc.so __ioctl", "#libbinder.so", "!android.media.AudioSystem.setParameters");
  expect(wait.is).toBe("jni-binder-call");
});

test("Java frames that the unwinder repeats do not hide the JNI method", async () => {
  const { wait } = await matchIn(CONDITION, `#/data/app/base.odex ${OWN}`, `!${DRAWS}`);
  expect(wait.otherEnd.threadName.test("RenderThread")).toBe(true);
});

test("a JNI method that only computes is running, unless the dump shows it asleep", async () => {
  const decoding = await threadOf({ stack: ["!android.graphics.BitmapFactory.nativeDecodeAsset"] });
  expect(matchKnownWait({ ...decoding, kernelState: null }).wait.is).toBe("running-native");
  expect(matchKnownWait(decoding).wait.is).toBeUndefined();
  const drawing = await threadOf({ stack: [`!${DRAWS}`] });
  expect(matchKnownWait({ ...drawing, kernelState: null }).wait.is).toBeUndefined();
});

test("SQLite's sleep is database work", async () => {
  expect((await matchIn(NAP, "#libsqlite.so")).wait.is).toBe("database");
});

test("the caller is below the entry point, not a renamed frame above it or a generated one", async () => {
  const stack = [...WAIT, "zt.b", STATICS, "org.heron.Agent$$ExternalSyntheticLambda0.run"];
  expect(await callerOf({ stack, ...WORKER })).toBe(OWN);
});

test.each([
  ["Builders.kt", [PARK, "w3.e.p0"], /runBlocking/],
  ["LazyJVM.kt", blockedIn("w2.k.getValue"), /lazy/],
])("a renamed frame of %s is known by that source file", async (sourceFile, stack, doing) => {
  const thread = await threadOf({ stack: stack.flat() });
  const java = thread.java.map((frame) => (frame.symbol.startsWith("w") ? { ...frame, sourceFile } : frame));
  expect(matchKnownWait(thread)).toBeUndefined();
  expect(matchKnownWait({ ...thread, java })).toMatchObject({
    wait: { doing: expect.stringMatching(doing) },
  });
});

describe("a paste with no header", () => {
  const pasted = async (symbol, top = {}) => {
    const thread = await threadOf({ stack: [symbol] });
    const java = [{ ...thread.java[0], ...top }, ...thread.java.slice(1)];
    return matchKnownWait({ ...thread, state: null, kernelState: null, java });
  };

  test("is a wait if it starts at a method that only waits", async () => {
    expect((await pasted(LOADS)).wait.is).toBe("signal");
    expect(await pasted("android.database.sqlite.SQLiteDatabase.lock")).toBeUndefined();
  });

  test("is in a JNI method if that has no line number", async () => {
    expect((await pasted(DRAWS, { sourceLine: null })).wait.is).toBe("native-code");
    expect(await pasted(DRAWS)).toBeUndefined();
  });

  test("is placed in a library by the source file of a renamed frame", async () => {
    const sourceFile = "chromium-TrichromeWebViewGoogle.aab-stable-600000001";
    expect((await pasted("zt.b", { sourceFile })).wait.doing).toMatch(/Chromium/);
  });
});

test.each([
  ["okhttp3.Dispatcher.enqueue", "Dispatcher.kt", true],
  ["m.a.b", "com.google.android.gms:play-services-ads@@23.0.0", true],
  ["m.a.b", "SourceFile", false],
  [`${S}.am.ProcessList.remove`, "ProcessList.java", false],
  ["com.facebook.katana.Feed.load", "Feed.java", false],
])("%s of %s is a library's: %s", (symbol, sourceFile, expected) => {
  expect(isLibraryFrame({ kind: "java", symbol, library: "", sourceFile })).toBe(expected);
});

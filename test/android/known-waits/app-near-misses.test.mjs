// Constructed stacks that resemble a row about apps and their libraries, and mean something else.
import { expect, test } from "vitest";
import { matchKnownWait } from "../../../src/android/known-waits/match.ts";
import { S, SLEEP } from "../../support/dumps.mjs";
import { LATCH, matchOf, SOCKET, sampleOf, threadOf, WAIT } from "./stacks.mjs";

const MODULES = "com.facebook.react.bridge.ModuleHolder";
const WORKER = { name: "worker" };

test.each(
  [
    ["Cronet", "org.chromium.base.Log.i", "org.chromium.net.impl.CronetUrlRequestContext.start"],
    ["a loader that Cronet shares", "org.chromium.base.library_loader.LibraryLoader.ensureInitialized"],
    ["the thread that creates a React Native module", LATCH, `${MODULES}.create`, `${MODULES}.getModule`],
    ["WorkManager, started on demand already", "androidx.work.WorkManager.initialize"],
    ["a Volley future on a worker", WAIT, "com.android.volley.toolbox.RequestFuture.doGet", WORKER],
    ["Dart on a thread of its own", "#libapp.so", { name: "1.ui", state: "Native", kernelState: "R" }],
    ["SDL's onDestroy before it joins", SLEEP, "org.libsdl.app.SDLActivity.onDestroy"],
    [
      "a thread that has the linker's lock",
      "#linker64 __dl_syscall",
      "#linker64 __dl_pthread_mutex_lock",
      "#linker64 __dl_do_dlopen",
      "#linker64 __loader_dlopen",
    ],
  ].map(sampleOf),
)("no row fits $says", async (sample) => {
  expect((await matchOf(sample))?.wait.doing).toBeUndefined();
});

test("a latch under a renamed frame of another Builders.kt is not runBlocking", async () => {
  const thread = await threadOf({ stack: [...LATCH, "w3.e.p0"] });
  const java = thread.java.map((frame) =>
    frame.symbol === "w3.e.p0" ? { ...frame, sourceFile: "Builders.kt" } : frame,
  );
  expect(matchKnownWait({ ...thread, java })).toBeUndefined();
});

test("a look-up of a name under HttpURLConnection does not wait for the remote host", async () => {
  const connect = "com.android.okhttp.internal.huc.HttpURLConnectionImpl.connect";
  const match = await matchOf({ stack: [...SOCKET, "java.net.InetAddress.lookupHostByName", connect] });
  expect(match?.wait.otherEnd.called).not.toBe("the remote host");
});

test("publishing a provider needs the lock of a vendor's activity manager too", async () => {
  const { wait } = await matchOf({ stack: [...WAIT, `${S}.am.ActivityManagerService.getContentProviderImpl`] });
  expect(`${S}.am.HwActivityManagerService`).toMatch(wait.otherEndNeeds);
  expect(`${S}.am.ActivityManagerServiceEx`).toMatch(wait.otherEndNeeds);
  expect(`${S}.am.ActivityManagerService$PidMap`).not.toMatch(wait.otherEndNeeds);
});

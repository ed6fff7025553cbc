// Game engines. Each runs the game on a thread of its own, which main waits for at every change of state.

import type { KnownWait } from "./known-wait.js";
import { ASLEEP_IN_JNI, PARKED, WORKS_OR_WAITS } from "./shapes.js";

export const games = (): KnownWait[] => [
  {
    ...PARKED,
    frames: /^com\.unity3d\.player\.UnityPlayer\w*\.\w+$/,
    below: /\.Semaphore\.tryAcquire$/,
    doing: "waiting for Unity's main thread to pause or to let go of its surface",
    meaning:
      "UnityMain answers only between frames, so a long frame or a synchronous load holds Android's main thread too, for some seconds at each such wait.",
    otherEnd: { in: "same-process", called: "Unity's main thread", threadName: /^UnityMain$/ },
    advice: () => [
      "Keep OnApplicationPause and OnApplicationFocus short, and load scenes and assets asynchronously.",
      "Symbolize UnityMain's stack with the build's libil2cpp and libunity symbols.",
    ],
    checked: "UnityPlayer.java, a decompiled Unity of unknown version",
  },
  {
    ...WORKS_OR_WAITS,
    frames: /^com\.unity3d\.player\.ReflectionHelper\.nativeProxyInvoke$/,
    isTop: true,
    isOnMain: true,
    doing: "calling a Unity script through a Java proxy",
    meaning: "The script runs on the thread that calls it, not on UnityMain.",
    advice: () => [
      "In an AndroidJavaProxy callback, only queue the work for Unity's own thread. Ads and billing plug-ins use such callbacks too.",
    ],
    checked: "ReflectionHelper.java, a decompiled Unity of unknown version",
  },
  {
    ...ASLEEP_IN_JNI,
    frames:
      /^android_app_(?:set_(?:activity_state|window|input)|free)$|\.(?:Native|Game)Activity\.(?:on(?:Start|Resume|Pause|Stop|SaveInstanceState|Surface(?:Created|Destroyed)|InputQueue(?:Created|Destroyed))Native|unloadNativeCode)$/,
    doing: "waiting for the game's thread to take a lifecycle event",
    meaning: "The native app glue holds the main thread until android_main has polled for the event.",
    otherEnd: { in: "same-process", called: "the game's thread", frames: /^android_(?:main|app_entry)$/ },
    advice: () => [
      "Poll the looper on every pass of android_main, also while loading and while paused, and keep the command handler short.",
    ],
    checked: "NativeActivity.java, Android 14; GameActivity's android_native_app_glue.c, of unknown version",
  },
  {
    ...PARKED,
    frames: /^com\.badlogic\.gdx\.backends\.android\.AndroidGraphics\w*\.(?:pause|destroy)$/,
    doing: "waiting for libGDX's render thread to pause or stop",
    meaning: "The GL thread answers only as it begins its next frame.",
    otherEnd: { in: "same-process", called: "the GL thread", threadName: /^GLThread/ },
    advice: () => ["Keep render() short, and load assets in steps with AssetManager.update."],
    checked: "AndroidGraphics.java, libGDX at 00410e0",
  },
  {
    ...PARKED,
    frames: /^org\.libsdl\.app\.SDLActivity\.onDestroy$/,
    below: /^java\.lang\.Thread\.join$/,
    doing: "waiting for SDL's thread to end",
    meaning: "onDestroy joins the thread that runs SDL_main.",
    otherEnd: { in: "same-process", called: "SDL's thread", threadName: /^SDLThread$/ },
    advice: () => ["Return from SDL_main promptly when the quit event arrives."],
    checked: "SDLActivity.java, SDL 2.32.10",
  },
];

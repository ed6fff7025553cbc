// Game engines. Each runs the game on a thread of its own, which main waits for at every change of state.

import type { KnownWait, OtherEnd } from "./known-wait.js";
import { ASLEEP_IN_JNI, CALLED_FROM_JAVA, PARKED, WORKS_OR_WAITS } from "./shapes.js";

const UNITY_MAIN: OtherEnd = { in: "same-process", called: "Unity's main thread", threadName: /^UnityMain$/ };

export const games = (): KnownWait[] => [
  {
    ...PARKED,
    frames: /^com\.unity3d\.player\.UnityPlayer\w*\.\w+$/,
    below: /\.Semaphore\.(?:tryA|a)cquire$|\.Thread\.join$/,
    doing: "waiting for Unity's main thread to take a pause, a new surface or a shutdown",
    meaning:
      "UnityMain answers only between frames, so a long frame or a synchronous load holds Android's main thread too.",
    otherEnd: UNITY_MAIN,
    advice: () => [
      "Keep OnApplicationPause and OnApplicationFocus short, and load scenes and assets asynchronously.",
      "Symbolize UnityMain's stack with the build's libil2cpp and libunity symbols.",
    ],
  },
  {
    ...WORKS_OR_WAITS,
    frames: /^bitter\.jnibridge\.JNIBridge\.invoke$|^com\.unity3d\.player\.ReflectionHelper\.nativeProxyInvoke$/,
    isTop: true,
    doing: "calling into Unity through a Java proxy",
    meaning: "The callback runs on this thread, and can wait for the engine's locks and its garbage collector.",
    advice: () => [
      "In an AndroidJavaProxy callback, only queue the work for Unity's own thread. Ads and billing plug-ins use such callbacks too.",
    ],
  },
  {
    ...WORKS_OR_WAITS,
    frames: /^com\.unity3d\.player\.UnityPlayer\w*\.native/,
    library: /\blib(?:unity|il2cpp)\.so/,
    below: CALLED_FROM_JAVA,
    isTop: true,
    yields: true,
    doing: "inside the Unity engine or the game's scripts",
    advice: () => ["Symbolize the libunity.so and libil2cpp.so frames with the symbols of that build."],
  },
  {
    ...ASLEEP_IN_JNI,
    frames:
      /^android_app_(?:set_(?:activity_state|window|input)|free)$|\.(?:Native|Game)Activity\.(?:on(?:Start|Resume|Pause|Stop|SaveInstanceState|Surface(?:Created|Destroyed)|InputQueue(?:Created|Destroyed))Native|unloadNativeCode|terminateNativeCode)$/,
    doing: "waiting for the game's thread to take a lifecycle event",
    meaning: "The native app glue holds the main thread until android_main has polled for the event and handled it.",
    otherEnd: { in: "same-process", called: "the game's thread", frames: /^android_(?:main|app_entry)$/ },
    advice: () => [
      "Poll the looper on every pass of android_main, also while loading and while paused, and keep the command handler short.",
    ],
  },
  {
    ...PARKED,
    frames: /^com\.badlogic\.gdx\.backends\.android\.AndroidGraphics\w*\.(?:pause|destroy)$/,
    doing: "waiting for libGDX's render thread to pause or stop",
    meaning: "The GL thread answers only after its current frame and the game's own pause().",
    otherEnd: { in: "same-process", called: "the GL thread", threadName: /^GLThread/ },
    advice: () => ["Keep render(), pause() and dispose() short, and load assets in steps with AssetManager.update."],
  },
  {
    ...PARKED,
    frames: /^org\.libsdl\.app\.SDLActivity\.onDestroy$/,
    doing: "waiting for SDL's thread to end",
    meaning: "onDestroy joins the thread that runs SDL_main.",
    otherEnd: { in: "same-process", called: "SDL's thread", threadName: /^SDLThread$/ },
    advice: () => ["Return from SDL_main promptly when the quit event arrives."],
  },
];

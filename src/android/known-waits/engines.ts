// Cross-platform frameworks. Each runs the app on threads of its own, which main has to wait for.

import { inCaller } from "./advice.js";
import type { KnownWait, OtherEnd } from "./known-wait.js";
import { outsideDumps } from "./other-ends.js";
import { ANY_FRAMES, ASLEEP, ASLEEP_IN_JNI, COMPUTES, PARKED, WORKS_OR_WAITS } from "./shapes.js";

const AWAITS_JAVASCRIPT = {
  ...ASLEEP,
  doing: "waiting for React Native's JavaScript thread to shut down",
  meaning: "The bridge is destroyed only once the JavaScript thread (mqt_js) has finished what it is running.",
  otherEnd: { in: "same-process", called: "the JavaScript thread", threadName: /^mqt_js$/ } satisfies OtherEnd,
  advice: (): string[] => [
    "Find what keeps the JavaScript thread busy: long synchronous JavaScript, a synchronous native module or a debugger.",
  ],
};

const flutter = (): KnownWait[] => [
  {
    ...ASLEEP_IN_JNI,
    frames: /\.FlutterJNI\.nativeSurface(?:Destroyed|Created|Changed|WindowChanged)$/,
    doing: "waiting for Flutter's raster thread to take up or let go of a surface",
    meaning: "The raster thread does that only after the frame that it is drawing.",
    otherEnd: { in: "same-process", called: "Flutter's raster thread", threadName: /\.(?:raster|gpu)$/ },
    advice: () => [
      "Read the stack of the raster thread (1.raster): it shows whether the GPU driver or a heavy frame holds it up.",
      "Group the reports by GPU and Flutter version, and try a newer Flutter or its other renderer.",
    ],
    checked: "platform_view_android.cc, Flutter's engine at 01c58db",
  },
  {
    ...ASLEEP_IN_JNI,
    frames: /\.FlutterJNI\.native(?:Destroy|Attach|Spawn)$/,
    doing: "waiting for a Flutter engine's threads to start or shut down",
    meaning: "Each of the engine's threads must first finish the task that it is running.",
    otherEnd: {
      in: "same-process",
      called: "a thread of the Flutter engine",
      threadName: /^(?:\d+|io\.flutter(?:\.\d+)?)\.(?:ui|raster|gpu|io)$/,
    },
    advice: () => [
      "Move long synchronous Dart or FFI work to another isolate.",
      "Keep one engine in FlutterEngineCache instead of making and destroying one for each screen.",
    ],
    checked: "android_shell_holder.cc, Flutter's engine at 00d2e01; shell.cc at 00951da",
  },
  {
    ...PARKED,
    frames: /\.FlutterLoader\.ensureInitializationComplete$/,
    ownFramesAbove: ANY_FRAMES,
    doing: "waiting for Flutter's engine to load",
    meaning: "A background thread first loads libflutter.so and looks up the app's folders.",
    otherEnd: {
      in: "same-process",
      called: "the thread that loads Flutter",
      frames: /\.FlutterLoader\$\w+\.call$|\.FlutterJNI\.loadLibrary$/,
    },
    advice: () => ["Call FlutterLoader.startInitialization early, and wait with ensureInitializationCompleteAsync."],
    checked: "FlutterLoader.java, Flutter's engine at 070e92e",
  },
  {
    ...COMPUTES,
    library: /\blibapp\.so/,
    isOnMain: true,
    doing: "running the app's Dart code",
    meaning: "Since 3.29, Flutter runs Dart on Android's main thread, where long synchronous work holds up input.",
    advice: () => [
      "Symbolize the libapp.so frames with the files from --split-debug-info, and move that work to another isolate with Isolate.run.",
    ],
    checked: "Flutter's note on merged threads, 3.38",
  },
];

const reactNative = (): KnownWait[] => [
  {
    ...AWAITS_JAVASCRIPT,
    frames: /react::NativeToJsBridge::destroy$/,
    checked: "NativeToJsBridge.cpp, React Native at 1795c04",
  },
  {
    ...AWAITS_JAVASCRIPT,
    frames: /^com\.facebook\.jni\.HybridData\.resetNative$/,
    below: /\.CatalystInstanceImpl\b/,
    checked: "CatalystInstanceImpl.java, React Native at 02bfa2b",
  },
  {
    ...PARKED,
    frames: /^com\.facebook\.react\.bridge\.ModuleHolder\.getModule$/,
    unless: /\.ModuleHolder\.create$/,
    doing: "waiting for another thread to create a React Native module",
    meaning: "A native module is created by the first thread that asks for it, and the others wait.",
    otherEnd: { in: "same-process", called: "the thread that creates the module", frames: /\.ModuleHolder\.create$/ },
    advice: () => ["Keep I/O, and waits for the main thread, out of native modules' constructors and initialize()."],
    checked: "ModuleHolder.java, React Native at 196eca2",
  },
  {
    ...PARKED,
    frames: /^com\.facebook\.react\.devsupport\.WebsocketJavaScriptExecutor\b/,
    doing: "waiting for the remote JavaScript debugger",
    meaning: "With remote debugging on, React Native runs its JavaScript in a browser on the developer's computer.",
    otherEnd: outsideDumps("the remote JavaScript debugger"),
    advice: () => ["Resume or reconnect the debugger, or turn remote debugging off. A release build never waits here."],
    checked: "WebsocketJavaScriptExecutor.java, React Native at 01c5739",
  },
  {
    ...PARKED,
    frames: /^com\.facebook\.react\.bridge\.queue\.MessageQueueThreadImpl\.quitSynchronous$/,
    doing: "waiting for a React Native thread to end",
    meaning: "The thread ends only after the JavaScript or native module call that it is running.",
    otherEnd: { in: "same-process", called: "a React Native thread", threadName: /^mqt_/ },
    advice: () => ["Find the JavaScript or the native module that is still busy while React Native shuts down."],
    checked: "MessageQueueThreadImpl.java, React Native at 0bad336",
  },
];

const dotNet = (): KnownWait => ({
  ...WORKS_OR_WAITS,
  frames: /^(?:crc64[0-9a-f]{16}|md5[0-9a-f]{32}|mono\.[\w.]{1,80})\.\w+\.n_\w+$/,
  isTop: true,
  yields: true,
  doing: "inside the app's .NET code",
  meaning: "An Android dump shows no C# frames.",
  advice: (context) => [
    `Look at the C# behind the callback${inCaller(context)} for Task.Result, Wait(), a lock or long work, and await it instead.`,
  ],
  checked: "the generator of Java callable wrappers, java-interop at 92b5d47",
});

export const engines = (): KnownWait[] => [...flutter(), ...reactNative(), dotNet()];

// Cross-platform frameworks. Each runs the app on threads of its own, which main has to wait for.

import { inCaller } from "./advice.js";
import type { KnownWait, OtherEnd } from "./known-wait.js";
import { outsideDumps } from "./other-ends.js";
import { ANY_FRAMES, ASLEEP, ASLEEP_IN_JNI, CALLED_FROM_JAVA, COMPUTES, PARKED, WORKS_OR_WAITS } from "./shapes.js";

const RASTER: OtherEnd = { in: "same-process", called: "Flutter's raster thread", threadName: /\.(?:raster|gpu)$/ };
const JAVASCRIPT: OtherEnd = { in: "same-process", called: "the JavaScript thread", threadName: /^mqt_(?:v_)?js$/ };

const flutter = (): KnownWait[] => [
  {
    ...ASLEEP_IN_JNI,
    frames: /\.FlutterJNI\.nativeSurface(?:Destroyed|Created|Changed|WindowChanged)$/,
    doing: "waiting for Flutter's raster thread to take up or let go of a surface",
    meaning: "The raster thread does that only after the frame that it is drawing.",
    otherEnd: RASTER,
    advice: () => [
      "Read the stack of the raster thread (1.raster): it shows whether the GPU driver or a heavy frame holds it up.",
      "Group the reports by GPU and Flutter version, and try a newer Flutter or its other renderer.",
    ],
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
  },
  {
    ...PARKED,
    frames: /\.FlutterLoader\.ensureInitializationComplete$/,
    ownFramesAbove: ANY_FRAMES,
    doing: "waiting for Flutter's engine to load",
    meaning: "A background thread loads libflutter.so and prepares the app's resources first.",
    otherEnd: {
      in: "same-process",
      called: "the thread that loads Flutter",
      frames: /\.FlutterLoader\$|\.FlutterJNI\.loadLibrary$/,
    },
    advice: () => ["Call FlutterLoader.startInitialization early, and wait with ensureInitializationCompleteAsync."],
  },
  {
    ...COMPUTES,
    library: /\blibapp\.so/,
    doing: "running the app's Dart code",
    meaning:
      "Recent versions of Flutter run Dart on Android's main thread, where long synchronous work holds up input.",
    advice: () => [
      "Symbolize the libapp.so frames with the files from --split-debug-info, and move that work to another isolate with Isolate.run.",
    ],
  },
  {
    ...WORKS_OR_WAITS,
    frames: /\.FlutterJNI\.native/,
    library: /\blibflutter\.so/,
    below: CALLED_FROM_JAVA,
    isTop: true,
    yields: true,
    doing: "inside the Flutter engine",
    advice: () => ["Symbolize the libflutter.so frames with the symbols that Flutter publishes for that engine build."],
  },
];

const reactNative = (): KnownWait[] => [
  {
    ...ASLEEP,
    frames:
      /react::NativeToJsBridge::destroy$|react::\w*MessageQueueThread::runOnQueueSync$|^facebook::react::executeSynchronously\w+$/,
    doing: "waiting for React Native's JavaScript thread to run a task",
    meaning: "The JavaScript thread (mqt_js) runs it only after the work that it already has.",
    otherEnd: JAVASCRIPT,
    advice: () => [
      "Find what keeps the JavaScript thread busy: long synchronous JavaScript, a synchronous native module or a debugger.",
    ],
  },
  {
    ...ASLEEP,
    frames: /^com\.facebook\.jni\.HybridData\.resetNative$/,
    below: /\.CatalystInstanceImpl\b/,
    doing: "waiting for React Native's JavaScript thread to shut down",
    meaning: "The bridge is destroyed only once the JavaScript thread (mqt_js) has finished its work.",
    otherEnd: JAVASCRIPT,
    advice: () => ["Find what keeps the JavaScript thread busy while React Native reloads or shuts down."],
  },
  {
    ...PARKED,
    frames: /^com\.facebook\.react\.devsupport\.WebsocketJavaScriptExecutor\b/,
    doing: "waiting for the remote JavaScript debugger",
    meaning: "With remote debugging on, React Native runs its JavaScript in a browser on the developer's computer.",
    otherEnd: outsideDumps("the remote JavaScript debugger"),
    advice: () => ["Resume or reconnect the debugger, or turn remote debugging off. A release build never waits here."],
  },
  {
    ...PARKED,
    frames: /^com\.facebook\.react\.bridge\.queue\.MessageQueueThreadImpl\.quitSynchronous$/,
    doing: "waiting for a React Native thread to end",
    meaning: "The thread ends only after the JavaScript or native module call that it is running.",
    otherEnd: { in: "same-process", called: "a React Native thread", threadName: /^mqt_/ },
    advice: () => ["Find the JavaScript or the native module that is still busy while React Native shuts down."],
  },
  {
    ...COMPUTES,
    frames: /^com\.facebook\.react\.(?:uimanager\.UIViewOperationQueue|fabric\.mounting\.MountItemDispatcher)\b/,
    doing: "applying React Native's view updates",
    meaning: "All the view changes of a React commit are applied on the main thread in one go.",
    advice: () => ["Mount fewer views at once: virtualize long lists, and avoid re-rendering large trees."],
  },
];

const dotNet = (): KnownWait[] => [
  {
    ...WORKS_OR_WAITS,
    frames: /^mono\.android\.Runtime\.(?:init|initInternal|register)$/,
    isTop: true,
    doing: "starting the .NET runtime, or registering a type with it",
    meaning: "Xamarin and .NET for Android load assemblies and compile code on the calling thread.",
    advice: () => ["Turn on profiled AOT and trimming, and do less as the app starts."],
  },
  {
    ...WORKS_OR_WAITS,
    frames: /^(?:crc64[0-9a-f]{16}|md5[0-9a-f]{32}|mono\.[\w.]{1,80})\.\w+\.n_\w+$/,
    library: /\blibmonosgen-2\.0\.so/,
    below: CALLED_FROM_JAVA,
    isTop: true,
    yields: true,
    doing: "inside the app's .NET code",
    meaning: "An Android dump shows no C# frames.",
    advice: (context) => [
      `Look at the C# behind the callback${inCaller(context)} for Task.Result, Wait(), a lock or long work, and await it instead.`,
    ],
  },
];

export const engines = (): KnownWait[] => [...flutter(), ...reactNative(), ...dotNet()];

// Waits and long work inside system_server itself.

import { inCaller, moveOffAnd } from "./advice.js";
import type { KnownWait, OtherEnd } from "./known-wait.js";
import { ARTD, BACKUP_TRANSPORT, inProcess, SURFACE_FLINGER } from "./other-ends.js";
import { ASLEEP_IN_JNI, ONLY_PARKS, PARKED, WORKS } from "./shapes.js";

/** By its name, since R8 inlines the pool's own frames. */
const BOOT_TASK: OtherEnd = {
  in: "same-process",
  called: "the thread that runs the boot task",
  threadName: /^system-server-i/,
};

function awaitsApp(frames: RegExp, otherEnd: OtherEnd, task: string, checked: string): KnownWait {
  return {
    ...PARKED,
    checked,
    frames,
    doing: `waiting for ${otherEnd.called} ${task}`,
    otherEnd,
    advice: () => [
      `Read the log for whether ${otherEnd.called} is running, and take its stacks.`,
      "Make sure that no lock of system_server is held across this wait: the other process may need it to start or to answer.",
    ],
  };
}

export const serverWork = (): KnownWait[] => [
  {
    ...ONLY_PARKS,
    checked: "SystemServerInitThreadPool.java, Android 14",
    frames: /^com\.android\.internal\.util\.ConcurrentUtils\.waitForFutureNoInterrupt$/,
    below: /^com\.android\.server\.SystemServer\./,
    is: "future",
    doing: "waiting for a boot task to finish",
    meaning:
      "system_server runs some steps of its start on a thread pool, and waits for each before the steps that need it.",
    otherEnd: BOOT_TASK,
    advice: () => [
      "Read the stacks of the system-server-init threads: one of them runs the task. On debuggable builds, SystemServerInitThreadPool logs each task's start and end.",
    ],
  },
  {
    ...PARKED,
    checked: "SystemServerInitThreadPool.java, Android 14; SystemServiceManager.java, One UI 7",
    // R8 inlines shutdown into its one caller.
    frames: /^com\.android\.server\.(?:SystemServerInitThreadPool\.shutdown|SystemServiceManager\.startBootPhase)$/,
    below: /\.ThreadPoolExecutor\.awaitTermination$/,
    doing: "waiting for the last boot tasks to finish",
    otherEnd: BOOT_TASK,
    advice: () => ["Read the stacks of the system-server-init threads: one of them still runs a task."],
  },
  {
    ...PARKED,
    checked: "ParallelPackageParser.java, Android 14",
    frames: /\.ParallelPackageParser\.take$/,
    doing: "waiting for packages to be parsed",
    meaning:
      "At boot every APK is parsed on a small thread pool, which takes longest after an update has emptied the cache.",
    advice: () => ["Read the stacks of the package-parsing threads, and check the speed of the storage."],
  },
  {
    ...PARKED,
    checked: "DexoptHelper.java, Android 14",
    frames: /^com\.android\.server\.art\.(?:Utils\.getFuture|DexoptHelper\.dexopt\w*)$/,
    doing: "waiting for packages to be compiled (dexopt)",
    meaning: "Compiling runs dex2oat, which takes from seconds to minutes for each package.",
    below: /\.DexoptHelper\./,
    otherEnd: ARTD,
    isSlowByNature: true,
    advice: moveOffAnd("the compilation"),
  },
  {
    ...PARKED,
    checked: "BatteryStatsService.java, Android 14",
    frames: /\.BatteryStatsService\.(?:syncStats|awaitUninterruptibly|awaitCompletion)$/,
    doing: "waiting for battery statistics to be brought up to date",
    meaning: "That can mean asking Wi-Fi, Bluetooth, the modem and the power stats HAL for their activity.",
    otherEnd: {
      in: "same-process",
      called: "the battery statistics thread",
      threadName: /^batterystats-(?:worker|handler)$/,
    },
    advice: moveOffAnd("the request for battery statistics"),
  },
  {
    ...PARKED,
    checked: "BatteryExternalStatsWorker.java, Android 14",
    frames: /\.(?:BatteryExternalStatsWorker|BatteryStatsService)\.awaitControllerInfo$/,
    doing: "waiting for Wi-Fi, Bluetooth or the modem to report its energy use",
    meaning: "Each such wait ends after 2 s, with or without an answer.",
    advice: () => ['Look for "timeout reading" in the log: it names the one that does not answer.'],
  },
  awaitsApp(
    /\.StorageUserConnection\$ActiveConnection\.waitForAsync\w*$/,
    inProcess("MediaProvider's storage service"),
    "to answer about a volume",
    "StorageUserConnection.java, Android 14",
  ),
  awaitsApp(
    /\.RemotePrintSpooler\.bindLocked$/,
    inProcess("the print spooler"),
    "to connect",
    "RemotePrintSpooler.java, Android 14",
  ),
  awaitsApp(
    /\.UserBackupManagerService\.bindToAgentSynchronous$/,
    inProcess("an app's backup agent"),
    "to connect",
    "UserBackupManagerService.java, Android 14",
  ),
  {
    ...awaitsApp(
      /\.BackupTransportClient\.getFutureResult$/,
      BACKUP_TRANSPORT,
      "to answer",
      "BackupTransportClient.java, Android 14",
    ),
    meaning: "The call itself is oneway, and the wait for its result gives up only after 10 minutes by default.",
  },
  {
    ...ASLEEP_IN_JNI,
    checked: "InputDispatcher.cpp, Android 14",
    frames:
      /\.(?:InputManager(?:Service)?\.nativeInjectInputEvent|NativeInputManagerService\$NativeImpl\.injectInputEvent)$/,
    doing: "waiting for an injected input event to be delivered",
    meaning: "A synchronous injection waits for the dispatcher, and so for the window that is to get the event.",
    advice: (context) => [
      `Inject the event${inCaller(context)} with INJECT_INPUT_EVENT_MODE_ASYNC, or from a thread that nothing waits for.`,
    ],
  },
  {
    ...ONLY_PARKS,
    checked: "SurfaceControl.java, Android 12; ScreenCapture.java, Android 14 and 16",
    frames:
      /\.SurfaceControl\$SyncScreenCaptureListener\.waitForScreenshot$|^android\.window\.ScreenCapture\$(?:ScreenshotSync\.get|\d+\.getBuffer)$/,
    doing: "waiting for surfaceflinger to take a screenshot",
    otherEnd: SURFACE_FLINGER,
    advice: () => ["Check whether surfaceflinger or the GPU had stalled, and take the screenshot outside any lock."],
  },
  {
    ...WORKS,
    checked: "android_os_Debug.cpp, Android 11",
    frames: /^android\.os\.Debug\.(?:getPss|getMemoryInfo)$/,
    isTop: true,
    doing: "reading a process's memory map from /proc",
    meaning: "The kernel walks the whole map for each read, so a large process makes it slow.",
    advice: moveOffAnd("the memory sampling"),
  },
  {
    checked: "android_os_Debug.cpp, Android 11",
    during: ["blocking-wait", "native-wait", "socket", "pipe", "disk"],
    frames: /^android\.os\.Debug\.dump(?:Java|Native)BacktraceToFile\w*$/,
    isTop: true,
    doing: "waiting for a process to dump its stacks",
    meaning: "A process that does not answer holds the dump up until its timeout.",
    advice: () => ["Look for the ANR or other trouble that the dump was taken for: it came first."],
  },
  {
    checked: "android_util_Process.cpp, Android 11; cgroup-v1.c, Linux 0061270307f2",
    during: ["native-wait", "disk"],
    frames: /^android\.os\.Process\.(?:setProcessGroup|setThreadGroup\w*)$/,
    isTop: true,
    doing: "changing a process's control group",
    meaning: "The kernel makes such changes under locks that the whole system shares.",
    advice: () => ["Read the kernel's blocked tasks (sysrq w) for the one that holds the cgroup lock."],
  },
];

// Waits and long work inside system_server itself.

import { inCaller, moveOffAnd } from "./advice.js";
import type { KnownWait } from "./known-wait.js";
import { ARTD, inProcess, SURFACE_FLINGER } from "./other-ends.js";
import { ASLEEP_IN_JNI, ONLY_PARKS, PARKED, WORKS } from "./shapes.js";

function awaitsApp(frames: RegExp, called: string, task: string): KnownWait {
  return {
    ...PARKED,
    frames,
    ownFramesAbove: 2,
    doing: `waiting for ${called} ${task}`,
    otherEnd: inProcess(called),
    advice: () => [
      `Read the log for whether ${called} started, and take its stacks.`,
      "Make sure that no lock of system_server is held across this wait: the other process may need it to start or to answer.",
    ],
  };
}

export const serverWork = (): KnownWait[] => [
  {
    ...ONLY_PARKS,
    frames: /^com\.android\.internal\.util\.ConcurrentUtils\.waitForFutureNoInterrupt$/,
    below: /^com\.android\.server\.SystemServer\./,
    is: "future",
    doing: "waiting for a boot task to finish",
    meaning:
      "system_server runs some steps of its start on a thread pool, and waits for each before the steps that need it.",
    otherEnd: {
      in: "same-process",
      called: "the thread that runs the boot task",
      frames: /\.SystemServerInitThreadPool\.lambda/,
    },
    advice: () => [
      "Read the stacks of the system-server-init threads: one of them runs the task. On debuggable builds, SystemServerInitThreadPool logs each task's start and end.",
    ],
  },
  {
    ...PARKED,
    frames: /^com\.android\.server\.SystemServerInitThreadPool\.shutdown$/,
    doing: "waiting for the last boot tasks to finish",
    otherEnd: {
      in: "same-process",
      called: "the thread that runs a boot task",
      frames: /\.SystemServerInitThreadPool\.lambda/,
    },
    advice: () => ["Read the stacks of the system-server-init threads: one of them still runs a task."],
  },
  {
    ...PARKED,
    frames: /\.ParallelPackageParser\.take$/,
    doing: "waiting for packages to be parsed",
    meaning:
      "At boot every APK is parsed on a small thread pool, which takes longest after an update has emptied the cache.",
    advice: () => ["Read the stacks of the package-parsing threads, and check the speed of the storage."],
  },
  {
    ...PARKED,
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
    frames: /\.(?:BatteryExternalStatsWorker|BatteryStatsService)\.awaitControllerInfo$/,
    doing: "waiting for Wi-Fi, Bluetooth or the modem to report its energy use",
    meaning: "Each such wait ends after a few seconds, with or without an answer.",
    advice: () => ['Look for "timeout reading" in the log: it names the one that does not answer.'],
  },
  awaitsApp(
    /\.StorageUserConnection\$ActiveConnection\.\w+$/,
    "MediaProvider's storage service",
    "to answer about a volume",
  ),
  awaitsApp(/\.RemotePrintSpooler\.bindLocked$/, "the print spooler", "to connect"),
  awaitsApp(
    /\.(?:UserBackupManagerService|BackupManagerService|BackupAgentConnectionManager)\.bindToAgentSynchronous$/,
    "an app's backup agent",
    "to connect",
  ),
  {
    ...ASLEEP_IN_JNI,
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
    frames:
      /\.SurfaceControl\$SyncScreenCaptureListener\.waitForScreenshot$|^android\.window\.ScreenCapture\w*\$\w+\.getBuffer$/,
    doing: "waiting for surfaceflinger to take a screenshot",
    otherEnd: SURFACE_FLINGER,
    advice: () => ["Check whether surfaceflinger or the GPU had stalled, and take the screenshot outside any lock."],
  },
  {
    ...WORKS,
    frames: /^android\.os\.Debug\.(?:getPss|getMemoryInfo)$/,
    isTop: true,
    doing: "reading a process's memory map from /proc",
    meaning:
      "The kernel walks the map under that process's memory lock, so a large or stuck process makes the read slow.",
    advice: moveOffAnd("the memory sampling"),
  },
  {
    ...WORKS,
    frames: /^com\.android\.internal\.os\.ProcessCpuTracker\.(?:update|init)$/,
    doing: "reading the CPU use of every process from /proc",
    meaning:
      "That is slow with very many processes or threads, and can block on a process that is stuck in the kernel.",
  },
  {
    during: ["blocking-wait", "native-wait", "socket", "pipe", "disk"],
    frames: /^android\.os\.Debug\.dump(?:Java|Native)BacktraceToFile\w*$/,
    isTop: true,
    doing: "waiting for a process to dump its stacks",
    meaning: "Each dump waits for that process and for tombstoned, until its timeout if they do not answer.",
    advice: () => ["Look for the ANR or other trouble that the dump was taken for: it came first."],
  },
  {
    during: ["blocking-wait", "native-wait"],
    frames: /^android\.os\.Process\.killProcessGroup$/,
    isTop: true,
    doing: "waiting for the processes of a killed app to exit",
    meaning: "A process cannot exit while one of its threads is in uninterruptible sleep.",
    advice: () => ["Read libprocessgroup's log lines for the pid, then look for its threads in state D."],
  },
  {
    during: ["native-wait", "disk"],
    frames: /^android\.os\.Process\.(?:setProcessGroup|setThreadGroup\w*|setProcessFrozen|createProcessGroup)$/,
    isTop: true,
    doing: "changing a process's control group",
    meaning: "The kernel makes such changes under locks that the whole system shares.",
    advice: () => ["Read the kernel's blocked tasks (sysrq w) for the one that holds the cgroup lock."],
  },
  {
    during: ["native-wait", "disk", "running"],
    frames: /\.(?:CachedAppOptimizer|AppCompactor)\.compact(?:Process|System|NativeProcess)$/,
    isTop: true,
    doing: "compacting a process's memory",
    meaning: "The kernel swaps that process's pages out meanwhile.",
  },
  {
    ...WORKS,
    frames: /^com\.android\.server\.pm\.Settings\.write(?:LPr|PackageRestrictions\w*|PackageListLPr\w*)$/,
    doing: "writing the package manager's settings to storage",
    meaning: "The whole file is rewritten and synced, usually under the package manager's lock.",
    advice: () => ["Check the speed and free space of /data, and find what changes packages' state so often."],
  },
  {
    ...WORKS,
    frames: /\.NativeLibraryHelper\.nativeCopyNativeBinaries$/,
    doing: "extracting an APK's native libraries",
    meaning: "Each library is inflated, written and synced.",
    advice: () => ['Check the speed of /data. An APK with extractNativeLibs="false" needs no extraction.'],
  },
  {
    ...WORKS,
    frames: /^android\.os\.SELinux\.native_restorecon$/,
    doing: "relabelling files for SELinux",
    meaning: "A recursive restorecon visits every file below its path.",
    advice: moveOffAnd("the relabelling"),
  },
];

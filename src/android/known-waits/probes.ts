// The Watchdog's own probes. They exist to wait, so the advice is never about the probe.

import { searchStep } from "../../report/step.js";
import type { KnownWait } from "./known-wait.js";
import { VOLD } from "./other-ends.js";
import { ASLEEP_IN_JNI, CALLS, ENTERS_MONITOR } from "./shapes.js";

const FIND_INPUT_THREAD =
  "Read the native stacks of InputReader and InputDispatcher in system_server: the one that is not in epoll_wait is stuck.";

export const probes = (): KnownWait[] => [
  {
    checked: "Watchdog.java, Android 14",
    during: ["pool-wait", "native-wait"],
    frames: /\.Watchdog\$BinderThreadMonitor\.monitor$/,
    is: "pool-wait",
    doing: "waiting for system_server to have a free binder thread",
    meaning: "BinderThreadMonitor does nothing else, so every binder thread of system_server is taken.",
  },
  {
    ...CALLS,
    checked: "StorageManagerService.java and VoldNativeService.cpp, Android 14",
    frames: /\.IVold\$Stub\$Proxy\.monitor$/,
    is: "binder-call",
    doing: "waiting for vold to answer IVold.monitor",
    meaning:
      "This is the Watchdog's own probe of vold: it only takes vold's locks and lets them go, so a long wait means that vold is held up by other work.",
    otherEnd: VOLD,
    advice: () => [
      "Find the vold thread that holds its lock: it is inside another method of VoldNativeService, such as a mount, an unmount or the preparing of a user's storage.",
      searchStep("Read vold's last log lines, and the kernel log for storage errors."),
    ],
  },
  {
    ...ASLEEP_IN_JNI,
    checked: "InputDispatcher.cpp, Android 14",
    frames: /InputDispatcher::monitor$/,
    doing: "probing the input dispatcher for the Watchdog",
    meaning: "The probe returns once the InputDispatcher thread has let go of its lock and gone round its loop.",
    otherEnd: { in: "same-process", called: "the input dispatcher thread", threadName: /^InputDispatcher$/ },
    advice: () => [FIND_INPUT_THREAD],
  },
  {
    ...ASLEEP_IN_JNI,
    checked: "InputReader.cpp, Android 14",
    frames: /(?:InputReader|EventHub)::monitor$/,
    doing: "probing the input reader for the Watchdog",
    meaning: "The probe returns once the InputReader thread has let go of its locks and gone round its loop.",
    otherEnd: { in: "same-process", called: "the input reader thread", threadName: /^InputReader$/ },
    advice: () => [
      FIND_INPUT_THREAD,
      "If InputReader is in an open, read or ioctl, look at that input device's driver.",
    ],
  },
  {
    ...ASLEEP_IN_JNI,
    checked: "InputManagerService.java, InputReader.cpp and InputDispatcher.cpp, Android 14",
    frames: /\.(?:InputManager(?:Service)?\.nativeMonitor|NativeInputManagerService\$NativeImpl\.monitor)$/,
    doing: "probing the input threads for the Watchdog",
    meaning: "The probe returns once InputReader and InputDispatcher have each gone round their loop.",
    otherEnd: { in: "same-process", called: "an input thread", threadName: /^Input(?:Reader|Dispatcher)$/ },
    advice: () => [FIND_INPUT_THREAD],
  },
  {
    ...ENTERS_MONITOR,
    checked: "NativeDaemonConnector.java, Android 8",
    frames: /\.NativeDaemonConnector\.monitor$/,
    doing: "probing the connection to a native daemon for the Watchdog",
    meaning:
      "The lock is held while a command is written to the daemon's socket, which blocks if the daemon stops reading.",
  },
];

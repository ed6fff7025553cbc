// Calls to Android's native daemons that are slow by nature, or that go over a socket.

import { searchStep } from "../../report/step.js";
import { moveOffAnd } from "./advice.js";
import type { KnownWait, OtherEnd } from "./known-wait.js";
import { ARTD, daemon, INSTALLD, inProcess, NETD, VOLD } from "./other-ends.js";
import { ASLEEP, CALLS, PARKED } from "./shapes.js";

const SLOW = { ...CALLS, isSlowByNature: true } as const;

function findWhy(name: string): KnownWait["advice"] {
  return () => [searchStep(`Find why ${name} does not answer: the cause is there.`)];
}

function compiling(otherEnd: OtherEnd, frames: RegExp, checked: string): KnownWait {
  return {
    ...SLOW,
    checked,
    frames,
    doing: `waiting for ${otherEnd.called} to compile a package (dexopt)`,
    meaning: "The call compiles a package with dex2oat, which takes from seconds to minutes for each package.",
    otherEnd,
    advice: (context) => [
      `Run the compilation on a thread that the Watchdog does not watch, and outside any lock, not on ${context.thread}.`,
      ...(context.thread === "main"
        ? [
            "At boot, where it has to run there, pause the Watchdog around it with Watchdog.pauseWatchingCurrentThread (Android 10 and later).",
          ]
        : []),
    ],
  };
}

export const daemons = (): KnownWait[] => [
  compiling(INSTALLD, /\.IInstalld\$Stub\$Proxy\.dexopt$/, "dexopt.cpp and Watchdog.java, Android 14"),
  compiling(ARTD, /\.IArtd\$Stub\$Proxy\.dexopt$/, "DexoptHelper.java and Watchdog.java, Android 14"),
  {
    ...SLOW,
    checked: "IInstalld.aidl, Android 14",
    frames:
      /\.IInstalld\$Stub\$Proxy\.(?:get(?:App|User|External)Size|freeCache|moveCompleteApp|(?:clear|destroy|fixup|restorecon|snapshot)AppData|restoreAppDataSnapshot|destroyUserData|createAppDataBatched|rmPackageDir)$/,
    doing: "waiting for installd to work through apps' files",
    meaning: "The call may visit every file concerned, so its time grows with their number.",
    otherEnd: INSTALLD,
    advice: moveOffAnd(
      "the call to installd",
      "While it hangs, take the stacks of installd: adb shell debuggerd -b $(adb shell pidof installd), as root.",
    ),
  },
  {
    ...SLOW,
    checked: "VoldNativeService.cpp, Android 14",
    frames: /\.IVold\$Stub\$Proxy\.(?:format|partition|encryptFstab)$/,
    doing: "waiting for vold to partition, format or encrypt a volume",
    meaning: "Partitioning, formatting or encrypting a volume takes as long as the storage needs.",
    otherEnd: VOLD,
    advice: moveOffAnd("the call to vold"),
  },
  {
    ...CALLS,
    checked: "PublicVolume.cpp and EmulatedVolume.cpp, Android 14",
    frames: /\.IVold\$Stub\$Proxy\.(?:mount|unmount|reset|shutdown)$/,
    doing: "waiting for vold to mount or unmount storage",
    meaning:
      "A mount can wait for a file system check or for MediaProvider's FUSE daemon, and an unmount for the processes that use the volume.",
    otherEnd: VOLD,
  },
  {
    ...PARKED,
    checked: "StorageManagerService.java and NativeDaemonConnector.java, Android 8",
    frames: /\.NativeDaemonConnector\$ResponseQueue\.remove$/,
    below: /\.(?:Mount|StorageManager)Service\b/,
    doing: "waiting for vold to answer a command on its socket",
    otherEnd: VOLD,
    advice: findWhy("vold"),
  },
  {
    ...PARKED,
    checked: "NetworkManagementService.java and NativeDaemonConnector.java, Android 8",
    frames: /\.NativeDaemonConnector\$ResponseQueue\.remove$/,
    below: /\.NetworkManagementService\b/,
    doing: "waiting for netd to answer a command on its socket",
    otherEnd: NETD,
    advice: findWhy("netd"),
  },
  {
    checked: "InstallerConnection.java, Android 6",
    during: ["socket", "disk"],
    frames: /\.InstallerConnection\.(?:readFully|readReply)$/,
    is: "local-socket",
    doing: "waiting for installd to answer a command on its socket",
    meaning: "The connection carries one command at a time, and compiling a package is one of them.",
    otherEnd: INSTALLD,
    advice: moveOffAnd("the call to installd"),
  },
  {
    checked: "ZygoteProcess.java, Android 14",
    during: ["socket"],
    frames: /^android\.os\.(?:Zygote)?Process\.(?:zygoteSendArgsAndGetResult|attempt\w+SendArgsAndGetResult)$/,
    doing: "waiting for the zygote to answer",
    meaning: "Requests to the zygote are made under one lock, so no other app process can start meanwhile.",
    otherEnd: inProcess("the zygote", /^(?:zygote(?:64)?|usap(?:32|64))$/),
    advice: () => [
      "While it hangs, take the native and kernel stacks of the zygote, and read the log for its crash or for a lack of memory.",
    ],
  },
  {
    checked: "LmkdConnection.java, Android 14",
    during: ["socket", "disk"],
    frames: /^com\.android\.server\.am\.(?:LmkdConnection\.(?:write|exchange)|ProcessList\.writeLmkd\w*)$/,
    is: "local-socket",
    doing: "sending a command to lmkd",
    meaning: "The write blocks once lmkd has stopped reading its socket.",
    otherEnd: daemon("lmkd"),
    advice: findWhy("lmkd"),
  },
  {
    checked: "property_service.cpp, Android 14",
    during: ["socket", "native-wait"],
    frames: /^android\.os\.SystemProperties\.native_set$|^__system_property_set$/,
    isTop: true,
    doing: "waiting for init to set a system property",
    meaning: "init writes a persist. property to storage before it answers.",
    otherEnd: inProcess("init", /(?:^|\/)init(?: |$)/),
    advice: moveOffAnd("the property write", "Read init's lines in the kernel log for what kept it busy."),
  },
  {
    checked: "vold's Utils.cpp, Android 14",
    during: ["blocking-wait", "native-wait", "pipe", "disk"],
    frames: /^android::vold::ForkExecvp\w*$/,
    is: "child",
    doing: "waiting for a tool that vold has started, such as fsck or mkfs",
    meaning: "Such a tool can run for minutes on a large or damaged volume.",
    advice: () => ["Read vold's log: it prints the tool's command line and output."],
  },
  {
    ...ASLEEP,
    checked: "dexopt.cpp, Android 14",
    frames: /^android::installd::dexopt$/,
    below: /^_*(?:wait(?:4|pid)|p?poll)$|wait_child/,
    doing: "waiting for dex2oat to compile a package (dexopt)",
    meaning: "Compiling takes from seconds to minutes for each package.",
    isSlowByNature: true,
    advice: () => [
      "Make sure that whoever asked for the compilation holds no lock, and is not on a thread that the Watchdog watches.",
    ],
  },
];

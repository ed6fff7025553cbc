// Calls to Android's native daemons: those that are slow by nature, then who serves which interface.

import { dumpDaemon, moveOffAnd } from "./advice.js";
import type { KnownWait, OtherEnd } from "./known-wait.js";
import {
  APEXD,
  ARTD,
  AUDIO_SERVER,
  CAMERA_SERVER,
  INSTALLD,
  inProcess,
  KEYSTORE,
  MEDIA_SERVER,
  NETD,
  SURFACE_FLINGER,
  VOLD,
} from "./other-ends.js";
import { CALLS, PARKED, servedBy } from "./shapes.js";

const SLOW = { ...CALLS, isSlowByNature: true } as const;

function compiling(otherEnd: OtherEnd, frames: RegExp): KnownWait {
  return {
    ...SLOW,
    frames,
    doing: `waiting for ${otherEnd.called} to compile a package (dexopt)`,
    meaning: "The call compiles a package with dex2oat, which takes from seconds to minutes for each package.",
    otherEnd,
    advice: (context) => [
      `Run the compilation on a thread that the Watchdog does not watch, and outside any lock, not on ${context.thread}.`,
      "At boot, where it has to run there, pause the Watchdog around it with Watchdog.pauseWatchingCurrentThread.",
    ],
  };
}

export const daemons = (): KnownWait[] => [
  compiling(INSTALLD, /\.IInstalld\$Stub\$Proxy\.dexopt$/),
  compiling(ARTD, /\.IArtd\$Stub\$Proxy\.dexopt$/),
  {
    ...SLOW,
    frames:
      /\.IInstalld\$Stub\$Proxy\.(?:get(?:App|User|External)Size|freeCache|moveCompleteApp|(?:clear|destroy|fixup|restorecon|snapshot)AppData|restoreAppDataSnapshot|destroyUserData|createAppDataBatched|rmPackageDir)$/,
    doing: "waiting for installd to work through apps' files",
    meaning: "The call may visit every file concerned, so its time grows with their number.",
    otherEnd: INSTALLD,
    advice: moveOffAnd("the call to installd", dumpDaemon("installd")),
  },
  {
    ...SLOW,
    frames: /\.IVold\$Stub\$Proxy\.(?:format|partition|encryptFstab|fdeEnable)$/,
    doing: "waiting for vold to partition, format or encrypt a volume",
    meaning: "Partitioning, formatting or encrypting a volume takes as long as the storage needs.",
    otherEnd: VOLD,
    advice: moveOffAnd("the call to vold"),
  },
  {
    ...CALLS,
    frames: /\.IVold\$Stub\$Proxy\.(?:mount|unmount|reset|shutdown)$/,
    doing: "waiting for vold to mount or unmount storage",
    meaning:
      "A mount can wait for a file system check or for MediaProvider's FUSE daemon, and an unmount for the processes that use the volume.",
    otherEnd: VOLD,
  },
  {
    ...PARKED,
    frames: /\.NativeDaemonConnector\$ResponseQueue\.remove$/,
    below: /\.(?:Mount|StorageManager)Service\b/,
    doing: "waiting for vold to answer a command on its socket",
    otherEnd: VOLD,
    advice: () => [dumpDaemon("vold")],
  },
  {
    ...PARKED,
    frames: /\.NativeDaemonConnector\$ResponseQueue\.remove$/,
    below: /\.NetworkManagementService\b/,
    doing: "waiting for netd to answer a command on its socket",
    otherEnd: NETD,
    advice: () => [dumpDaemon("netd")],
  },
  {
    during: ["socket", "disk"],
    frames: /\.(?:InstallerConnection|Installer)\.(?:readFully|readReply|readBytes)$/,
    is: "local-socket",
    doing: "waiting for installd to answer a command on its socket",
    meaning: "installd runs one command at a time, and compiling a package is one of them.",
    otherEnd: INSTALLD,
    advice: moveOffAnd("the call to installd", dumpDaemon("installd")),
  },
  {
    during: ["socket", "blocking-wait"],
    frames:
      /^android\.os\.(?:Zygote)?Process\.(?:zygoteSendArgsAndGetResult|attempt\w+SendArgsAndGetResult|waitForConnectionToZygote|openZygoteSocketIfNeeded)$/,
    doing: "waiting for the zygote to answer",
    meaning: "The zygote serves one request at a time, and no app process can start meanwhile.",
    otherEnd: inProcess("the zygote", /^(?:zygote(?:64)?|usap(?:32|64))$/),
    advice: () => [
      "While it hangs, take the native and kernel stacks of the zygote, and read the log for its crash or for a lack of memory.",
    ],
  },
  {
    during: ["socket", "disk"],
    frames: /^com\.android\.server\.am\.(?:LmkdConnection\.(?:write|exchange)|ProcessList\.writeLmkd\w*)$/,
    is: "local-socket",
    doing: "sending a command to lmkd",
    meaning: "The write blocks once lmkd has stopped reading its socket.",
    otherEnd: inProcess("lmkd", /(?:^|\/)lmkd\b/),
    advice: () => [dumpDaemon("lmkd")],
  },
  {
    during: ["socket", "native-wait"],
    frames: /^android\.os\.SystemProperties\.native_set$|^__system_property_set$/,
    isTop: true,
    doing: "waiting for init to set a system property",
    meaning: "init serves these requests one at a time, and writes a persist. property to storage before it answers.",
    otherEnd: inProcess("init", /(?:^|\/)init(?: |$)/),
    advice: moveOffAnd("the property write", "Read init's lines in the kernel log for what kept it busy."),
  },
  {
    during: ["blocking-wait", "pipe", "disk"],
    frames: /^android::vold::ForkExecvp\w*$/,
    is: "child",
    doing: "waiting for a tool that vold has started, such as fsck or mkfs",
    meaning: "Such a tool can run for minutes on a large or damaged volume.",
    advice: () => ["Read vold's log: it prints the tool's command line and output."],
  },
  {
    ...PARKED,
    frames: /^android::installd::dexopt$/,
    below: /^_*wait(?:4|pid)$|wait_child/,
    doing: "waiting for dex2oat to compile a package (dexopt)",
    meaning: "Compiling takes from seconds to minutes for each package.",
    isSlowByNature: true,
    advice: () => [
      "Make sure that whoever asked for the compilation holds no lock, and is not on a thread that the Watchdog watches.",
    ],
  },
  servedBy(VOLD, /\.IVold\$Stub\$Proxy\.|\bBpVold::/),
  servedBy(INSTALLD, /\.IInstalld\$Stub\$Proxy\./),
  servedBy(ARTD, /\.IArtd\$Stub\$Proxy\./),
  servedBy(APEXD, /\.IApexService\$Stub\$Proxy\./),
  servedBy(NETD, /\.I(?:Netd|DnsResolver|OemNetd|MDns)\$Stub\$Proxy\./),
  servedBy(
    KEYSTORE,
    /\.IKeystore(?:Service|SecurityLevel|Operation|Authorization|Maintenance)\$Stub\$Proxy\.|\bBpKeystoreService::/,
  ),
  servedBy(inProcess("gatekeeperd", /(?:^|\/)gatekeeperd\b/), /\.IGateKeeperService\$Stub\$Proxy\./),
  servedBy(inProcess("statsd", /(?:^|\/)statsd\b/), /\.IStatsd\$Stub\$Proxy\./),
  servedBy(inProcess("storaged", /(?:^|\/)storaged\b/), /\.IStoraged\$Stub\$Proxy\./),
  servedBy(inProcess("idmap2d", /(?:^|\/)idmap2d\b/), /\.IIdmap2\$Stub\$Proxy\./),
  servedBy(inProcess("incidentd", /(?:^|\/)incidentd\b/), /\.IIncidentManager\$Stub\$Proxy\./),
  servedBy(inProcess("update_engine", /(?:^|\/)update_engine\b/), /\.IUpdateEngine\$Stub\$Proxy\./),
  servedBy(
    inProcess("wificond", /(?:^|\/)wificond\b/),
    /\.I(?:Wificond|ClientInterface|ApInterface|WifiScannerImpl)\$Stub\$Proxy\./,
  ),
  servedBy(inProcess("fingerprintd", /(?:^|\/)fingerprintd\b/), /\.IFingerprintDaemon\$Stub\$Proxy\./),
  servedBy(inProcess("gpuservice", /(?:^|\/)gpuservice\b/), /\bBpGpuService::/),
  servedBy(
    inProcess("the suspend service", /system\.suspend/),
    /\.ISuspendControlService\w*\$Stub\$Proxy\.|\bBp(?:Hw)?(?:SystemSuspend|SuspendControlService\w*)::/,
  ),
  servedBy(SURFACE_FLINGER, /\bBp(?:SurfaceComposer(?:Client)?|DisplayEventConnection)::/),
  {
    ...servedBy(SURFACE_FLINGER, /\bBpGraphicBufferProducer::/),
    below: /::uirenderer::|^android\.(?:view|opengl)\.|\.gles_jni\./,
  },
  servedBy(inProcess("the process that consumes the surface's frames"), /\bBpGraphicBufferProducer::/),
  servedBy(
    AUDIO_SERVER,
    /\bBp(?:Audio(?:Flinger|Policy)(?:Service)?|AudioTrack|AudioRecord|AAudioService|Effect)::|\.IAudioPolicyService\$Stub\$Proxy\./,
  ),
  servedBy(CAMERA_SERVER, /\bBpCamera(?:Service|DeviceUser)?::|\.ICamera(?:Service|DeviceUser)\$Stub\$Proxy\./),
  servedBy(
    MEDIA_SERVER,
    /\bBp(?:Media(?:Player(?:Service)?|Recorder|MetadataRetriever|CodecList)|ResourceManagerService)::/,
  ),
  servedBy(inProcess("the media extractor", /media\.?extractor/), /\bBpMedia(?:Extractor(?:Service)?|Source)::/),
  servedBy(
    inProcess("hwservicemanager", /(?:^|\/)hwservicemanager\b/),
    /\bBpHwServiceManager::|^android\.hidl\.manager\.[\w.]+\$Proxy\./,
  ),
  servedBy(
    inProcess("the service manager", /(?:^|\/)servicemanager\b/),
    /\bBpServiceManager::|^android\.os\.(?:IServiceManager\$Stub\$|ServiceManager)Proxy\./,
  ),
];

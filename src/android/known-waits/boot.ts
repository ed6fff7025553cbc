// The services and HALs that a process looks up before it can go on, most of them while system_server starts.

import { type HalPackage, halEnd } from "../binder-peers/hals.js";
import { checkHal } from "./advice.js";
import type { KnownWait } from "./known-wait.js";
import { APEXD, ARTD, AUDIO_SERVER, HW_SERVICE_MANAGER, INSTALLD, NETD, SURFACE_FLINGER } from "./other-ends.js";
import { AWAITS_HAL, AWAITS_SERVICE, PARKED } from "./shapes.js";

/** For a JNI method that looks a HAL up. */
function hal(path: HalPackage, lookUp: RegExp, checked: string): KnownWait {
  const otherEnd = halEnd(path);
  return {
    ...AWAITS_HAL,
    checked,
    frames: lookUp,
    doing: `waiting for ${otherEnd.called} to come up`,
    meaning: "Looking a HAL up blocks for as long as the device declares it and it has not registered.",
    otherEnd,
    advice: () => checkHal(otherEnd.called),
  };
}

/** For a look-up that the top of the stack shows already: the row only says which HAL it is. */
function halOf(path: HalPackage, client: RegExp, checked: string): KnownWait {
  return { ...hal(path, client, checked), during: ["service-wait"], isTop: undefined, nativeTop: undefined };
}

/** HIDL gives every interface a getService of its own, in Java and in C++. */
function hidlLookUp(path: HalPackage): KnownWait {
  const scope = ["android", "hardware", ...path.split("."), String.raw`V\d+_\d+`].join("[.:]+");
  const frames = new RegExp(String.raw`${scope}[.:]+I\w+[.:]+getService$`);
  return halOf(path, frames, "ServiceManagement.cpp, Android 14");
}

const services = (): KnownWait[] => [
  {
    ...AWAITS_SERVICE,
    checked: "SensorManager.cpp and SensorDevice.cpp, Android 14",
    frames:
      /^android\.hardware\.SystemSensorManager\.nativeCreate$|^android::SensorManager::(?:assertStateLocked|waitForSensorService)$/,
    below: /^com\.android\.server\./,
    doing: "waiting for the sensor service to register",
    meaning: "The sensor service registers only once it has connected to the sensors HAL and read its list of sensors.",
    otherEnd: halEnd("sensors"),
    advice: () => checkHal("the sensors HAL"),
  },
  {
    ...AWAITS_SERVICE,
    checked: "AudioSystem.cpp and main_audioserver.cpp, Android 14",
    frames:
      /^android\.media\.audiopolicy\.Audio(?:ProductStrategy|VolumeGroup)\.native_list_audio_\w+$|^android::AudioSystem::get_audio_(?:flinger|policy_service)$/,
    doing: "waiting for AudioFlinger and the audio policy service to register",
    meaning: "They register only once they have opened the audio HAL and loaded the audio policy.",
    otherEnd: AUDIO_SERVER,
    advice: () => [
      "Read the log of audioserver (mediaserver before Android 7) and of the audio HAL for a crash, or a start that never ends.",
      "On a new build, check that the audio HAL is both declared and started, and that audio_policy_configuration.xml loads.",
    ],
  },
  {
    ...AWAITS_SERVICE,
    checked: "AudioService.java and AudioSystem.cpp, Android 14",
    frames: /^android\.media\.AudioSystem\.\w+$/,
    below: /^com\.android\.server\.audio\.AudioService\.<init>$/,
    doing: "waiting for AudioFlinger and the audio policy service while the audio service starts",
    meaning: "The first call to them blocks until they have opened the audio HAL and registered.",
    otherEnd: AUDIO_SERVER,
    advice: () => checkHal("the audio HAL"),
  },
  {
    ...AWAITS_SERVICE,
    checked: "SurfaceComposerClient.cpp and main_surfaceflinger.cpp, Android 14",
    frames: /^android::ComposerService(?:AIDL)?::connectLocked$/,
    doing: "waiting for surfaceflinger to register",
    meaning: "surfaceflinger registers only once it has started the composer HAL and the GPU driver.",
    otherEnd: SURFACE_FLINGER,
    advice: () => [
      "Read surfaceflinger's log for a crash, or for a wait for the composer or allocator HAL.",
      "On a new build, check that the graphics HALs start and that the EGL driver loads.",
    ],
  },
  {
    ...AWAITS_SERVICE,
    checked: "com_android_server_SystemServer.cpp, Android 11; SensorDevice.cpp, Android 14",
    frames:
      /^com\.android\.server\.(?:SystemServer\.startSensorService|sensors\.SensorService\.startSensorServiceNative)$|^android::SensorDevice::connect\w+$/,
    doing: "starting the sensor service, which waits for the sensors HAL",
    otherEnd: halEnd("sensors"),
    advice: () => checkHal("the sensors HAL"),
  },
  {
    ...PARKED,
    checked: "Installer.java, Android 14; InstallerConnection.java, Android 6",
    frames: /^com\.android\.server\.pm\.Installer\.checkBeforeRemote$|\.InstallerConnection\.waitForConnection$/,
    is: "service-wait",
    doing: "waiting for installd to come up",
    otherEnd: INSTALLD,
    advice: () => ["Read the log for why installd does not start, or keeps crashing."],
  },
  {
    checked: "NetdService.java, Android 10; NetworkManagementService.java, Android 8",
    during: ["blocking-wait", "service-wait"],
    frames: /\.(?:NetdService\.get(?:Instance)?|NetworkManagementService\.create)$/,
    is: "service-wait",
    doing: "waiting for netd to come up",
    otherEnd: NETD,
    advice: () => [
      "Read the log for why netd does not start, or keeps crashing. On a new build, look first at bpfloader's lines: netd waits for its programs.",
    ],
  },
  {
    checked: "ApexManager.java, Android 14",
    during: ["service-wait"],
    frames: /\.ApexManager\$ApexManagerImpl\.waitForApexService$/,
    doing: "waiting for apexd to register",
    otherEnd: APEXD,
    advice: () => ["Read the log of init and apexd for why it does not start."],
  },
  {
    checked: "ART Service's Utils.java, Android 14",
    during: ["service-wait"],
    frames: /^com\.android\.server\.art\.\w+\.getArtd$/,
    doing: "waiting for artd to register",
    otherEnd: ARTD,
    advice: () => ["Read the log of init and artd for why it does not start."],
  },
  {
    checked: "libbpf_android's waitForProgsLoaded, Android 12",
    during: ["blocking-wait", "service-wait", "native-wait"],
    frames: /^android::bpf::waitForProgsLoaded$/,
    doing: "waiting for the BPF programs to be loaded",
    meaning: "The wait ends only when bpfloader sets bpf.progs_loaded.",
    advice: () => ["Read bpfloader's log, and check that the kernel has the BPF options that this release needs."],
  },
  {
    checked: "ServiceManagement.cpp, Android 14",
    during: ["service-wait"],
    frames: /^android::hardware::waitForHwServiceManager$/,
    doing: "waiting for hwservicemanager to be ready",
    meaning: "No HIDL HAL can be looked up until it sets hwservicemanager.ready.",
    otherEnd: HW_SERVICE_MANAGER,
    advice: () => ["Check that hwservicemanager is in the build, and read the log for its crash or an SELinux denial."],
  },
];

const lookedUpByJni = (): KnownWait[] => [
  hal(
    "gnss",
    /\.(?:GnssLocationProvider\.class_init_native|GnssNative\.native_class_init_once)$|_set_gps_service_handle$/,
    "com_android_server_location_GnssLocationProvider.cpp, Android 11",
  ),
  hal(
    "power",
    /\.PowerManagerService\.nativeInit$|PowerHalLoader::load\w+$/,
    "com_android_server_power_PowerManagerService.cpp, Android 11; PowerHalLoader.cpp, Android 14",
  ),
  hal(
    "vibrator",
    /\.VibratorService\.vibratorInit$|^android::vibrator::connectHal$/,
    "com_android_server_VibratorService.cpp, Android 11; VibratorHalController.cpp, Android 14",
  ),
  hal(
    "thermal",
    /\.HardwarePropertiesManagerService\.nativeInit$/,
    "com_android_server_HardwarePropertiesManagerService.cpp, Android 11",
  ),
  hal(
    "ir",
    /\.ConsumerIrService\.(?:halOpen|getHidlHalService)$/,
    "com_android_server_ConsumerIrService.cpp, Android 11",
  ),
  hal("vr", /\.VrManagerService\.initializeNative$/, "com_android_server_vr_VrManagerService.cpp, Android 11"),
  hal("tv.input", /\.TvInputHal\.nativeOpen$/, "com_android_server_tv_TvInputHal.cpp, Android 11"),
];

const lookedUpByClient = (): KnownWait[] => [
  halOf("light", /\.LightsService(?:\$VintfHalCache\.get|\.setLight_native)$/, "LightsService.java, Android 14"),
  halOf("health", /\.HealthServiceWrapperAidl\b/, "HealthServiceWrapperAidl.java, Android 14"),
  halOf("thermal", /\$ThermalHal\w+Wrapper\.connectToHal$/, "ThermalManagerService.java, Android 14"),
  halOf("power.stats", /\.PowerStatsHALWrapper\$VintfHalCache\.get$/, "PowerStatsHALWrapper.java, Android 14"),
  halOf("usb", /\.UsbPortAidl\./, "UsbPortAidl.java, Android 14"),
  halOf("usb.gadget", /\.UsbGadgetAidl\./, "UsbGadgetAidl.java, Android 14"),
  halOf("biometrics.face", /\.FaceProvider\.getHalInstance$/, "FaceProvider.java, Android 14"),
  halOf("biometrics.fingerprint", /\.FingerprintProvider\.getHalInstance$/, "FingerprintProvider.java, Android 14"),
  halOf("contexthub", /\.IContextHubWrapper\.maybeConnectTo/, "IContextHubWrapper.java, Android 14"),
  halOf("soundtrigger3", /\.soundtrigger_middleware\.DefaultHalFactory\.create$/, "DefaultHalFactory.java, Android 14"),
  halOf("weaver", /\.SyntheticPasswordManager\.getWeaver\w*$/, "SyntheticPasswordManager.java, Android 16"),
  halOf("oemlock", /\.oemlock\.VendorLockAidl\./, "VendorLockAidl.java, Android 14"),
  halOf("radio", /\.telephony\.RIL\.getRadio(?:Service)?Proxy$/, "RIL.java, Android 14"),
  halOf("graphics.composer3", /::AidlComposer::AidlComposer$/, "AidlComposerHal.cpp, Android 14"),
  halOf("graphics.allocator", /::Gralloc\dAllocator::Gralloc\dAllocator$/, "Gralloc4.cpp, Android 14"),
  ...(
    [
      "audio",
      "automotive.vehicle",
      "biometrics.fingerprint",
      "camera.provider",
      "graphics.composer",
      "health",
      "keymaster",
      "light",
      "tv.cec",
      "usb",
      "wifi",
    ] as const
  ).map(hidlLookUp),
];

export const boot = (): KnownWait[] => [...services(), ...lookedUpByJni(), ...lookedUpByClient()];

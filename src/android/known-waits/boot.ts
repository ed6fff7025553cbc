// The services and HALs that a process looks up before it can go on, most of them while system_server starts.

import { checkHal } from "./advice.js";
import type { KnownWait } from "./known-wait.js";
import { APEXD, ARTD, AUDIO_SERVER, INSTALLD, inProcess, KEYSTORE, NETD, SURFACE_FLINGER } from "./other-ends.js";
import { AWAITS_HAL, AWAITS_SERVICE, PARKED } from "./shapes.js";

const IN_SERVER = /^com\.android\.server\./;

function hal(name: string, lookUp: RegExp, processName: RegExp): KnownWait {
  const called = `the ${name} HAL`;
  return {
    ...AWAITS_HAL,
    frames: lookUp,
    doing: `waiting for ${called} to come up`,
    meaning: "Looking a HAL up blocks for as long as the device declares it and it has not registered.",
    otherEnd: inProcess(called, processName),
    advice: () => checkHal(called),
  };
}

/** For a look-up that the top of the stack shows already: the row only says which HAL it is. */
function halOf(name: string, client: RegExp, processName: RegExp): KnownWait {
  return { ...hal(name, client, processName), during: ["service-wait"], isTop: undefined, nativeTop: undefined };
}

const services = (): KnownWait[] => [
  {
    ...AWAITS_SERVICE,
    frames:
      /^android\.hardware\.SystemSensorManager\.nativeCreate$|^android::SensorManager::(?:assertStateLocked|waitForSensorService)$/,
    below: IN_SERVER,
    doing: "waiting for the sensor service to register",
    meaning: "The sensor service registers only once it has connected to the sensors HAL and read its list of sensors.",
    otherEnd: inProcess("the sensors HAL", /hardware\.sensors/),
    advice: () => checkHal("the sensors HAL"),
  },
  {
    ...AWAITS_SERVICE,
    frames:
      /^android\.media\.audiopolicy\.Audio(?:ProductStrategy|VolumeGroup)\.native_list_audio_\w+$|^android::AudioSystem::get_audio_(?:flinger|policy_service)$/,
    doing: "waiting for audioserver to publish its services",
    meaning: "audioserver publishes them only once it has opened the audio HAL and loaded the audio policy.",
    otherEnd: AUDIO_SERVER,
    advice: () => [
      "Read the log of audioserver and of the audio HAL for a crash, or a start that never ends.",
      "On a new build, check that the audio HAL is both declared and started, and that audio_policy_configuration.xml loads.",
    ],
  },
  {
    ...AWAITS_SERVICE,
    frames: /^android\.media\.AudioSystem\.\w+$/,
    below: /^com\.android\.server\.audio\.AudioService\.<init>$/,
    doing: "waiting for audioserver while the audio service starts",
    meaning: "The first call to audioserver blocks until it has opened the audio HAL and published its services.",
    otherEnd: AUDIO_SERVER,
    advice: () => checkHal("the audio HAL"),
  },
  {
    ...AWAITS_SERVICE,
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
    frames:
      /^com\.android\.server\.(?:SystemServer\.startSensorService|sensors\.SensorService\.startSensorServiceNative)$|^android::SensorDevice::connect\w+$/,
    doing: "starting the sensor service, which waits for the sensors HAL",
    otherEnd: inProcess("the sensors HAL", /hardware\.sensors/),
    advice: () => checkHal("the sensors HAL"),
  },
  {
    ...PARKED,
    frames:
      /^com\.android\.server\.pm\.Installer\.(?:checkBeforeRemote|connect)$|\.InstallerConnection\.waitForConnection$/,
    is: "service-wait",
    doing: "waiting for installd to come up",
    otherEnd: INSTALLD,
    advice: () => ["Read the log for why installd does not start, or keeps crashing."],
  },
  {
    during: ["blocking-wait", "service-wait"],
    frames: /\.NetdService\.get(?:Instance)?$/,
    is: "service-wait",
    doing: "waiting for netd to register",
    meaning: "The look-up is tried again until netd is there.",
    otherEnd: NETD,
    advice: () => [
      "Read the log for why netd does not start. On a new build the usual reason is that the kernel cannot load its BPF programs or lacks netfilter options.",
    ],
  },
  {
    ...PARKED,
    frames: /\.NetworkManagementService\.create$/,
    is: "service-wait",
    doing: "waiting to be connected to netd",
    otherEnd: NETD,
    advice: () => ["Read the log for why netd does not start, or keeps crashing."],
  },
  {
    during: ["service-wait"],
    frames: /\.ApexManager\$ApexManagerImpl\.waitForApexService$/,
    doing: "waiting for apexd to register",
    meaning: "apexd is started on demand.",
    otherEnd: APEXD,
    advice: () => ["Read the log of init and apexd for why it does not start."],
  },
  {
    during: ["service-wait"],
    frames: /^com\.android\.server\.art\.(?:ArtdRefCache|GlobalInjector|Utils)\.getArtd$/,
    doing: "waiting for artd to register",
    meaning: "artd is started on demand.",
    otherEnd: ARTD,
    advice: () => ["Read the log of init and artd for why it does not start."],
  },
  {
    during: ["service-wait"],
    frames: /^android\.security\.(?:KeyStore2|AndroidKeyStoreMaintenance|(?:KeyStore)?Authorization)\.getService$/,
    doing: "waiting for keystore to register",
    meaning: "keystore registers only once it has connected to the KeyMint or Keymaster HAL.",
    otherEnd: KEYSTORE,
    advice: () => checkHal("the KeyMint or Keymaster HAL"),
  },
  {
    during: ["blocking-wait", "service-wait", "native-wait"],
    frames: /^android::bpf::waitForProgsLoaded$/,
    doing: "waiting for the BPF programs to be loaded",
    meaning: "The wait ends when bpfloader sets bpf.progs_loaded.",
    advice: () => ["Read bpfloader's log, and check that the kernel has the BPF options that this release needs."],
  },
  {
    during: ["service-wait"],
    frames: /^android::hardware::waitForHwServiceManager$/,
    doing: "waiting for hwservicemanager to be ready",
    meaning: "No HIDL HAL can be looked up until it sets hwservicemanager.ready.",
    otherEnd: inProcess("hwservicemanager", /(?:^|\/)hwservicemanager\b/),
    advice: () => ["Check that hwservicemanager is in the build, and read the log for its crash or an SELinux denial."],
  },
];

const hals = (): KnownWait[] => [
  hal(
    "GNSS",
    /^com\.android\.server\.location\..*\.(?:class_init_native|native_class_init_once)$|GnssHal::GnssHal$|_set_gps_service_handle$/,
    /gnss|gps/,
  ),
  hal("power", /\.PowerManagerService\.nativeInit$|PowerHalLoader::load\w+$/, /hardware\.power(?!\.stats)/),
  hal("power stats", /\.PowerStatsHALWrapper\$\w+\.nativeInit$/, /hardware\.power\.stats/),
  hal(
    "vibrator",
    /\.VibratorService\.vibratorInit$|\.(?:VibratorController|VibratorManagerService)(?:\$\w+)?\.nativeInit$|^android::vibrator::connect\w*Hal$/,
    /vibrator/,
  ),
  hal("thermal", /\.HardwarePropertiesManagerService\.nativeInit$/, /thermal/),
  hal("consumer IR", /\.ConsumerIrService\.(?:halOpen|getHidlHalService)$/, /hardware\.ir\b/),
  hal("VR", /\.VrManagerService\.initializeNative$/, /hardware\.vr\b/),
  hal("TV input", /\.TvInputHal\.nativeOpen$/, /tv\.input/),
  halOf(
    "lights",
    /\.LightsService(?:\$VintfHalCache\.get|\.setLight_native)$|[.:]hardware[.:]+light[.:]|LightHal::associate$/,
    /hardware\.light/,
  ),
  halOf("health", /\.HealthServiceWrapper|\$HealthServiceWrapper|[.:]hardware[.:]+health[.:]/, /hardware\.health/),
  halOf("thermal", /\$ThermalHal\w+Wrapper\.|[.:]hardware[.:]+thermal[.:]/, /thermal/),
  halOf("power stats", /\.PowerStatsHALWrapper\$VintfHalCache\.get$/, /hardware\.power\.stats/),
  halOf("USB", /\.Usb(?:Port|Gadget)[AH]idl\.|[.:]hardware[.:]+usb[.:]/, /hardware\.usb/),
  halOf(
    "Wi-Fi",
    /\.(?:Wifi|SupplicantStaIface|Hostapd)Hal\w*\.|[.:]hardware[.:]+wifi[.:]/,
    /hardware\.wifi|wpa_supplicant|hostapd/,
  ),
  halOf("biometrics", /\.(?:Fingerprint|Face)Provider\.getHalInstance$|[.:]hardware[.:]+biometrics[.:]/, /biometrics/),
  halOf("context hub", /\.IContextHubWrapper\.maybeConnectTo|\.hardware\.contexthub\./, /contexthub/),
  halOf(
    "sound trigger",
    /\.soundtrigger_middleware\.DefaultHalFactory\.|\.hardware\.soundtrigger\./,
    /soundtrigger|hardware\.audio/,
  ),
  halOf("Weaver", /\.SyntheticPasswordManager\.getWeaver\w*$|\.hardware\.weaver\./, /weaver/),
  halOf("OEM lock", /\.oemlock\.VendorLock\w*\./, /oemlock/),
  halOf("radio", /\.telephony\.RIL\.get\w+Proxy$|\.hardware\.radio\./, /rild|hardware\.radio/),
  halOf("vehicle", /\.automotive\.vehicle\.|^com\.android\.car\.\w*VehicleStub\b/, /automotive\.vehicle/),
  halOf("HDMI-CEC", /\.HdmiCecController\$NativeWrapper|\.hardware\.tv\.(?:cec|hdmi)\./, /tv\.(?:cec|hdmi)/),
  halOf("composer", /::Hwc2::(?:impl::)?\w*Composer::\w*Composer$|::graphics::composer\d?::/, /composer/),
  halOf("graphics allocator", /Gralloc\dAllocator::Gralloc\dAllocator$|::graphics::allocator::/, /allocator/),
  halOf("audio", /DevicesFactoryHal\w+::|::hardware::audio::/, /hardware\.audio/),
  halOf("camera provider", /CameraProviderManager::/, /camera\.provider/),
  halOf("KeyMint or Keymaster", /::(?:keymaster|keymint)::/, /keymaster|keymint/),
];

export const boot = (): KnownWait[] => [...services(), ...hals()];

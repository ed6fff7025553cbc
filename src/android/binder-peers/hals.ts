// The HALs, by their package below android.hardware. They are the interfaces of hardware/interfaces in Android 11 and
// 15, less the callbacks, for the HALs that the framework calls most. Process names are those of the .rc files,
// loosened to fit vendors' own.

import { lazy } from "../../base/collections.js";
import type { OtherProcess } from "../known-waits/known-wait.js";
import { inProcess } from "../known-waits/other-ends.js";

/** Its name, the interfaces that the HAL serves, and its command line. Vendors keep only a part of the stock one. */
type HalSpec = [name: string, interfaces: string, processName: RegExp];

const AUDIO = /hardware\.audio|audiohal/;
const CAMERA = /camera\.provider|camerahalserver/;
const COMPOSER: HalSpec = ["composer", "Composer ComposerClient", /composer|\bhwc/];
const SOUND_TRIGGER: HalSpec = ["sound trigger", "SoundTriggerHw", /soundtrigger|hardware\.audio/];
const CEC: HalSpec = ["HDMI-CEC", "HdmiCec", /tv\.(?:hdmi\.)?cec/];
const OFFLOAD = /tetheroffload|ipacm/;
const RADIO = /rild|hardware\.radio/;

const SPECS = {
  audio: ["audio", "Device DevicesFactory PrimaryDevice Stream StreamIn StreamOut", AUDIO],
  "audio.core": [
    "audio",
    "Bluetooth BluetoothA2dp BluetoothLe Config Module StreamCommon StreamIn StreamOut Telephony",
    AUDIO,
  ],
  "audio.effect": ["audio effect", "Effect EffectsFactory Factory", AUDIO],
  authsecret: ["AuthSecret", "AuthSecret", /authsecret/],
  "automotive.audiocontrol": ["audio control", "AudioControl", /audiocontrol/],
  "automotive.vehicle": ["vehicle", "Vehicle", /automotive\.vehicle/],
  "biometrics.face": ["face", "BiometricsFace Face Session", /biometrics\.face/],
  "biometrics.fingerprint": ["fingerprint", "BiometricsFingerprint Fingerprint Session", /fingerprint/],
  bluetooth: ["Bluetooth", "BluetoothHci", /hardware\.bluetooth/],
  "bluetooth.audio": [
    "Bluetooth audio",
    "BluetoothAudioProvider BluetoothAudioProviderFactory BluetoothAudioProvidersFactory",
    /hardware\.(?:bluetooth\.)?audio/,
  ],
  boot: ["boot control", "BootControl", /hardware\.boot/],
  broadcastradio: ["broadcast radio", "BroadcastRadio BroadcastRadioFactory Tuner TunerSession", /broadcastradio/],
  "camera.device": ["camera", "CameraDevice CameraDeviceSession", CAMERA],
  "camera.provider": ["camera", "CameraProvider", CAMERA],
  contexthub: ["context hub", "ContextHub Contexthub", /contexthub/],
  drm: ["DRM", "CryptoFactory CryptoPlugin DrmFactory DrmPlugin", /hardware\.drm/],
  gatekeeper: ["Gatekeeper", "Gatekeeper", /hardware\.gatekeeper/],
  gnss: [
    "GNSS",
    `AGnss AGnssRil Gnss GnssAntennaInfo GnssBatching GnssConfiguration GnssDebug GnssGeofence GnssGeofencing
    GnssMeasurement GnssMeasurementInterface GnssNavigationMessage GnssNavigationMessageInterface GnssNi GnssPsds GnssXtra`,
    /gnss|gps/,
  ],
  "graphics.allocator": ["graphics allocator", "Allocator", /allocator/],
  "graphics.composer": COMPOSER,
  "graphics.composer3": COMPOSER,
  health: ["health", "Health", /hardware\.health(?!\.storage)/],
  "health.storage": ["storage health", "Storage", /health\.storage/],
  ir: ["consumer IR", "ConsumerIr", /hardware\.ir\b/],
  keymaster: ["Keymaster", "KeymasterDevice", /keymaster/],
  light: ["lights", "Light Lights", /hardware\.light/],
  "media.c2": [
    "codec",
    "Component ComponentInterface ComponentStore Configurable",
    /media\.(?:c2|swcodec)|mediaswcodec/,
  ],
  "media.omx": ["codec", "Omx OmxNode OmxStore", /media\.(?:omx|codec)/],
  memtrack: ["memtrack", "Memtrack", /memtrack/],
  neuralnetworks: ["neural networks", "Burst Device Execution PreparedModel", /neuralnetworks/],
  nfc: ["NFC", "Nfc", /hardware\.nfc/],
  oemlock: ["OEM lock", "OemLock", /oemlock/],
  power: ["power", "Power PowerHintSession", /hardware\.power(?!\.stats)/],
  "power.stats": ["power stats", "PowerStats", /power\.stats/],
  radio: ["radio", "Radio Sap", RADIO],
  "radio.config": ["radio", "RadioConfig", RADIO],
  "radio.data": ["radio", "RadioData", RADIO],
  "radio.messaging": ["radio", "RadioMessaging", RADIO],
  "radio.modem": ["radio", "RadioModem", RADIO],
  "radio.network": ["radio", "RadioNetwork", RADIO],
  "radio.sim": ["radio", "RadioSim", RADIO],
  "radio.voice": ["radio", "RadioVoice", RADIO],
  secure_element: ["secure element", "SecureElement", /secure_element/],
  "security.keymint": ["KeyMint", "KeyMintDevice KeyMintOperation RemotelyProvisionedComponent", /keymint/],
  sensors: ["sensors", "Sensors", /hardware\.sensors/],
  soundtrigger: SOUND_TRIGGER,
  soundtrigger3: SOUND_TRIGGER,
  tetheroffload: ["tethering offload", "Offload", OFFLOAD],
  "tetheroffload.config": ["tethering offload", "OffloadConfig", OFFLOAD],
  "tetheroffload.control": ["tethering offload", "OffloadControl", OFFLOAD],
  thermal: ["thermal", "Thermal", /thermal/],
  "tv.cec": CEC,
  "tv.hdmi.cec": CEC,
  "tv.hdmi.connection": ["HDMI connection", "HdmiConnection", /hdmi\.connection/],
  "tv.input": ["TV input", "TvInput", /tv\.input/],
  "tv.tuner": ["tuner", "Demux Descrambler Dvr Filter Frontend Lnb TimeFilter Tuner", /tv\.tuner/],
  usb: ["USB", "Usb", /hardware\.usb/],
  "usb.gadget": ["USB gadget", "UsbGadget", /hardware\.usb/],
  uwb: ["UWB", "Uwb UwbChip", /hardware\.uwb/],
  vibrator: ["vibrator", "Vibrator VibratorManager", /vibrator/],
  vr: ["VR", "Vr", /hardware\.vr\b/],
  weaver: ["Weaver", "Weaver", /weaver/],
  wifi: [
    "Wi-Fi",
    "Wifi WifiApIface WifiChip WifiIface WifiNanIface WifiP2pIface WifiRttController WifiStaIface",
    /hardware\.wifi/,
  ],
  "wifi.hostapd": ["hostapd", "Hostapd", /hostapd/],
  "wifi.supplicant": [
    "Wi-Fi supplicant",
    "Supplicant SupplicantIface SupplicantNetwork SupplicantP2pIface SupplicantP2pNetwork SupplicantStaIface SupplicantStaNetwork",
    /wpa_supplicant/,
  ],
} satisfies Record<string, HalSpec>;

export type HalPackage = keyof typeof SPECS;

export interface Hal {
  end: OtherProcess;
  interfaces: string;
}

export const halsByPackage = lazy(
  () =>
    Object.fromEntries(
      Object.entries(SPECS).map(([path, [name, interfaces, processName]]): [string, Hal] => [
        path,
        // Before Android 8 a HAL was a library in its client's process.
        { end: { ...inProcess(`the ${name} HAL`, processName), formerly: { before: 8 } }, interfaces },
      ]),
    ) as Record<HalPackage, Hal>,
);

export function halEnd(path: HalPackage): OtherProcess {
  return halsByPackage()[path].end;
}

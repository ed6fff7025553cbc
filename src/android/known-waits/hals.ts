// Calls to HALs: through system_server's JNI, and through HIDL and AIDL proxies.

import type { KnownWait, OtherEnd } from "./known-wait.js";
import { inProcess } from "./other-ends.js";
import { CALLS, CALLS_THROUGH_JNI, servedBy } from "./shapes.js";

const hal = (name: string, processName: RegExp): OtherEnd => inProcess(`the ${name} HAL`, processName);

/** `path` is what follows `android.hardware.`, with a dot for either language's separator. */
function proxyOf(name: string, path: string, processName = new RegExp(path)): KnownWait {
  const inPackage = String.raw`android[.:]+hardware[.:]+(?:${path.replaceAll(".", "[.:]+")})[.:]+(?:\w+[.:]+){0,3}`;
  // A HAL calls its clients back through interfaces of the same package, and a few framework services share one.
  const notOthers = String.raw`(?!\w*(?:Callbacks?|Listener|Response|Indication|Manager|Service)\b)`;
  return servedBy(
    hal(name, processName),
    new RegExp(String.raw`${inPackage}${notOthers}(?:I\w+\$(?:Stub\$)?Proxy\.|Bp\w+::)`),
  );
}

function throughJni(name: string, processName: RegExp, frames: RegExp): KnownWait {
  const otherEnd = hal(name, processName);
  return {
    ...CALLS_THROUGH_JNI,
    frames,
    yields: true,
    doing: `in a native method that calls ${otherEnd.called}`,
    otherEnd,
  };
}

/** These methods are older than Android 8. Until then a HAL was a library, so the call may not be a binder call. */
function throughOldJni(name: string, processName: RegExp, frames: RegExp): KnownWait {
  return { ...throughJni(name, processName, frames), is: undefined };
}

export const hals = (): KnownWait[] => [
  {
    ...CALLS,
    frames: /\bBp(?:Hw)?Sensors::/,
    below: /^android::SensorService::onFirstRef$/,
    doing: "waiting for the sensors HAL to answer while the sensor service starts",
    meaning: "The HAL has registered, but the sensor service cannot start until it answers.",
    otherEnd: hal("sensors", /hardware.sensors/),
  },
  {
    ...CALLS,
    frames: /\bBpHwSensors::(?:_hidl_)?poll$/,
    below: /SensorService::threadLoop$/,
    doing: "waiting for the sensors HAL to report an event",
    meaning: "This thread of the sensor service waits here whenever no sensor has anything to report.",
    otherEnd: hal("sensors", /hardware.sensors/),
    isSlowByNature: true,
  },
  throughJni(
    "power",
    /hardware.power(?!.stats)/,
    /\.PowerManagerService\.nativeSetPower(?:Mode|Boost)$|\.HintManagerService\$NativeWrapper\.native/,
  ),
  throughOldJni(
    "power",
    /hardware.power(?!.stats)/,
    /\.PowerManagerService\.native(?:SetInteractive|SendPowerHint|SetFeature)$/,
  ),
  {
    during: ["native-wait"],
    frames: /\.PowerManagerService\.native(?:SetAutoSuspend|(?:Acquire|Release)SuspendBlocker)$/,
    isTop: true,
    doing: "changing whether the device may suspend",
    meaning: "The change can be held up by a suspend or a resume that is under way.",
    advice: () => [
      "Read the kernel log for a driver that is slow to suspend or resume, and take the stacks of the suspend service.",
    ],
  },
  throughJni(
    "power stats",
    /hardware.power/,
    /\.PowerStatsHALWrapper\$\w+\.native|\.BatteryStatsService\.get(?:LowPower|RailEnergyPower|\w+LowPower)Stats$/,
  ),
  throughJni("GNSS", /gnss|gps/, /\.gnss\.(?:hal\.)?Gnss\w+\.native_/),
  throughOldJni("GNSS", /gnss|gps/, /\.location\.G(?:nss|ps)\w+\.native_(?!wait_for_event)/),
  throughOldJni("lights", /hardware.light/, /\.LightsService\.setLight_native$/),
  throughJni("vibrator", /vibrator/, /\.VibratorController\$NativeWrapper\.|\.VibratorManagerService\.native/),
  throughOldJni("vibrator", /vibrator/, /\.VibratorService\.vibrator(?:On|Off|PerformEffect|SetAmplitude)$/),
  throughOldJni("thermal", /thermal/, /\.HardwarePropertiesManagerService\.nativeGet/),
  throughOldJni("HDMI-CEC", /cec/, /\.HdmiCecController\.native(?!Init)/),
  throughOldJni("TV input", /tv.input/, /\.TvInputHal\.native/),
  throughOldJni("consumer IR", /hardware.ir\b/, /\.ConsumerIrService\.halTransmit$/),
  proxyOf("audio", "audio", /hardware.audio|audiohal/),
  proxyOf("camera", "camera.(?:provider|device)", /camera.provider|camerahalserver/),
  proxyOf("composer", "graphics.composer3?", /composer|\bhwc/),
  proxyOf("graphics allocator", "graphics.allocator", /allocator/),
  proxyOf("codec", "media.(?:c2|omx)", /media.(?:c2|omx|(?:sw)?codec)/),
  proxyOf("DRM", "drm", /hardware.drm/),
  proxyOf("sensors", "sensors"),
  proxyOf("GNSS", "gnss", /gnss|gps/),
  proxyOf("thermal", "thermal"),
  proxyOf("lights", "light", /hardware.light/),
  proxyOf("power stats", "power.stats"),
  proxyOf("power", "power", /hardware.power(?!.stats)/),
  proxyOf("storage health", "health.storage"),
  proxyOf("health", "health", /hardware.health(?!.storage)/),
  proxyOf("vibrator", "vibrator"),
  proxyOf("memtrack", "memtrack"),
  proxyOf("USB", "usb", /hardware.usb/),
  proxyOf("Wi-Fi supplicant", "wifi.supplicant", /wpa_supplicant/),
  proxyOf("hostapd", "wifi.hostapd", /hostapd/),
  proxyOf("Wi-Fi", "wifi", /hardware.wifi/),
  proxyOf("Bluetooth audio", "bluetooth.audio", /hardware.(?:bluetooth.)?audio/),
  proxyOf("Bluetooth", "bluetooth", /hardware.bluetooth/),
  proxyOf("NFC", "nfc", /hardware.nfc/),
  proxyOf("fingerprint", "biometrics.fingerprint", /fingerprint/),
  proxyOf("face", "biometrics.face", /biometrics.face/),
  proxyOf("KeyMint or Keymaster", "keymaster|security.keymint", /keymaster|keymint/),
  proxyOf("Gatekeeper", "gatekeeper", /hardware.gatekeeper/),
  proxyOf("Weaver", "weaver"),
  proxyOf("context hub", "contexthub"),
  proxyOf("sound trigger", "soundtrigger3?", /soundtrigger|hardware.audio/),
  proxyOf("tethering offload", "tetheroffload", /tetheroffload|ipacm/),
  proxyOf("HDMI-CEC", "tv.(?:cec|hdmi)"),
  proxyOf("neural networks", "neuralnetworks"),
  proxyOf("vehicle", "automotive.vehicle"),
  proxyOf("boot control", "boot", /hardware.boot/),
  servedBy(
    hal("radio", /rild|hardware.radio/),
    /^android\.hardware\.radio\.(?:\w+\.){1,2}IRadio(?!\w*(?:Response|Indication)\$)\w*\$(?:Stub\$)?Proxy\./,
  ),
];

// Calls to HALs that say more than the interface does, and those that system_server's JNI hides.

import { searchStep } from "../../report/step.js";
import { type HalPackage, halEnd } from "../binder-peers/hals.js";
import type { KnownWait } from "./known-wait.js";
import { CALLS, CALLS_THROUGH_JNI } from "./shapes.js";

/** These methods are older than Android 8. Until then a HAL was a library, so the call may not be a binder call. */
function throughJni(path: HalPackage, frames: RegExp, file: string): KnownWait {
  const otherEnd = halEnd(path);
  return {
    ...CALLS_THROUGH_JNI,
    checked: `com_android_server_${file}.cpp, Android 11`,
    is: undefined,
    frames,
    yields: true,
    doing: `in a native method that calls ${otherEnd.called}`,
    otherEnd,
  };
}

export const hals = (): KnownWait[] => [
  {
    ...CALLS,
    checked: "SensorService.cpp, Android 14",
    frames: /\bBp(?:Hw)?Sensors::/,
    below: /^android::SensorService::onFirstRef$/,
    doing: "waiting for the sensors HAL to answer while the sensor service starts",
    meaning: "The HAL has registered, but the sensor service cannot start until it answers.",
    otherEnd: halEnd("sensors"),
  },
  {
    ...CALLS,
    checked: "SensorDevice.cpp, Android 10",
    frames: /\bBpHwSensors::(?:_hidl_)?poll$/,
    below: /SensorService::threadLoop$/,
    doing: "waiting for the sensors HAL to report an event",
    meaning: "This thread of the sensor service waits here whenever no sensor has anything to report.",
    otherEnd: halEnd("sensors"),
    isSlowByNature: true,
  },
  {
    checked: "SystemSuspend.cpp, Android 10",
    during: ["native-wait"],
    frames: /\.PowerManagerService\.native(?:SetAutoSuspend|(?:Acquire|Release)SuspendBlocker)$/,
    isTop: true,
    doing: "changing whether the device may suspend",
    meaning: "The change can be held up by a suspend or a resume that is under way.",
    advice: () => [searchStep("Read the kernel log for a driver that is slow to suspend or resume.")],
  },
  throughJni(
    "power",
    /\.PowerManagerService\.native(?:SetInteractive|SendPowerHint|SetPowerMode)$/,
    "power_PowerManagerService",
  ),
  {
    ...throughJni("gnss", /\.gnss\.(?:hal\.)?Gnss\w+\.native_/, "location_GnssLocationProvider"),
    // This package is newer than Android 8.
    is: "jni-binder-call",
  },
  throughJni("gnss", /\.location\.G(?:nss|ps)\w+\.native_(?!wait_for_event)/, "location_GnssLocationProvider"),
  throughJni("light", /\.LightsService\.setLight_native$/, "lights_LightsService"),
  throughJni("vibrator", /\.VibratorService\.vibrator(?:On|Off|PerformEffect|SetAmplitude)$/, "VibratorService"),
  throughJni("thermal", /\.HardwarePropertiesManagerService\.nativeGet/, "HardwarePropertiesManagerService"),
];

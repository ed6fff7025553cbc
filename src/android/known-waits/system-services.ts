// Calls from apps to system_server's services. An app cannot speed the other end up; it can only call less, or elsewhere.

import type { AdviceContext, KnownWait } from "./known-wait.js";
import { SYSTEM_SERVER_END } from "./other-ends.js";
import { CALLS, CALLS_THROUGH_JNI } from "./shapes.js";

const NOT_THE_APPS =
  "A slow answer from system_server is seldom the app's fault. Check whether the reports come from a few device models, or from devices under load.";

function callLess(context: AdviceContext): string {
  return context.caller
    ? `Make the call in ${context.caller} from a background thread that nothing waits for, where its API allows that.`
    : "The stack shows no code of your own: Android or a library makes this call. If it is a library, update it or start it later.";
}

function proxies(interfaces: string, methods = String.raw`\w+`): RegExp {
  return new RegExp(String.raw`^(?:com\.)?android\.(?:\w+\.){1,3}I(?:${interfaces})\$Stub\$Proxy\.(?:${methods})$`);
}

function service(name: string, frames: RegExp, ...tips: string[]): KnownWait {
  return {
    ...CALLS,
    frames,
    yields: true,
    otherEnd: SYSTEM_SERVER_END,
    doing: `waiting for a reply from ${name} in system_server`,
    advice: (context) => [callLess(context), ...tips, NOT_THE_APPS],
  };
}

/** Calls that Android has to make on the thread that they are on. */
function unavoidable(name: string, frames: RegExp, meaning: string): KnownWait {
  return { ...service(name, frames), meaning, advice: () => [NOT_THE_APPS] };
}

export const systemServices = (): KnownWait[] => [
  {
    ...CALLS,
    frames: /^android\.app\.(?:IActivityManager\$Stub\$|ActivityManager)Proxy\.handleApplicationCrash$/,
    doing: "reporting a crash of its own process to system_server (handleApplicationCrash)",
    meaning: "The thread has thrown an uncaught exception, and the call can last until the crash dialog is dismissed.",
    otherEnd: SYSTEM_SERVER_END,
    isSlowByNature: true,
    advice: () => ["Fix the crash: look for FATAL EXCEPTION in the log, or for a crash report of the same time."],
  },
  unavoidable(
    "the window manager",
    proxies("WindowSession"),
    "Android makes this call for a window, on the thread that owns the window.",
  ),
  unavoidable(
    "the activity manager",
    proxies(
      "ActivityManager|ActivityTaskManager|ActivityClientController",
      "attachApplication|finishAttachApplication|publishContentProviders|publishService|unbindFinished|serviceDoneExecuting|finishReceiver|activity(?:Resumed|Paused|Stopped|Destroyed|TopResumedStateLost)",
    ),
    "Android makes this call itself, to report a step in the life of the app or of one of its components.",
  ),
  service(
    "the activity manager",
    proxies(
      "ActivityManager",
      "getRunningAppProcesses|getServices|getProcessMemoryInfo|getMemoryInfo|getMyMemoryState",
    ),
    "For the process's name use Application.getProcessName, and for whether the app is in front use ProcessLifecycleOwner: neither calls system_server.",
  ),
  service(
    "the activity manager",
    /^android\.app\.(?:I(?:Activity(?:Task)?Manager|ActivityClientController|UriGrantsManager)\$Stub\$|ActivityManager)Proxy\./,
  ),
  service(
    "the package manager",
    proxies("PackageManager|PackageInstaller|PermissionManager|LauncherApps|ShortcutService"),
    "Keep results that seldom change, such as the app's own version, and avoid listing all packages.",
  ),
  service(
    "the connectivity service",
    proxies("ConnectivityManager"),
    "Register one NetworkCallback and keep the state that it reports, instead of asking each time.",
  ),
  service("the Wi-Fi service", proxies("WifiManager|WifiScanner|WifiP2pManager")),
  service("the location service", proxies("LocationManager")),
  service("the audio service", proxies("AudioService")),
  service("the power manager", proxies("PowerManager|ThermalService|DeviceIdleController")),
  service("the battery service", proxies("BatteryStats|BatteryPropertiesRegistrar")),
  service(
    "the notification service",
    proxies("NotificationManager"),
    "Update a notification at most about once a second.",
  ),
  service("the job scheduler", proxies("JobScheduler")),
  service("the alarm manager", proxies("AlarmManager")),
  service("the account manager", proxies("AccountManager")),
  service("the content service", proxies("ContentService")),
  service(
    "the storage service",
    proxies("StorageManager|MountService|StorageStatsManager"),
    "Ask for getExternalFilesDir and the like once, and keep the path.",
  ),
  service("the window manager", proxies("WindowManager")),
  service("the display manager", proxies("DisplayManager|ColorDisplayManager|DeviceStateManager")),
  service("the input manager", proxies("InputManager")),
  service("the input method manager", proxies("InputMethodManager")),
  service("the accessibility manager", proxies("AccessibilityManager")),
  service("the clipboard service", proxies("Clipboard")),
  service("the user manager", proxies("UserManager")),
  service("the app-ops service", proxies("AppOpsService")),
  service("the device policy manager", proxies("DevicePolicyManager")),
  service("the telecom service", proxies("TelecomService")),
  service("the telephony registry", proxies("TelephonyRegistry")),
  service("the Bluetooth manager", proxies("BluetoothManager")),
  service("the media session service", proxies("SessionManager|Session|SessionController|MediaRouterService")),
  service("the vibrator service", proxies("VibratorService|VibratorManagerService")),
  service("the biometric service", proxies("AuthService|BiometricService|FingerprintService|FaceService")),
  service("the USB service", proxies("UsbManager")),
  service("the wallpaper service", proxies("WallpaperManager")),
  service("the app widget service", proxies("AppWidgetService")),
  service("the usage statistics service", proxies("UsageStatsManager|NetworkStatsService|NetworkStatsSession")),
  service("the lock settings service", proxies("LockSettings|TrustManager")),
  service(
    "a hardware service",
    proxies(
      "ContextHubService|HdmiControlService|LightsManager|SensorPrivacyManager|ConsumerIrService|RadioService|SerialManager",
    ),
  ),
  {
    ...service("the sensor service", /\bBpSensor(?:Server|EventConnection)::/),
    meaning: "The sensor service passes the request on to the sensors HAL.",
  },
  {
    ...service(
      "the sensor service",
      /^android\.hardware\.SystemSensorManager(?:\$BaseEventQueue)?\.native(?:Create|(?:En|Dis)ableSensor|InitBaseEventQueue|FlushSensor)$/,
    ),
    ...CALLS_THROUGH_JNI,
    // In system_server itself, whose main thread starts elsewhere, these are plain calls.
    below: /^android\.app\.ActivityThread\.main$/,
    doing: "in a native method that calls the sensor service in system_server",
  },
];

// Calls from apps to system_server that cannot be moved, or that have a better way.

import { moveOffAnd } from "./advice.js";
import type { KnownWait } from "./known-wait.js";
import { SYSTEM_SERVER_END } from "./other-ends.js";
import { CALLS, CALLS_THROUGH_JNI, ONLY_PARKS } from "./shapes.js";

const NOT_THE_APPS = (): string[] => [
  "A slow answer from system_server is seldom the app's fault. Check whether the reports come from a few device models, or from devices under load.",
];

function service(name: string, frames: RegExp, checked: string): KnownWait {
  return {
    ...CALLS,
    checked,
    frames,
    yields: true,
    otherEnd: SYSTEM_SERVER_END,
    doing: `waiting for a reply from ${name} in system_server`,
  };
}

export const systemServices = (): KnownWait[] => [
  {
    ...CALLS,
    checked: "RuntimeInit.java and AppErrors.java, Android 14",
    frames: /^android\.app\.(?:IActivityManager\$Stub\$|ActivityManager)Proxy\.handleApplicationCrash$/,
    doing: "reporting a crash of its own process to system_server (handleApplicationCrash)",
    meaning: "The thread has thrown an uncaught exception, and the call can last until the crash dialog is dismissed.",
    otherEnd: SYSTEM_SERVER_END,
    isSlowByNature: true,
    advice: () => ["Fix the crash: look for FATAL EXCEPTION in the log, or for a crash report of the same time."],
  },
  {
    ...service("the window manager", /^android\.view\.IWindowSession\$Stub\$Proxy\./, "ViewRootImpl.java, Android 14"),
    meaning: "Android makes this call for a window, on the thread that owns the window.",
    advice: NOT_THE_APPS,
  },
  {
    ...service(
      "the activity manager",
      /^android\.app\.IActivity(?:Manager|TaskManager|ClientController)\$Stub\$Proxy\.(?:attachApplication|finishAttachApplication|publishContentProviders|publishService|unbindFinished|serviceDoneExecuting|finishReceiver|activity(?:Resumed|Paused|Stopped|Destroyed|TopResumedStateLost))$/,
      "IActivityManager.aidl and IActivityClientController.aidl, Android 16",
    ),
    meaning: "Android makes this call itself, to report a step in the life of the app or of one of its components.",
    advice: NOT_THE_APPS,
  },
  {
    ...service(
      "the activity manager",
      /^android\.app\.IActivityManager\$Stub\$Proxy\.getRunningAppProcesses$/,
      "Application.java, Android 14",
    ),
    advice: moveOffAnd(
      "the call",
      "If it is only for the process's name, use Application.getProcessName, which does not call system_server.",
    ),
  },
  {
    ...service(
      "the connectivity service",
      /^android\.net\.IConnectivityManager\$Stub\$Proxy\.get(?:ActiveNetwork(?:Info)?|Network(?:Info|Capabilities)|AllNetwork\w+)$/,
      "ConnectivityManager.java, Android 10",
    ),
    advice: moveOffAnd(
      "the call",
      "Register one NetworkCallback and keep the state that it reports, instead of asking each time.",
    ),
  },
  {
    ...service(
      "the storage service",
      /^android\.os\.storage\.I(?:StorageManager|MountService)\$Stub\$Proxy\.getVolumeList$/,
      "Environment.java, Android 14",
    ),
    meaning: "Android asks for the list of volumes to work out a path on external storage.",
    advice: moveOffAnd("the call", "Ask for such a path once, and keep it."),
  },
  {
    ...ONLY_PARKS,
    checked: "AutofillManager.java and ContentCaptureManager.java, Android 14",
    frames: /^com\.android\.internal\.util\.SyncResultReceiver\.waitResult$/,
    below: /^android\.view\.(?:autofill|contentcapture)\./,
    doing: "waiting for the autofill or content capture service in system_server",
    meaning: "Each such wait can last 5 s.",
    otherEnd: SYSTEM_SERVER_END,
    advice: NOT_THE_APPS,
  },
  {
    ...CALLS_THROUGH_JNI,
    checked: "SystemSensorManager.java and SensorEventConnection.cpp, Android 14",
    frames:
      /^android\.hardware\.SystemSensorManager(?:\$BaseEventQueue)?\.native(?:Create|(?:En|Dis)ableSensor|InitBaseEventQueue|FlushSensor)$/,
    // In system_server itself, whose main thread starts elsewhere, these are plain calls.
    below: /^android\.app\.ActivityThread\.main$/,
    doing: "in a native method that calls the sensor service in system_server",
    meaning: "The sensor service passes a change of a sensor on to the sensors HAL before it answers.",
    otherEnd: SYSTEM_SERVER_END,
    advice: moveOffAnd("the use of SensorManager"),
  },
];

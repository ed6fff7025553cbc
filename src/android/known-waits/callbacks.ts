// Interfaces that are served outside system_server by apps, tools and the platform's other Java processes.

import { inCaller } from "./advice.js";
import type { KnownWait } from "./known-wait.js";
import { BLUETOOTH, inProcess } from "./other-ends.js";
import { CALLS, servedBy } from "./shapes.js";

function callsOut(called: string, frames: RegExp, meaning: string): KnownWait {
  return {
    ...CALLS,
    frames,
    doing: `waiting for a reply from ${called}`,
    meaning,
    otherEnd: inProcess(called),
    advice: (context) => [
      `Find out why ${called} does not answer: it may be stuck, stopped or frozen.`,
      `Make the call${inCaller(context)} oneway, or make it outside any lock on a thread that nothing waits for.`,
    ],
  };
}

export const callbacks = (): KnownWait[] => [
  {
    ...CALLS,
    frames: /\.IActivityController\$Stub\$Proxy\./,
    doing: "waiting for the activity controller, which is monkey or a like test tool",
    meaning:
      "A tool such as monkey or am monitor registers the controller, and system_server then waits for its answer whenever an activity starts or an app crashes or hangs.",
    otherEnd: inProcess("the activity controller (monkey or a like test tool)", /commands\.(?:monkey|am)\b/),
    advice: () => [
      "Look at the test tool, not at system_server: it stops answering when nobody reads its output, when it is stopped, or while it takes a bugreport.",
      "Run the scenario again without the tool. A device with no activity controller cannot hang here.",
    ],
  },
  callsOut(
    "the process that started the instrumentation",
    /\.I(?:InstrumentationWatcher|UiAutomationConnection)\$Stub\$Proxy\./,
    "That is am instrument or a like test tool, which blocks when nobody reads its output.",
  ),
  callsOut(
    "the shell command's process",
    /\.IShellCallback\$Stub\$Proxy\./,
    "A shell command has its files opened by the process that ran it.",
  ),
  callsOut(
    "the backup transport's app",
    /\.IBackupTransport\$Stub\$Proxy\./,
    "A transport may use the network before it answers.",
  ),
  servedBy(
    inProcess("com.android.phone", /^com\.android\.phone$/),
    /\.I(?:Telephony|PhoneSubInfo|Sub|Sms|CarrierConfigLoader|IccPhoneBook|EuiccController)\$Stub\$Proxy\./,
  ),
  servedBy(BLUETOOTH, /\.IBluetooth(?!Manager\$|\w*(?:Callback|Listener|Connection)\$)\w*\$Stub\$Proxy\./),
  servedBy(
    inProcess("the NFC process", /^com\.(?:google\.)?android\.nfc$/),
    /\.INfc(?:Adapter|Tag|F?CardEmulation)\$Stub\$Proxy\./,
  ),
  servedBy(
    inProcess("the secure element process", /^com\.android\.se$/),
    /\.ISecureElement(?:Service|Reader|Session|Channel)\$Stub\$Proxy\./,
  ),
  servedBy(
    inProcess("the car service", /^com\.android\.car$/),
    /^android\.car\.(?:\w+\.)*ICar(?!\w*(?:Listener|Callback)\$)\w*\$Stub\$Proxy\./,
  ),
  servedBy(inProcess("the key chain app", /^com\.android\.keychain$/), /\.IKeyChainService\$Stub\$Proxy\./),
  servedBy(
    inProcess("the container service", /^com\.android\.defcontainer$/),
    /\.IMediaContainerService\$Stub\$Proxy\./,
  ),
  servedBy(
    inProcess("System UI", /^com\.android\.systemui$/),
    /\.I(?:StatusBar|KeyguardService|RingtonePlayer|SystemUiProxy|VolumeController)\$Stub\$Proxy\./,
  ),
  servedBy(inProcess("the input method's app"), /\.IInputMethod(?:Session)?\$Stub\$Proxy\./),
  servedBy(inProcess("the wallpaper's app"), /\.IWallpaper(?:Engine|Service)\$Stub\$Proxy\./),
  servedBy(inProcess("the app that owns the media session"), /\.IMediaSession\$Stub\$Proxy\./),
  servedBy(
    inProcess("the app that it calls back"),
    /\.(?:I(?:ApplicationThread|Window|IntentReceiver|ServiceConnection|JobService|InputMethodClient|AccessibilityServiceClient)\$Stub\$|ApplicationThread)Proxy\./,
  ),
  {
    ...servedBy(
      inProcess("the process that registered the callback"),
      /\.I\w*(?:Listener|Callbacks?|Observer|Watcher|Organizer)\$Stub\$Proxy\./,
    ),
    below: /^com\.android\.server\./,
  },
];

// Framework calls that block although they do not look as if they would.

import { inCaller, moveOffAnd } from "./advice.js";
import type { KnownWait } from "./known-wait.js";
import { BLUETOOTH, inProcess, KEYSTORE, MAIN_THREAD, SYSTEM_SERVER_END } from "./other-ends.js";
import { CALLS, ENTERS_MONITOR, ONLY_PARKS, PARKED } from "./shapes.js";

export const framework = (): KnownWait[] => [
  {
    ...PARKED,
    frames: /^android\.accounts\.AccountManager\$(?:AmsTask|Future2Task)\.(?:internalGetResult|getResult)$/,
    doing: "waiting for an account authenticator to answer",
    meaning: "The authenticator is another app's service, which may have to start and may use the network.",
    otherEnd: inProcess("the account's authenticator"),
    advice: (context) => [`Pass an AccountManagerCallback${inCaller(context)} instead of waiting for the result.`],
  },
  {
    ...CALLS,
    frames:
      /^android\.security\.keystore2?\.AndroidKeyStore\w*(?:GeneratorSpi)(?:\$\w+)?\.(?:engineGenerateKey|generateKeyPair\w*)$/,
    doing: "waiting for keystore to generate a key",
    meaning: "The call generates a key, usually in secure hardware, where RSA or StrongBox can take many seconds.",
    otherEnd: KEYSTORE,
    isSlowByNature: true,
    advice: moveOffAnd("the key generation"),
  },
  {
    ...CALLS,
    frames: /^android\.security\.keystore2?\.AndroidKeyStore\w+/,
    doing: "waiting for keystore to use a key",
    meaning: "Keystore works through secure hardware, which is slow and shared by all apps.",
    otherEnd: KEYSTORE,
    advice: moveOffAnd(
      "the use of the keystore",
      "EncryptedSharedPreferences uses it when it is created: create it once.",
    ),
  },
  {
    ...PARKED,
    frames: /^android\.security\.KeyStore\.\w+$/,
    doing: "waiting for keystore to call back with a result",
    meaning: "Keystore works through secure hardware, which is slow and shared by all apps.",
    otherEnd: KEYSTORE,
    advice: moveOffAnd("the use of the keystore"),
  },
  {
    ...PARKED,
    frames: /^android\.security\.KeyChain\.bind\w*$/,
    doing: "waiting for the key chain service to connect",
    meaning: "The connection is delivered on this process's main thread.",
    advice: moveOffAnd("the use of KeyChain"),
  },
  {
    ...ONLY_PARKS,
    frames: /\.SynchronousResultReceiver\.awaitResult\w*$/,
    below: /^android\.bluetooth\./,
    doing: "waiting for the Bluetooth process to send a result",
    otherEnd: BLUETOOTH,
    advice: moveOffAnd("the Bluetooth call"),
  },
  {
    ...ONLY_PARKS,
    frames: /^com\.android\.internal\.util\.SyncResultReceiver\.waitResult$/,
    below: /^android\.view\.(?:autofill|contentcapture)\./,
    doing: "waiting for the autofill or content capture service in system_server",
    otherEnd: SYSTEM_SERVER_END,
    advice: () => [
      'Android makes this call for a view. Mark views that need no autofill with importantForAutofill="no".',
    ],
  },
  {
    ...ONLY_PARKS,
    frames: /\.AsyncChannel\$SyncMessenger\.sendMessageSynchronously$/,
    doing: "waiting for a state machine to answer a message",
    meaning: "sendMessageSynchronously waits until the other handler has reached the message and replied.",
    advice: () => ["Read the stack of the thread that runs that state machine, such as Wi-Fi's."],
  },
  {
    ...PARKED,
    frames: /^com\.android\.phone\.PhoneInterfaceManager\.sendRequest$/,
    doing: "waiting for the phone process's main thread to complete a request",
    meaning: "Most such requests also wait for the modem's answer.",
    otherEnd: MAIN_THREAD,
    advice: () => ["Read the radio log (adb logcat -b radio) for a request that the modem never answered."],
  },
  {
    ...PARKED,
    frames: /^android\.location\.Geocoder(?:\$\w+)?\.(?:getFromLocation\w*|getResults)$/,
    doing: "waiting for the geocoder",
    meaning: "The look-up usually goes over the network.",
    advice: moveOffAnd("the Geocoder call", "From Android 13, pass a GeocodeListener instead."),
  },
  {
    ...CALLS,
    frames: /^android\.location\.Geocoder\.getFromLocation\w*$/,
    doing: "waiting for the geocoder, through system_server",
    meaning: "A Geocoder look-up usually goes over the network.",
    otherEnd: SYSTEM_SERVER_END,
    isSlowByNature: true,
    advice: moveOffAnd("the Geocoder call"),
  },
  {
    ...PARKED,
    frames: /^android\.view\.textclassifier\.SystemTextClassifier\$(?:BlockingCallback|ResponseReceiver)\.get$/,
    doing: "waiting for the system's text classifier",
    otherEnd: inProcess("the text classifier service"),
    advice: moveOffAnd("the use of TextClassifier"),
  },
  {
    ...PARKED,
    frames:
      /^(?:com\.android\.internal\.(?:view\.InputConnectionWrapper|inputmethod\.RemoteInputConnection)|android\.inputmethodservice\.RemoteInputConnection)\.\w+$/,
    doing: "waiting for the app being typed into to answer",
    meaning: "An InputConnection getter is answered on that app's UI thread, or times out after 2 s.",
    otherEnd: inProcess("the app that has the input focus"),
    advice: (context) => [
      `Ask for the text less often${inCaller(context)}, and keep what onUpdateSelection and EditorInfo give.`,
    ],
  },
  {
    during: ["blocking-wait", "native-wait", "running"],
    frames: /^java\.lang\.(?:UNIXProcess\.forkAndExec|ProcessManager\.exec)$/,
    isTop: true,
    doing: "starting a child process",
    advice: moveOffAnd("the command", "Root and emulator checks often run commands: do them once."),
  },
  {
    during: ["blocking-wait", "pipe"],
    frames: /^java\.lang\.(?:\w*Process|ProcessManager\$ProcessImpl)\.waitFor$/,
    doing: "waiting for a child process to exit",
    meaning: "A child whose output nobody reads never exits once its pipe is full.",
    advice: moveOffAnd("the command", "Read or redirect the child's output and errors before waiting for it."),
  },
  {
    during: ["blocking-wait", "native-wait"],
    frames:
      /^(?:java\.lang\.(?:Runtime\.runFinalization\w*|ref\.FinalizerReference\.finalizeAllEnqueued)|dalvik\.system\.VMRuntime\.runFinalization)$/,
    doing: "waiting for finalizers to run",
    otherEnd: {
      in: "same-process",
      called: "the finalizer thread",
      threadName: /^FinalizerDaemon$/,
      frames: /\.doFinalize$/,
    },
    advice: (context) => [`Do not call System.runFinalization${inCaller(context)}, and close resources explicitly.`],
  },
  {
    during: ["blocking-wait", "native-wait"],
    frames: /^java\.lang\.Runtime\.(?:exit|nativeExit|halt)$/,
    doing: "exiting the process",
    meaning: "System.exit waits for shutdown hooks and for native libraries' destructors.",
    advice: (context) => [
      `Do not call System.exit${inCaller(context)}: finish the activities, and let Android end the process.`,
    ],
  },
  {
    during: ["native-wait", "running", "socket", "disk"],
    frames: /^android\.util\.Log\.println_native$/,
    isTop: true,
    yields: true,
    doing: "writing to the log",
    meaning: "One line is quick, so the time more likely goes to the code that logs, or to very many lines.",
  },
  {
    ...PARKED,
    frames: /\.SystemServiceRegistry\$CachedServiceFetcher\.getService$/,
    unless: /\.createService$/,
    doing: "waiting in getSystemService for another thread to create the same manager",
    otherEnd: {
      in: "same-process",
      called: "the thread that creates the manager",
      frames: /\.SystemServiceRegistry\$\d+\.createService$/,
    },
  },
  {
    ...ENTERS_MONITOR,
    frames: /^android\.hardware\.display\.DisplayManagerGlobal\.\w+$/,
    doing: "waiting for another thread's call to the display manager",
    meaning: "The process's threads share one lock for display information, and hold it while they ask system_server.",
    advice: () => [
      "Read the display's size, rotation and refresh rate once, and follow changes with a DisplayListener.",
    ],
  },
  {
    ...ENTERS_MONITOR,
    frames:
      /^android\.os\.MessageQueue\.(?:next|enqueueMessage|removeMessages|removeCallbacksAndMessages|hasMessages)\w*$/,
    doing: "waiting for a message queue's lock",
    meaning:
      "Posting or removing a message walks the queue under that lock, which is slow when the queue is very long.",
    advice: () => ["Look for code that posts messages faster than they are handled, and merge or throttle them."],
  },
  {
    during: ["gc"],
    frames: /^java\.lang\.(?:System|Runtime)\.gc$/,
    doing: "waiting for a garbage collection that was asked for with System.gc",
    advice: (context) => [`Find the call to System.gc${inCaller(context)}, and remove it if the code is yours.`],
  },
  {
    during: ["running", "native-wait", "disk", "unknown", "gc"],
    frames: /^dalvik\.system\.VMDebug\.dumpHprofData$/,
    doing: "dumping the heap",
    meaning: "Every thread of the process is suspended until the dump has been written.",
    advice: () => ["Turn heap dumps off, such as LeakCanary's, where responsiveness matters."],
  },
];

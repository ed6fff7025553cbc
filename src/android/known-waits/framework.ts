// Framework calls that block although they do not look as if they would.

import { inCaller, moveOffAnd } from "./advice.js";
import type { KnownWait } from "./known-wait.js";
import { BLUETOOTH, inProcess, KEYSTORE, MAIN_THREAD, SYSTEM_SERVER_END } from "./other-ends.js";
import { CALLS, ENTERS_MONITOR, ONLY_PARKS, PARKED } from "./shapes.js";

export const framework = (): KnownWait[] => [
  {
    ...PARKED,
    checked: "AccountManager.java, Android 14",
    frames: /^android\.accounts\.AccountManager\$AmsTask\.(?:internalGetResult|getResult)$/,
    doing: "waiting for an account authenticator to answer",
    meaning: "The authenticator is another app's service, which may have to start and may use the network.",
    otherEnd: inProcess("the account's authenticator"),
    advice: (context) => [`Pass an AccountManagerCallback${inCaller(context)} instead of waiting for the result.`],
  },
  {
    ...CALLS,
    checked: "AndroidKeyStoreKeyPairGeneratorSpi.java, Android 14",
    frames:
      /^android\.security\.keystore2?\.AndroidKeyStore\w*GeneratorSpi(?:\$\w+)?\.(?:engineGenerateKey|generateKeyPair\w*)$/,
    doing: "waiting for keystore to generate a key",
    meaning: "The call generates a key, usually in secure hardware, where RSA or StrongBox can take many seconds.",
    otherEnd: KEYSTORE,
    isSlowByNature: true,
    advice: moveOffAnd("the key generation"),
  },
  {
    ...CALLS,
    checked: "KeyStoreSecurityLevel.java, Android 14",
    frames: /^android\.security\.keystore2?\.AndroidKeyStore\w+/,
    doing: "waiting for keystore to use a key",
    meaning: "Keystore works through secure hardware, which is slow and shared by all apps.",
    otherEnd: KEYSTORE,
    advice: moveOffAnd("the use of the keystore"),
  },
  {
    ...PARKED,
    checked: "KeyStoreSecurityLevel.java, Android 14",
    frames: /^android\.security\.KeyStoreSecurityLevel\.createOperation$/,
    doing: "waiting for keystore to have room for another operation",
    meaning: "Keystore has answered that it is busy, and its client sleeps and asks again for as long as that lasts.",
    advice: moveOffAnd(
      "the use of the keystore",
      "Finish every Cipher, Signature and Mac that has been initialized: each keeps one of the few operations that all apps share.",
    ),
  },
  {
    ...PARKED,
    checked: "KeyStore.java, Android 10",
    frames: /^android\.security\.KeyStore\.\w+$/,
    doing: "waiting for keystore to call back with a result",
    meaning: "Keystore works through secure hardware, which is slow and shared by all apps.",
    otherEnd: KEYSTORE,
    advice: moveOffAnd("the use of the keystore"),
  },
  {
    ...PARKED,
    checked: "KeyChain.java, Android 14",
    frames: /^android\.security\.KeyChain\.bindAsUser$/,
    // Only the platform can give bindAsUser a handler of another thread.
    below: /^android\.security\.KeyChain\.bind$/,
    onlyMainEnds: true,
    doing: "waiting for the key chain service to connect",
    meaning: "The connection is delivered on this process's main thread.",
    advice: moveOffAnd("the use of KeyChain"),
  },
  {
    ...ONLY_PARKS,
    checked: "BluetoothAdapter.java, Android 13",
    frames: /\.SynchronousResultReceiver\.awaitResult\w*$/,
    below: /^android\.bluetooth\./,
    doing: "waiting for the Bluetooth process to send a result",
    otherEnd: BLUETOOTH,
    advice: moveOffAnd("the Bluetooth call"),
  },
  {
    ...PARKED,
    checked: "PhoneInterfaceManager.java, Android 14",
    frames: /^com\.android\.phone\.PhoneInterfaceManager\.sendRequest$/,
    doing: "waiting for the phone process's main thread to complete a request",
    meaning: "Many such requests also wait for the modem's answer.",
    otherEnd: MAIN_THREAD,
    advice: () => ["Read the radio log (adb logcat -b radio) for a request that the modem never answered."],
  },
  {
    ...PARKED,
    checked: "Geocoder.java, Android 14",
    frames: /^android\.location\.Geocoder(?:\$\w+)?\.(?:getFromLocation\w*|getResults)$/,
    doing: "waiting for the geocoder",
    meaning: "The look-up usually goes over the network.",
    advice: moveOffAnd("the Geocoder call", "From Android 13, pass a GeocodeListener instead."),
  },
  {
    ...CALLS,
    checked: "Geocoder.java, Android 10",
    frames: /^android\.location\.Geocoder\.getFromLocation\w*$/,
    doing: "waiting for the geocoder, through system_server",
    meaning: "A Geocoder look-up usually goes over the network.",
    otherEnd: SYSTEM_SERVER_END,
    isSlowByNature: true,
    advice: moveOffAnd("the Geocoder call"),
  },
  {
    ...PARKED,
    checked: "RemoteInputConnection.java, Android 14; InputConnectionWrapper.java, Android 10",
    frames:
      /^(?:com\.android\.internal\.view\.InputConnectionWrapper|android\.inputmethodservice\.RemoteInputConnection)\.\w+$/,
    doing: "waiting for the app being typed into to answer",
    meaning: "An InputConnection getter is answered on that app's UI thread, or times out after 2 s.",
    otherEnd: inProcess("the app that has the input focus"),
    advice: (context) => [
      `Ask for the text less often${inCaller(context)}, and keep what onUpdateSelection and EditorInfo give.`,
    ],
  },
  {
    checked: "Process.java and UNIXProcess.java, Android 14; ProcessManager.java, Android 6",
    during: ["blocking-wait", "pipe"],
    frames: /^java\.lang\.(?:\w*Process|ProcessManager\$ProcessImpl)\.waitFor$/,
    doing: "waiting for a child process to exit",
    meaning: "A child whose output nobody reads never exits once its pipe is full.",
    advice: moveOffAnd("the command", "Read or redirect the child's output and errors before waiting for it."),
  },
  {
    checked: "Runtime.java and Daemons.java, Android 14",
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
    checked: "Runtime.java, Android 14",
    during: ["blocking-wait", "native-wait"],
    frames: /^java\.lang\.Runtime\.exit$/,
    doing: "exiting the process",
    meaning: "System.exit waits for shutdown hooks and for native libraries' destructors.",
    advice: (context) => [
      `Do not call System.exit${inCaller(context)}: finish the activities, and let Android end the process.`,
    ],
  },
  {
    ...PARKED,
    checked: "SystemServiceRegistry.java, Android 14",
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
    checked: "DisplayManagerGlobal.java, Android 14",
    frames: /^android\.hardware\.display\.DisplayManagerGlobal\.getDisplayInfo$/,
    doing: "waiting for another thread's call to the display manager",
    meaning: "The process's threads share one lock for display information, and hold it while they ask system_server.",
    advice: () => [
      "Read the display's size, rotation and refresh rate once, and follow changes with a DisplayListener.",
    ],
  },
  {
    ...ENTERS_MONITOR,
    checked: "MessageQueue.java, Android 14",
    frames:
      /^android\.os\.MessageQueue\.(?:next|enqueueMessage|removeMessages|removeCallbacksAndMessages|hasMessages)\w*$/,
    doing: "waiting for a message queue's lock",
    meaning:
      "Posting or removing a message walks the queue under that lock, which is slow when the queue is very long.",
    advice: () => ["Look for code that posts messages faster than they are handled, and merge or throttle them."],
  },
  {
    checked: "System.java and Runtime.java, Android 14",
    during: ["gc"],
    frames: /^java\.lang\.(?:System|Runtime)\.gc$/,
    doing: "waiting for a garbage collection that was asked for with System.gc",
    advice: (context) => [`Find the call to System.gc${inCaller(context)}, and remove it if the code is yours.`],
  },
  {
    checked: "Debug.java and hprof.cc, Android 14",
    during: ["running", "native-wait", "disk", "unknown", "gc"],
    frames: /^dalvik\.system\.VMDebug\.dumpHprofData$/,
    doing: "dumping the heap",
    meaning: "The runtime suspends every other thread of the process until the dump has been written.",
    advice: () => ["Turn heap dumps off, such as LeakCanary's, where responsiveness matters."],
  },
];

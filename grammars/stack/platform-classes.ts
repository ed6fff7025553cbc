// People shorten frames to `Class.method`, and some pages put them in lower case. What a thread waits in is known
// by these classes' full names.

const CLASSES_IN: Record<string, string> = {
  "java.lang": "Object Thread",
  "java.io": "FileDescriptor FileInputStream FileOutputStream RandomAccessFile UnixFileSystem",
  "java.net": "Socket SocketInputStream SocketOutputStream PlainSocketImpl InetAddress Inet6AddressImpl",
  "java.util.concurrent": "CompletableFuture CountDownLatch FutureTask Semaphore ThreadPoolExecutor",
  "java.util.concurrent.locks": "AbstractQueuedSynchronizer LockSupport ReentrantLock ReentrantReadWriteLock",
  "sun.misc": "Unsafe",
  "libcore.io": "BlockGuardOs IoBridge Linux Posix",
  "android.app": "ActivityThread Instrumentation QueuedWork SharedPreferencesImpl",
  "android.database.sqlite": "SQLiteConnection SQLiteConnectionPool SQLiteDatabase SQLiteSession",
  "android.os":
    "Binder BinderProxy ConditionVariable Handler HandlerThread HwBinder HwRemoteBinder Looper MessageQueue ServiceManager",
  "com.android.internal.os": "RuntimeInit ZygoteInit",
  "com.android.internal.util": "ConcurrentUtils",
  "com.android.server": "ServiceThread SystemServer SystemServiceManager Watchdog",
  "com.android.server.input": "InputManagerService",
};
/** The methods, inner classes and native names that tell what a thread does. */
const MEMBERS =
  "IPCThreadState BpBinder BBinder talkWithDriver waitForResponse getAndExecuteCommand joinThreadPool pollOnce pollInner transactNative execTransact blockUntilThreadAvailable nativePollOnce loopOnce dispatchMessage handleCallback handleMessage socketRead0 socketWrite0 parkNanos waitToFinish awaitLoadedLocked waitForConnection getService nativeMonitor HandlerChecker BinderThreadMonitor";

const PACKAGE_OF = new Map(
  Object.entries(CLASSES_IN).flatMap(([name, classes]) => classes.split(" ").map((each) => [each, name])),
);
const OUTER_CLASS = /^[A-Z]\w*(?=[.$])/;

export function withPlatformPackage(symbol: string): string {
  const name = PACKAGE_OF.get(OUTER_CLASS.exec(symbol)?.[0] ?? "");
  return name ? `${name}.${symbol}` : symbol;
}

const IN_OWN_CASE = new Map([...PACKAGE_OF.keys(), ...MEMBERS.split(" ")].map((word) => [word.toLowerCase(), word]));
const PACKAGE_AND_CLASS = /^((?:[a-z]+\.)*)([a-z0-9]+)([$.][a-z0-9$.]+)$/;
const NATIVE_CLASS = /^android::(?:hardware::)?(?:ipcthreadstate|bp?binder|looper)::/;

function inOwnCase(words: string): string {
  return words.replace(/\w+/g, (word) => IN_OWN_CASE.get(word) ?? word);
}

export function withPlatformCase(symbol: string): string {
  if (NATIVE_CLASS.test(symbol)) return inOwnCase(symbol);
  const [, packageName, type = "", members = ""] = PACKAGE_AND_CLASS.exec(symbol) ?? [];
  return packageName === `${PACKAGE_OF.get(inOwnCase(type))}.` ? packageName + inOwnCase(type + members) : symbol;
}

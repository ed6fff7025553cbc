// People shorten frames to `Class.method`. What a thread waits in is known by these classes' full names.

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
  "com.android.server": "ServiceThread SystemServer SystemServiceManager",
};

const PACKAGE_OF = new Map(
  Object.entries(CLASSES_IN).flatMap(([name, classes]) => classes.split(" ").map((each) => [each, name])),
);
const OUTER_CLASS = /^[A-Z]\w*(?=[.$])/;

export function withPlatformPackage(symbol: string): string {
  const name = PACKAGE_OF.get(OUTER_CLASS.exec(symbol)?.[0] ?? "");
  return name ? `${name}.${symbol}` : symbol;
}

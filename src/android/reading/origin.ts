// Where a frame's code comes from, as far as the frame alone tells.

import { memoize } from "../../base/collections.js";
import type { Frame } from "../../model/frame.js";
import { type Library, libraryOfFile, libraryOfPackage } from "../libraries.js";

/**
 * - `runtime`: the language, its compiler's glue, the C library, loopers and binder. None is ever the place to fix.
 * - `generated`: a proxy or stub of a binder interface.
 * - `unlisted`: the app, a system service, or a library that has no entry. Only the rest of the dump can say which.
 */
export type Origin = "runtime" | "generated" | "platform" | "unlisted" | Library;

/** A frame, or a report's line for one. */
type NamedCode = { kind: string; symbol: string; library: string; sourceFile?: string | null };

const JAVA_RUNTIME =
  /^(?:java|j\$|sun|jdk|libcore|dalvik|kotlinx?(?!\.serialization))\.|^android\.system\.|^android\.os\.(?:Handler|HandlerThread|Looper|MessageQueue|Binder|BinderProxy|HwRemoteBinder|Parcel|SystemClock|ConditionVariable)[.$]|^com\.android\.internal\.(?:os\.(?:Zygote|RuntimeInit)|util\.(?:FastPrintWriter|IndentingPrintWriter|ConcurrentUtils|function\.))|^com\.android\.server\.(?:ServiceThread\.|Watchdog\$HandlerChecker|SystemServer\.(?:run|main)$)|^android\.app\.ActivityThread\.main$/;
/** The `javax` packages that Android ships, from 10 to 16. Any other comes with the app, as a library. */
const SHIPPED_JAVAX =
  /^javax\.(?:crypto|net|sql|sip|obex|security\.(?:auth|cert)|microedition\.khronos|xml\.(?:datatype|namespace|parsers|transform|validation|xpath))\./;
/** What Android builds the JDK's classes from. */
const UNDER_JDK = /^org\.(?:apache\.(?:harmony|xalan|xpath|xml\.(?:dtm|serializer|utils))|w3c\.dom|xml\.sax)\./;
/** R8 renames Kotlin's own classes too, but may leave their source file. */
const KOTLIN_SOURCE =
  /^(?:Builders|LazyJVM|ContinuationImpl|DispatchedTask|CoroutineScheduler|EventLoop(?:\.common)?)\.kt$/;
const SYNTHETIC =
  /\$\$(?:\w+Synthetic|Lambda)|\$sam\$|\.access\$\w|\.-\$\$Nest|\$r8\$lambda|\.-wrap\d|\$default$|(?:^|\.)\$Proxy\d+\./;
/** The caller's end of a binder interface. */
export const BINDER_PROXY = /\$Proxy\.\w+$|(?:^|::)Bp(?!Binder|HwBinder)[A-Z]\w+::\w+$/;
const BINDER_STUB = /\$Stub\.onTransact|(?:^|::)Bn[A-Z]\w+::\w+$/;
const JAVA_PLATFORM =
  /^(?:android|com\.android\.(?:internal|\w+\.x|org|okhttp|i18n|icu|modules\.utils)|com\.google\.android\.gles_jni|org\.(?:json|xmlpull|kxml2|ccil\.cowan\.tagsoup))\./;

/** Some phones have ART under the name libaoc. */
const NATIVE_RUNTIME_FILE =
  /(?:^|[/!])(?:lib(?:c|m|dl|c\+\+(?:_shared)?|gnustl_shared|art|aoc|dvm|sigchain|binder|binder_ndk|hwbinder|javacore|openjdk(?:jvm)?|nativehelper|base|utils|cutils|sync)\.so|app_process\d*$)|vdso|^(?:\?+|<.*>)$/;
const NATIVE_RUNTIME_SYMBOL =
  /^std::|^art(?:::|_)|IPCThreadState::|Bp(?:Hw)?Binder::|_(?:BinderProxy|native)_transact$|_nativePollOnce$|^_JNIEnv::|^android::(?:Thread|Looper|AndroidRuntime|NativeMessageQueue|(?:hardware::)?PoolThread)::/;
/** Many libraries wrap the C library's waits in classes of these names. Their callers chose to wait. */
const WRAPS_WAIT = /(?:^|::)(?:Condition(?:Variable)?|condition_variable|EventFlag)::\w*[wW]ait\w*$/;
const MANAGED_FILE = /\.(?:oat|odex|vdex|jar|dex)\b|jit-(?:code-|zygote-)?cache/;
const SYSTEM_FILE = /^\/(?:system|system_ext|vendor|odm|product|apex)\/(?!.*\.apk)/;

/** Whether it is a Java method. A native unwinder prints those that are compiled or interpreted as native frames. */
export function isManaged({ kind, symbol }: NamedCode): boolean {
  return (
    kind === "java" ||
    (kind === "native" && /^[a-z]\w*(?:\.[\w$-]+)+\.[\w$<>-]+$/.test(symbol) && !/\.(?:cfi|\d+)$/.test(symbol))
  );
}

function javaOrigin(frame: NamedCode): Origin {
  const { symbol, sourceFile } = frame;
  if (
    JAVA_RUNTIME.test(symbol) ||
    SHIPPED_JAVAX.test(symbol) ||
    UNDER_JDK.test(symbol) ||
    SYNTHETIC.test(symbol) ||
    KOTLIN_SOURCE.test(sourceFile ?? "")
  )
    return "runtime";
  if (BINDER_PROXY.test(symbol) || BINDER_STUB.test(symbol)) return "generated";
  return (
    libraryOfPackage(symbol) ??
    (JAVA_PLATFORM.test(symbol) ? "platform" : (libraryOfFile(frame.library || (sourceFile ?? "")) ?? "unlisted"))
  );
}

function nativeOrigin(frame: NamedCode): Origin {
  const { symbol, library } = frame;
  if (
    NATIVE_RUNTIME_FILE.test(library) ||
    NATIVE_RUNTIME_SYMBOL.test(symbol) ||
    WRAPS_WAIT.test(symbol) ||
    MANAGED_FILE.test(library) ||
    !(symbol || library)
  )
    return "runtime";
  if (BINDER_PROXY.test(symbol) || BINDER_STUB.test(symbol)) return "generated";
  return (
    libraryOfFile(library) ?? (SYSTEM_FILE.test(library) || symbol.startsWith("android::") ? "platform" : "unlisted")
  );
}

export const originOf = memoize(
  (frame: NamedCode): Origin => (isManaged(frame) ? javaOrigin(frame) : nativeOrigin(frame)),
);

export function isRuntime(frame: NamedCode): boolean {
  return originOf(frame) === "runtime";
}

/** Whether someone wrote it for a purpose of its own, so that it tells one stack from another. */
export function isTelling(frame: NamedCode): boolean {
  const origin = originOf(frame);
  return origin !== "runtime" && origin !== "generated";
}

/** Whether it is Android's, or of the toolkits that every app is built from. */
export function isFramework(frame: Frame): boolean {
  const origin = originOf(frame);
  return typeof origin === "object" ? origin.sort === "toolkit" : origin !== "unlisted";
}

/** Whether it is known not to be the reader's, whatever the process. */
export function isLibraryFrame(frame: Frame): boolean {
  return originOf(frame) !== "unlisted";
}

/** Whether a shrinker chose the name of its class: `a.b.c`, `o.xy`, `org.shop.c$a`. */
export function isRenamed(frame: Frame): boolean {
  return (
    isManaged(frame) &&
    /^(?:\w{1,3}\.)?[a-zA-Z]\w{0,2}(?:\$[^.]*)?\.[^.]+$|\.[a-z]\w{0,2}(?:\$[^.]*)?\.[^.]+$/.test(frame.symbol)
  );
}

// Tells from the top frames alone that a thread is at work, where no state says so, and what the work is.

import type { Thread } from "../../model/dump.js";
import type { Frame } from "../../model/frame.js";
import { isManaged, originOf } from "./origin.js";
import { ownNativeFrames } from "./stack-top.js";

/** Code that takes no monitor: the JDK's unsynchronized classes, parsers, and views, which belong to one thread. */
const TAKES_NO_MONITOR = new RegExp(
  `^(?:${[
    String.raw`java\.util\.(?!Collections\$Synchronized|Hashtable|Vector|Stack|Properties|Timer|TimeZone|Locale|Observable|ResourceBundle)[A-Z]`,
    String.raw`java\.(?:util\.(?:regex|stream)|math|text|time|nio\.charset)\.`,
    String.raw`java\.lang\.(?:String(?:Builder|Factory)?|AbstractStringBuilder|Character|Integer|Long|Double|Float|Math)[.$]`,
    String.raw`kotlin\.(?:collections|text|sequences|ranges|reflect|jvm\.internal)\.`,
    String.raw`(?:android\.util|androidx\.collection)\.\w*(?:Array|Map|Set|Json|ContainerHelpers)\w*[.$]`,
    String.raw`org\.(?:json|kxml2)\.|com\.google\.(?:gson|protobuf|common\.collect)\.|com\.fasterxml\.|com\.squareup\.moshi\.|kotlinx\.serialization\.`,
    String.raw`(?!android\.|com\.android\.)[\w.]+(?:\.parser\.\w+|Parser|Lexer|Tokeni[sz]er\w*)[.$]`,
    String.raw`android\.view\.View(?:Group)?[.$]|android\.(?:widget|text|animation|graphics\.drawable|support\.v\d+\.widget)\.`,
    String.raw`androidx\.(?:recyclerview|constraintlayout|coordinatorlayout|viewpager2?|appcompat\.widget|compose\.(?:ui|foundation|material3?|animation))\.`,
  ].join("|")})`,
);

/** From Android 9 the Watchdog logs a lock line under the top frame of a thread that is blocked. */
function wouldShowLockLine({ header, isCut }: Thread): boolean {
  return !isCut && header.text.includes("annotated stack trace");
}

/** With no thread state, a Java frame on top is either at work or entering a lock. */
export function isPlainlyComputing(thread: Thread): boolean {
  if (thread.unreadTop) return false;
  return wouldShowLockLine(thread) || TAKES_NO_MONITOR.test(thread.java[0]?.symbol ?? "");
}

/** Functions of the C library that make no system call. */
const ONLY_COMPUTES = /^_*(?:mem(?:cpy|move|set|cmp|chr)|str(?:n?len|n?cmp|n?cpy|r?chr|str))(?:_\w+)?$/;
/** Code that makes its own system calls, as Go's runtime and the dynamic linker do, shows a wait only by its name. */
const MAY_SLEEP = /wait|sleep|poll|park|yield|sys_?call|(?<!b)lock|\blinker(?:64)?$|\blibgojni\.so$/i;

const DRAWS = /^android\.(?:graphics\.(?:\w*Canvas|Path|PathMeasure)|view\.(?:DisplayList|Recording|GLES20)Canvas)\./;
const MEASURES_TEXT = /^android\.graphics\.Paint\.\w*(?:Text|Run|Glyph|String|CharArray|FontMetrics)/;

/** Whether its top Java frame is a call on a Canvas or a Path, or one that measures text. None of them waits. */
export function isDrawing({ java: [top] }: Thread): boolean {
  return top !== undefined && (DRAWS.test(top.symbol) || MEASURES_TEXT.test(top.symbol));
}

/** Native methods that compress, digest, do arithmetic, reflect, fill a bitmap or resolve a style. */
const COMPUTES_IN_JNI =
  /^java\.util\.zip\.(?:Deflater|Inflater|CRC32|Adler32)\.|\.NativeBN\.|\.NativeCrypto\.(?:EVP|RSA|ECDSA|EC_KEY|HMAC)_|^android\.graphics\.Bitmap\.native|^android\.content\.res\.AssetManager\.native(?:ApplyStyle|ResolveAttrs|RetrieveAttributes)|^java\.lang\.(?:System\.arraycopy|String(?:Factory)?\.|Throwable\.native|Class\.getDeclared)/;

/** A thread sleeps only in a system call, and those are made by the C library. So any other code on top is running. */
export function isComputingNatively(thread: Thread): boolean {
  const frames = ownNativeFrames(thread);
  const [top] = frames;
  if (thread.kernelState !== null || thread.kernel.length > 0 || thread.unreadTop) return false;
  if (!top) return isDrawing(thread) || COMPUTES_IN_JNI.test(thread.java[0]?.symbol ?? "");
  // A paste may begin below the system call.
  if (top === thread.native[0] && top.number !== 0) return false;
  const code = frames.find(({ symbol }) => !ONLY_COMPUTES.test(symbol)) ?? top;
  const origin = originOf(code);
  if (code.library === "" || origin === "runtime" || origin === "generated") return false;
  return !MAY_SLEEP.test(code.symbol) && !MAY_SLEEP.test(code.library.replace(/^.*\//, ""));
}

/** The wording completes "is ...". */
const KINDS_OF_WORK: [string, RegExp][] = [
  ["compressing data", /^java\.util\.zip\.(?:Deflater|GZIPOutput|ZipOutput)/],
  ["decompressing data", /^java\.util\.zip\.(?:Inflater|GZIPInput|ZipInput)/],
  ["reading or writing JSON", /^org\.json\.|^android\.util\.Json/],
  ["reading or writing XML", /\bkxml2\.|^org\.(?:xmlpull|apache\.harmony\.xml)\./],
  ["matching a regular expression", /^(?:java|com\.android\.icu)\.util\.regex\./],
  ["doing cryptography", /^javax\.crypto\.|^java\.security\.(?:MessageDigest|Signature|KeyPairGenerator)/],
  ["doing arithmetic on big numbers", /^java\.math\./],
  ["serializing or deserializing objects", /^java\.io\.Object(?:In|Out)putStream\./],
  ["using Kotlin's reflection, which is slow at first", /^kotlin\.reflect\.jvm\./],
  ["sorting", /^java\.util\.(?:\w*TimSort|DualPivotQuicksort)\./],
  ["decoding an image", /^android\.graphics\.(?:BitmapFactory|ImageDecoder|BitmapRegionDecoder)\./],
  ["making a bitmap", /^android\.graphics\.Bitmap\.(?:nativeCreate|create\w*Bitmap)$/],
  ["encoding an image", /^android\.graphics\.Bitmap\.(?:nativeC|c)ompress$/],
  ["laying out text", /^android\.text\.(?:Static|Dynamic)Layout\.|^android\.graphics\.text\./],
  ["drawing", DRAWS],
  ["measuring text", MEASURES_TEXT],
];

const DERIVES_KEY: [string, RegExp] = [
  "deriving a key from a password, which is slow on purpose",
  /pbkdf|(?<![a-z])[bs]crypt|argon2/i,
];
/** These count whoever's frames stand above them. */
const KINDS_UNDER_ANY_CODE: [string, RegExp][] = [
  DERIVES_KEY,
  ["reading or writing JSON", /^com\.(?:google\.gson\.stream|squareup\.moshi)\.Json\w*(?:Reader|Writer)\./],
  ["searching a list one item at a time", /^java\.util\.(?:Array|Linked)List\.(?:indexOf|lastIndexOf|contains)$/],
];
const NEAR_TOP = 8;

/** The first that any native frame fits wins, since the earlier ones are built from the later. */
const KINDS_OF_NATIVE_WORK: [string, RegExp][] = [
  DERIVES_KEY,
  ["doing cryptography", /^(?:SHA\d+|MD5|HMAC|AES|RSA|EVP)_|^(?:sha\d+|aes)_/],
  ["compiling a shader", /^gl(?:LinkProgram|CompileShader)$|^vkCreate\w+Pipelines$/],
  ["compressing data", /^deflate(?:_\w+)?$|^(?:ZSTD|LZ4)_compress/],
  ["decompressing data", /^inflate(?:_\w+)?$|^(?:ZSTD|LZ4)_decompress/],
];

interface Work {
  what: string;
  frame: Frame;
}

function nativeWork(thread: Thread): Work | undefined {
  const native = ownNativeFrames(thread).filter((frame) => !isManaged(frame));
  for (const [what, pattern] of KINDS_OF_NATIVE_WORK) {
    const frame = native.find(({ symbol }) => pattern.test(symbol));
    if (frame) return { what, frame };
  }
  return undefined;
}

/** Less than this in a thread's life cannot account for a hang. */
const MUCH_CPU_MS = 4000;

/** The native frame that names the work of a thread that is on a CPU and has used much of it. */
export function heavyWorkFrame(thread: Thread): Frame | undefined {
  const isHeavy = thread.kernelState === "R" && (thread.counters?.runMs ?? 0) >= MUCH_CPU_MS;
  return isHeavy ? nativeWork(thread)?.frame : undefined;
}

/** What the native frames, or else the JDK's or the platform's frames on top, say of the work. */
export function kindOfWork(thread: Thread): Work | undefined {
  const native = nativeWork(thread);
  if (native) return native;
  for (const [what, pattern] of KINDS_UNDER_ANY_CODE) {
    const frame = thread.java.slice(0, NEAR_TOP).find(({ symbol }) => pattern.test(symbol));
    if (frame) return { what, frame };
  }
  for (const frame of thread.java) {
    const origin = originOf(frame);
    if (origin !== "runtime" && origin !== "platform") break;
    const [what] = KINDS_OF_WORK.find(([, pattern]) => pattern.test(frame.symbol)) ?? [];
    if (what) return { what, frame };
  }
  return undefined;
}

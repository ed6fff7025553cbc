// Tells from the top frames alone that a thread is at work, where no state says so, and what the work is.

import type { Thread } from "../../model/dump.js";
import type { Frame } from "../../model/frame.js";
import { originOf } from "./origin.js";
import { ownNativeFrames } from "./stack-top.js";

/** Code that takes no monitor: the JDK's unsynchronized classes, parsers, and views, which belong to one thread. */
const TAKES_NO_MONITOR = new RegExp(
  `^(?:${[
    String.raw`java\.util\.(?!Collections\$Synchronized|Hashtable|Vector|Stack|Properties|Timer|TimeZone|Locale|Observable|ResourceBundle)[A-Z]`,
    String.raw`java\.(?:util\.(?:regex|stream)|math|text|time|nio\.charset)\.`,
    String.raw`java\.lang\.(?:String(?:Builder|Factory)?|AbstractStringBuilder|Character|Integer|Long|Double|Float|Math)[.$]`,
    String.raw`kotlin\.(?:collections|text|sequences|ranges|jvm\.internal)\.`,
    String.raw`(?:android\.util|androidx\.collection)\.\w*(?:Array|Map|Set|Json|ContainerHelpers)\w*[.$]`,
    String.raw`org\.(?:json|kxml2)\.|com\.google\.(?:gson|protobuf|common\.collect)\.|com\.fasterxml\.|com\.squareup\.moshi\.|kotlinx\.serialization\.`,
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

/** A thread sleeps only in a system call, and those are made by the C library. So any other code on top is running. */
export function isComputingNatively(thread: Thread): boolean {
  const frames = ownNativeFrames(thread);
  const [top] = frames;
  if (!top || thread.kernelState !== null || thread.kernel.length > 0 || thread.unreadTop) return false;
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
  ["sorting", /^java\.util\.(?:\w*TimSort|DualPivotQuicksort)\./],
  ["decoding an image", /^android\.graphics\.(?:BitmapFactory|ImageDecoder|BitmapRegionDecoder)\./],
  ["encoding an image", /^android\.graphics\.Bitmap\.(?:nativeC|c)ompress$/],
  ["laying out text", /^android\.text\.(?:Static|Dynamic)Layout\.|^android\.graphics\.text\./],
];

/** What the JDK's or the platform's frames on top say of the work. */
export function kindOfWork({ java }: Thread): { what: string; frame: Frame } | undefined {
  for (const frame of java) {
    const origin = originOf(frame);
    if (origin !== "runtime" && origin !== "platform") break;
    const [what] = KINDS_OF_WORK.find(([, pattern]) => pattern.test(frame.symbol)) ?? [];
    if (what) return { what, frame };
  }
  return undefined;
}

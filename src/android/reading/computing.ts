// With no thread state, a Java frame on top is either at work or entering a lock. These tell the first from the second.

import type { Thread } from "../../model/dump.js";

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

export function isPlainlyComputing(thread: Thread): boolean {
  if (thread.unreadTop) return false;
  return wouldShowLockLine(thread) || TAKES_NO_MONITOR.test(thread.java[0]?.symbol ?? "");
}

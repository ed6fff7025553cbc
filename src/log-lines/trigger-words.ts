// The words that only a firing Watchdog or a real ANR produces, for the lines that are not as a device logs them.
// Each pattern takes in what the device fills in after its words, as a template or a search for them has none of it.

import { asPattern } from "../base/patterns.js";
import { ANR_REASON, ANR_REASON_HINTS } from "./anr-reasons.js";
import { looseWords } from "./loose-words.js";
import type { LogEventKind } from "./table.js";
import { WINDOW } from "./triggers.js";

export interface TriggerWords {
  /** A `reason` is an ANR's, with nothing to say whose. */
  kind: LogEventKind | "reason";
  /** The tag that the device logs them under. */
  tag: string;
  /** Its groups are an event's `detail` and `fields`. Those of an ANR are `process`, `pid` and `reason`. */
  pattern: RegExp;
  /**
   * Where they count. People use the words of a `field` in sentences too, so those must stand alone or after a label.
   * Those that need their `tag` are also names in Android's source.
   */
  counts: "anywhere" | "as-field" | "under-tag";
}

const COLON = String.raw` [:\uff1a]? `;
const STARS = String.raw`(?:\* ){0,3}`;
const KILLING = `WATCHDOG KILLING (?:SYSTEM PROCESS|THE SYSTEM)${COLON}`;
const SUBJECT = String.raw`(?<detail>(?:Blocked(?: in|$)|Open FD|com\.android\.server\.|null$|surfaceflinger hang).*)`;
const CLAUSE = String.raw`Blocked in (?:handler|monitor [\w$]+\.[\w.$]+?) on [^(),"]{1,60}\((?!xx|\.\.)[\w\s.:-]{1,60}\)(?: for \d+ s\b)?`;
const PROCESS = String.raw`(?<process>[a-z]\w{0,60}(?:\.\w{1,60}){1,12}(?::[\w.]{0,100}\w)?|system(?:_server)?\b)`;
/** With its spaces lost, `ANR in` is told from a word such as `AnrInfo` by how package names start. */
const ANR_IN = String.raw`(?<![a-z])ANR in(?:\s|(?=com\.|org\.|net\.|android\.|system)) (?:process: )?${PROCESS}`;
const ANR_FIELDS = String.raw`-?\d{1,3} , (?<pid>\d{1,9}) , ${PROCESS}`;
const REASON = `(?<reason>(?:${ANR_REASON.source}).*)`;

const ROWS: [TriggerWords["kind"], tag: string, TriggerWords["counts"], words: string][] = [
  ["kill", "Watchdog", "anywhere", `${STARS}${KILLING}${SUBJECT}`],
  ["kill", "Watchdog", "under-tag", `${STARS}${KILLING}(?<detail>.*)`],
  ["kill", "Watchdog", "as-field", String.raw`(?:\* ){3}${KILLING}$`],
  ["goodbye", "Watchdog", "under-tag", `${STARS}GOODBYE !`],
  ["early-dump", "Watchdog", "under-tag", "WAITED_(?:HALF|UNTIL_PRE_WATCHDOG)$"],
  ["early-dump", "Watchdog", "as-field", `${STARS}pre_watchdog happen ${STARS}${SUBJECT}`],
  ["overdue", "Watchdog", "as-field", `${STARS}SWT happen ${STARS}${SUBJECT}`],
  ["overdue", "watchdog", "as-field", `(?<detail>${CLAUSE}(?: ,(?: ${CLAUSE}| Blocked.*| $))*)`],
  [
    "stack-heading",
    "Watchdog",
    "as-field",
    String.raw`(?<![\w.:-])(?<detail>[a-z][\w.-]{0,40}?) annotated stack trace :$`,
  ],
  [
    "anr-event",
    "am_anr",
    "anywhere",
    String.raw`(?<=am_anr\W{1,12}(?:\d{1,9}\W{1,6})?)(?<![\d-])(?<detail>${ANR_FIELDS}.*)`,
  ],
  ["anr-event", "am_anr", "as-field", String.raw`\[ (?<detail>${ANR_FIELDS} , -?\d{6,} , [a-z].*)`],
  ["anr-report", "ActivityManager", "anywhere", String.raw`${ANR_IN} \([\w.]+/[\w.$]+\)`],
  ["anr-report", "ActivityManager", "as-field", ANR_IN],
  [
    "input-timeout",
    "InputDispatcher",
    "anywhere",
    String.raw`Application is not responding : (?=\w+ \{)${WINDOW}(?:\.\s.*?(?:Reason : (?<reason>.*))?)?$`,
  ],
  [
    "input-timeout",
    "InputDispatcher",
    "anywhere",
    String.raw`\bWindow (?=[0-9a-f]{2,8}\s)${WINDOW} is unresponsive : (?<reason>.*)`,
  ],
  ["input-timeout", "WindowManager", "anywhere", String.raw`\bANR in (?=\w+ \{)${WINDOW}\. Reason : (?<reason>.*)`],
  [
    "input-timeout",
    "WindowManager",
    "anywhere",
    String.raw`Input event dispatching timed out sending to (?:application )?(?=\w+ [.{])${WINDOW}(?:\. Reason : (?<reason>.*))?$`,
  ],
  [
    "anr-sign",
    "WindowManager",
    "anywhere",
    String.raw`(?<=\b[0-9a-f]{5,8} (?:u\d+ )?)(?<dialog>Application Not Responding) : ${PROCESS}`,
  ],
  ["anr-sign", "WindowManager", "as-field", `Application Not Responding : ${PROCESS}`],
  ["anr-sign", "ActivityManager", "anywhere", String.raw`Completed ANR of ${PROCESS} in \d+ ms`],
  [
    "anr-sign",
    "ActivityManager",
    "anywhere",
    String.raw`Killing (?<pid>\d{1,9}) : ${PROCESS}/.{0,40}?: (?<ending>(?:bg )?anr|user request after error(?= :))(?:$| : ${REASON})`,
  ],
  [
    "closed-by-user",
    "ActivityManager",
    "anywhere",
    String.raw`Killing (?<pid>\d{1,9}) : ${PROCESS}/.{0,40}?: (?<ending>user request after error)$`,
  ],
  [
    "anr-sign",
    "am_kill",
    "anywhere",
    String.raw`\[ ${ANR_FIELDS} , -?\d{1,4} , (?<ending>(?:bg )?anr) (?:[,\]]|: ${REASON})`,
  ],
  ["anr-sign", "Monkey", "as-field", String.raw`NOT RESPONDING : ${PROCESS} \(pid (?<pid>\d{1,9})\)`],
  [
    "anr-sign",
    "ActivityManager",
    "anywhere",
    String.raw`ApplicationExitInfo\(.{0,80}?\bpid=(?<pid>\d{1,9}) .{0,120}?process=${PROCESS} reason=6 \(ANR\)(?=(?:.{0,200}?description=(?<ending>bg anr|user request after error))?)(?=(?:.*?\btrace=(?<trace>/[\w./-]+))?)(?:.{0,200}?${REASON.replace(".*", ".*?")} state=)?`,
  ],
  ["reason", "ActivityManager", "as-field", `(?:(?:bg )?ANR${COLON}|user request after error : )?${REASON}`],
  ["reason", "ActivityManager", "anywhere", "(?<=run failed due to '?)(?<reason>keyDispatchingTimedOut)"],
];

/** The first that a line holds is meant. */
export const TRIGGER_WORDS: readonly TriggerWords[] = ROWS.map(([kind, tag, counts, words]) => ({
  kind,
  tag,
  counts,
  pattern: looseWords(words),
}));

/** A part of each, in seven characters or more besides spaces. */
const HINTS = [
  "*** WATCHDOG",
  "WATCHDOG KILL",
  "GOODBYE",
  "ED_HALF",
  "UNTIL_PRE",
  "watchdog happen",
  "SWT happen",
  "Blocked in han",
  "Blocked in mon",
  "annotated stack",
  "Completed ANR",
  "user request",
  "=6 (ANR)",
  "is unresponsive",
  ...ANR_REASON_HINTS,
];

/** Turns nearly every line away with one test. */
export const TRIGGER_HINT = looseWords(
  [...HINTS.map(asPattern), String.raw`ANR in|am_anr|[:,] (?:bg )?anr\b|\[ -?\d+ , \d+ , [\w.:]+ , -?\d{6,} ,`].join(
    "|",
  ),
);

const followedBy = (words: string, ends: Iterable<string>): string[] => [...ends].map((end) => words + end);

/** A thread dump in the log shows itself by its header, a thread's priority and id, or a lock's owner. */
const RELAYED_DUMP_SPELLINGS = [
  "----- pid ",
  ...Array.from({ length: 11 }, (_, priority) => `=${priority} tid=`),
  "held by thread",
];

/** The hints as plain text of seven characters or more, for a search of bytes. Skimming stops at each, in any case. */
export const TRIGGER_SPELLINGS = [
  ...HINTS.flatMap((hint) => ["", " ", "  "].map((gap) => hint.replaceAll(" ", gap))),
  ...followedBy("ANR in", " \t\r\n"),
  ...followedBy("ANRin", ["com.", "org.", "net.", "android.", "system", "process", "Window", "Activity"]),
  ...followedBy("am_anr", ` \t:=,([]|"'`),
  ...followedBy("ANR", ["  in", "\nin ", " \nin", "\r\nin"]),
  "am_kill",
  ": bg anr",
  ...followedBy("): anr", ":\r\n"),
  ...RELAYED_DUMP_SPELLINGS,
];

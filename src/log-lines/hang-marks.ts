// What gives a hang away in text that could not be read.

interface HangMark {
  /** The group `about` is what a hang that was read must share with the text, for the text to be its echo. */
  pattern: RegExp;
  shows: "watchdog" | "anr" | "lock-wait" | "thread";
  /** What is searched for in the parts that are skipped. It has seven characters or more. */
  word?: string;
  /** How a log message with the mark starts, in six characters or more. */
  logStarts?: readonly string[];
}

const HANG_MARKS: readonly HangMark[] = [
  {
    pattern: /(?<about>Blocked in (?:handler on|monitor \S)[^(),]{1,200}(?:\([^()]{1,80}\))?)/,
    shows: "watchdog",
    word: "Blocked in ",
    logStarts: ["Blocked in"],
  },
  {
    pattern: /WATCHDOG KILLING|\*\*\* GOODBYE!/,
    shows: "watchdog",
    word: "WATCHDOG KILL",
    logStarts: ["*** WATCHDOG", "WATCHDOG KILL"],
  },
  {
    pattern: /\b(?:ANR in|Completed ANR of) (?:(?<about>[a-z]\w{0,40}(?:\.\w{1,40}){1,12})|\S)/,
    shows: "anr",
    word: "ANR in ",
    logStarts: ["ANR in", "Completed ANR"],
  },
  { pattern: /^Killing \d+:(?<about>[\w.]{1,200})[:/].{0,100}: (?:bg )?anr$/, shows: "anr", logStarts: ["Killing "] },
  {
    pattern: /Input (?:event )?dispatching timed out/,
    shows: "anr",
    word: "Input dispatching t",
    logStarts: ["Input dispatching"],
  },
  { pattern: /\bam_anr *[:(]|Application ?Not ?Responding|ANR_EXCEPTION|\bANRError\b/, shows: "anr" },
  {
    pattern: /(?:- )?waiting to lock (?:(?:<|&lt;|\\<)?(?<about>0x[0-9a-f]{4,16})|\(a )/,
    shows: "lock-wait",
    word: "waiting to lock",
    logStarts: ["- waiting to lock"],
  },
  { pattern: /(?<about>\bheld by (?:thread |tid=)\d+)/, shows: "lock-wait" },
  {
    pattern: /(?:"[^"]{1,100}" (?:daemon )?)?(?<about>\bprio=\d+ tid=\d+ [A-Z]\w+)|\btid=\d+ systid=\d/,
    shows: "thread",
    word: "=5 tid=",
    logStarts: ['"main"'],
  },
];

/** The lines that follow the first of a hang's logged block. They name no hang, but nothing else logs them so. */
const BLOCK_LINES: readonly { shows: "watchdog" | "anr"; tag: RegExp; levels: string; pattern: RegExp }[] = [
  {
    shows: "watchdog",
    tag: /^Watchdog$/,
    levels: "WE",
    pattern: /^(?:at [\w$<>-]+\.[\w$.<>-]+\(|- (?:locked|waiting) )/,
  },
  {
    shows: "anr",
    tag: /^(?:ActivityManager|ANRManager)$/,
    levels: "E",
    pattern:
      /^(?:PID: \d+$|(?:Reason|Parent|ErrorId|Frozen): |Load: \d|CPU usage from |----- (?:Output from|End output from) |(?:some|full) avg10=|[+-]? ?[\d.,]{1,7}% (?:\d+\/|TOTAL: ))/,
  },
  { shows: "anr", tag: /^am_anr$/, levels: "I", pattern: /^/ },
];
/** The first lines of a log are never skimmed, so these only need to catch a block that lost its start further down. */
export const BLOCK_LINE_STARTS = ["ErrorId: ", "Load: ", "CPU usage from "];
/** The Watchdog logs the frames of its own failures too. */
export const STARTS_EXCEPTION =
  /^(?:Caused by: )?[\w$.]+(?:Exception|Error|Throwable|TerribleFailure)\b|^\.\.\. \d+ more/;

export function blockShownBy(tag: string | null, level: string | null, message: string): "watchdog" | "anr" | null {
  const isIts = (line: (typeof BLOCK_LINES)[number]): boolean =>
    line.tag.test(tag ?? "") && line.levels.includes(level ?? "") && line.pattern.test(message);
  return BLOCK_LINES.find(isIts)?.shows ?? null;
}

export const HANG_WORDS = HANG_MARKS.flatMap(({ word }) => word ?? []);
export const MARKED_LOG_STARTS = HANG_MARKS.flatMap(({ logStarts }) => logStarts ?? []);

const ANY_MARK = new RegExp(HANG_MARKS.map(({ pattern }) => pattern.source.replace("?<about>", "")).join("|"));

export function hasHangWord(text: string): boolean {
  return HANG_WORDS.some((word) => text.includes(word));
}

export interface FoundMark {
  shows: HangMark["shows"];
  about: string | undefined;
  index: number;
}

export function hangMarkIn(text: string): FoundMark | null {
  for (const { pattern, shows } of ANY_MARK.test(text) ? HANG_MARKS : []) {
    const match = pattern.exec(text);
    if (match) return { shows, about: match.groups?.about, index: match.index };
  }
  return null;
}

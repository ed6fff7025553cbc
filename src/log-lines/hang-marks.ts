// What gives a hang away in text that could not be read.

interface HangMark {
  /** The group `about` is what a hang that was read must share with the text, for the text to be its echo. */
  pattern: RegExp;
  shows: "watchdog" | "anr" | "lock-wait" | "thread";
  /** What is searched for in the parts that are skipped. Each costs a pass, quickest if its first letter is rare. */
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
    word: "NR in ",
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

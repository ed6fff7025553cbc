// The lines of a traces file, one token each.
import type { TokenType } from "chevrotain";
import { category, lineToken } from "../line-grammar.js";

/** Any line that opens no block, and so can be passed over wherever it is out of place. */
export const Loose = category("Loose");
export const StackLine = category("StackLine", Loose);
/** A loose line that is no part of a thread. */
export const Aside = category("Aside", Loose);
export const Filler = category("Filler", Aside);
export const ProcessInfo = category("ProcessInfo");
export const Opener = category("Opener");
export const Preamble = category("Preamble");

const SHAPES = {
  JavaFrame: [/at \S/, StackLine],
  Detail: [/\| |\|?(?:group="|sysTid=\d+ +nice=|state=\S +schedstat=|stack=0x|held mutexes=)/, Loose],
  NativeFrame: [/(?:native: *)?#\d+ +pc |native: *(?:#\d+|pc) /, StackLine],
  KernelFrame: [/kernel: |\[<[0-9a-f]+>\]/, StackLine],
  Lock: [
    /- ?(?:locked|waiting|sleeping|parking) |[*•–—]? ?(?:locked|waiting (?:to lock|on)|sleeping on) +(?:<|\(a |an unknown)/,
    StackLine,
  ],
  ThreadHeader: [/"[^\n]*" +(?:daemon +)?(?:prio|tid|sysTid)=/],
  Channel: [/sysTid=\d/, Aside],
  ProcessHeader: [/----- pid \d+ at /, Opener],
  ChannelsHeader: [/----- Waiting Channels: pid \d/],
  KernelSectionHeader: [/----- begin pid \d+ kernel stacks/],
  End: [/----- end (?:pid )?\d/],
  Dumping: [/----- dumping pid: \d/, Preamble],
  CmdLine: [/[Cc]md ?line: /, Opener, ProcessInfo],
  ThreadsBanner: [/DALVIK THREADS/, Opener, ProcessInfo],
  Fingerprint: [/Build fingerprint: /, ProcessInfo, Aside],
  DebugStore: [/Debug Store: /, ProcessInfo, Aside],
  KernelStackHeader: [/\/proc\/\d+\/stack:|KERNEL SPACE BACKTRACE, sysTid=\d/],
  Subject: [/Subject:/, Preamble],
  WatchdogType: [/Watchdog-Type: /, Preamble],
  CriticalLogHeader: [/--- CriticalEventLog ---/],
  CriticalLogLine: [/(?:timestamp_ms|window_ms): |half_watchdog </, Aside],
  Truncated: [/\[\[TRUNCATED\]\]/, Preamble],
} satisfies Record<string, [RegExp, ...TokenType[]]>;

export const Token = Object.fromEntries(
  Object.entries(SHAPES).map(([name, [start, ...categories]]) => [name, lineToken(name, start, ...categories)]),
) as Record<keyof typeof SHAPES, TokenType>;
export const Blank = lineToken("Blank", /(?=\n)/, Filler, ProcessInfo);
export const Other = lineToken("Other", /(?:)/, Filler, ProcessInfo);

/** Tokens with no shape of their own, for the lines that an importer has read. */
export const Given = {
  Heading: category("Heading", Opener, ProcessInfo),
  Entry: category("Entry", StackLine),
  Note: category("Note", Aside, ProcessInfo),
};

export const TOKENS = [
  ...Object.values(Token),
  Blank,
  Other,
  ...Object.values(Given),
  Loose,
  Aside,
  Filler,
  StackLine,
  ProcessInfo,
  Opener,
  Preamble,
];

/** Matches the lines that this grammar has a token for. */
export const TRACE_LINE = new RegExp(
  `^(?:${Object.values(SHAPES)
    .map(([start]) => start.source)
    .join("|")})`,
);

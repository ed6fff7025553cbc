// What grep, an editor, a CI job or a terminal puts before every line. No list of them could be whole, so a prefix is
// learned from whatever stands before a line that is known by sight.
//
//   traces.txt-12-"main" prio=5 tid=1 Blocked          Line 12: "main" prio=5 tid=1 Blocked
//   2025-03-14T09:27:00.1234567Z   at a.b.C.d(C.java:1)          emulator_1  | Cmd line: system_server

import type { Line } from "../../model/source.js";
import { splitKernelLine } from "../kernel/prefix.js";
import { classify } from "../logcat/classify.js";
import { parseLogLine } from "../logcat/formats.js";
import { isSourceCode } from "../logcat/surroundings.js";
import { parseTrimmedLine } from "../logcat/trimmed.js";
import { undecorated } from "./clean.js";
import { patternOf } from "./prefix-pattern.js";

const THREAD_HEADER = /"[^"]{1,100}" +(?:daemon +)?(?:prio|tid|sysTid)=\d[\w= ]{0,60}$/;
/** Lines that prose is unlikely to end in. */
const OPENER = new RegExp(
  String.raw`${THREAD_HEADER.source}|-{5} (?:pid \d|Waiting Channels|dumping pid)|-{6} [A-Z]{2}|== dumpstate: |Cmd ?line: |DALVIK THREADS|Subject: Blocked|(?:[VDIWEF][ /])?Watchdog *[:(].{0,12}\*\*\* WATCHDOG`,
);
/** Lines that count only if most others have the same prefix. */
const KNOWN_LINE = new RegExp(
  String.raw`${OPENER.source}|Subject: |ANR in \w+\.|(?:[VDIWEF][ /])?(?:Watchdog|ActivityManager|am_anr) *[:(]|\*\*\* WATCHDOG|\bat [\w$]+\.[\w$.<>-]+ ?\(|\b[a-z]\w{0,40}(?:\.[\w$<>]{1,100}){2,12} ?\((?:\w+\.(?:java|kt):\d|SourceFile|Native [Mm]ethod)|\b[A-Z]\w{0,80}\.(?:java|kt):-?\d+ - \w|(?:native: )?#\d\d +pc |(?:<\d>)?\[ *\d+\.\d{6}\]`,
);
const PROSE = /(?<!\d)[a-z]$|[a-z]{2} +[a-z]{2}|["'`(=]$|[^\x20-\x7e\t]{3}/i;
const LONGEST_PREFIX = 200;
const LEAST_SHARE = 0.6;
/** Words are prose, unless this many lines start with the same ones. */
const FEWEST_WITH_WORDS = 3;
const MOST_TRIES_IN_HEAD = 20;
/** A prefix met in mid-file is given up after this many lines without it. */
const MOST_MISSES = 3;

function prefixBefore(known: RegExp, content: string): string | null {
  const index = content.search(known);
  return index <= 0 || index > LONGEST_PREFIX ? null : content.slice(0, index).trimEnd();
}

function isLogged(content: string): boolean {
  const line = { file: "", line: 0, text: content, content };
  if (parseLogLine(line) ?? splitKernelLine(content)) return true;
  const trimmed = parseTrimmedLine(line);
  return (
    trimmed !== null &&
    (trimmed.level !== null || trimmed.tag === "Watchdog" || (trimmed.time !== null && classify(trimmed) !== null))
  );
}

function prefixOfMost(head: string): RegExp | null {
  const lines = head
    .split(/[\r\n]+/)
    .map(undecorated)
    .filter(Boolean);
  let tries = 0;
  let isLog = false;
  for (const content of lines) {
    const prefix = prefixBefore(KNOWN_LINE, content);
    if (!prefix || isSourceCode(content.slice(0, content.search(KNOWN_LINE)), "")) continue;
    isLog ||= isLogged(content);
    // The log's readers take a log's own prefix. Only a dump that was logged line by line is better off without it.
    if (isLog && !THREAD_HEADER.test(content)) continue;
    const pattern = patternOf(prefix);
    const sharing = lines.filter((line) => pattern.test(line)).length;
    if (sharing >= lines.length * LEAST_SHARE && (sharing >= FEWEST_WITH_WORDS || !PROSE.test(prefix))) return pattern;
    if (++tries === MOST_TRIES_IN_HEAD) break;
  }
  return null;
}

export class LinePrefix {
  private readonly ofFile: RegExp | null;
  private ofRun: RegExp | null = null;
  private misses = 0;

  constructor(head: string) {
    this.ofFile = prefixOfMost(head);
  }

  get isKnown(): boolean {
    return this.ofRun !== null || this.ofFile !== null;
  }

  peel(line: Line): Line {
    if (!this.isKnown) return line;
    const inRun = this.ofRun?.exec(line.content);
    this.misses = inRun ? 0 : this.misses + 1;
    if (this.misses > MOST_MISSES) this.ofRun = null;
    const match = inRun ?? this.ofFile?.exec(line.content);
    if (!match) return line;
    const rest = line.content.slice(match[0].length);
    // A prefix that opens a quotation has its end after the text.
    return { ...line, content: undecorated(match[0].endsWith('"') ? rest.replace(/"\W{0,3}$/, "") : rest) };
  }

  /** Takes a line that no reader knew. Returns whether it starts a run of lines with a prefix. */
  learn({ content }: Line): boolean {
    const prefix = prefixBefore(OPENER, content);
    if (prefix === null || PROSE.test(prefix)) return false;
    this.ofRun = patternOf(prefix);
    return true;
  }
}

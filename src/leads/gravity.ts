// How grave a line is by its own words, and which lines only belong to the reporting of a hang.

import { SECOND } from "../base/time.js";
import { isTrigger, LOG_LINES } from "../log-lines/table.js";
import { classify, classifyKernelText } from "../parse/logcat/classify.js";
import type { LoggedLine } from "../parse/stretches/records.js";

/** Those that declare a hang, take its dumps or print them. */
const REPORTING_TAG =
  /^(?:[Ww]atchdog|am_anr|tombstoned|(?:lib)?debuggerd\w*|crash_dump\d*|dumpstate|chatty|ANR\w*|Anr\w*|DropBox\w*|AEE\S*|AES)$/;
const REPORTING = new RegExp(
  [
    String.raw`\bANR\b|[aA]pp(?:lication)? ?(?:is )?[nN]ot ?[rR]esponding|[dD]ispatching timed out|^Timeout (?:executing service|of broadcast)`,
    // These are the hang itself, as the app or system_server sees it.
    "^Skipped \\d+ frames|^Davey!|^Receiver during timeout|^Activity [a-z ]{1,30} timeout|^Launch timeout|^Window (?:freeze|replacement) timeout",
    "reacting to signal|Wrote stack traces|stack traces? (?:file|to)|Signal Catcher|^Sending signal|^Dumping |^Collecting stacks",
    String.raw`^(?:Reason|Load|PID|Parent|ErrorId|Frozen): |^CPU usage|^[+-]?[\d.]+% |^sysrq|^SysRq`,
  ].join("|"),
);
const WINDOW_TAG = /^(?:Activity|Window|Input)\w*$/;
/** Of a window or of the process that hung, this only reports the hang. Of anything else it is news. */
export const NO_RESPONSE = /not responding|unresponsive/i;
/** Of a tombstone, only these say why. */
export const CRASH_REASON = /^(?:Abort message|Cause): /;
/** A further line of a stack or of a dump of registers, which says nothing by itself. */
const FRAME =
  /^(?:at [\w$.<>-]+ ?\(|(?:native: )?#\d+ +pc |\.\.\. \d+ more|- (?:locked|waiting|sleeping)|\| |(?:\[<\w+>\] |\? )?\(?[\w.]+\+0x[0-9a-f]+\/0x|Call [Tt]race|task:.{1,32} state:|.{1,16} [RSD] .{1,60}\d +\d+ 0x\w{8}$)/;

/** Drivers and HALs give ETIMEDOUT as -110. */
const TIMEOUT =
  /\btime(?:d)?[ -]?out\b(?! ?[=:] ?\d)|_timeout\b(?![=:])|ETIMEDOUT|\b(?:err(?:or|no)?|ret|rc|status|failed)[ =:(]{1,3}-110\b|TIMED_OUT|Timeout ?Exception/i;
const STALL =
  /too (?:long|slow)|\b(?:stuck|stall(?:ed|s)?|hangs?|hung|overdue|dead-?lock\w*|lockup|starv\w+|unresponsive|not responding|holding the \w+ lock|no (?:response|reply|answer)|still waiting|(?:did not|didn't|never) (?:respond|signal|answer|complete|finish|return)|blocked for)\b/i;
const BREAKDOWN =
  /\b(?:died|crash(?:ed|ing)?|abort(?:ed|ing)?|fatal|panic|corrupt\w*|fault|reset(?:ting)?|recovery|reg(?:ister)?s? dump|no space|out of memory|too many|exhausted|spamming|overflow|(?<!to )freeze|I\/O error)\b|OutOfMemory|DeadObject|DEAD_OBJECT|ENOSPC|ENOMEM/i;
/** The kernel's words for a DSP, modem or radio chip that died. They come from the restart code, not from its driver. */
export const CHIP_CRASH =
  /fatal error (?:on|received)|subsystem failure|restart sequence requested|(?:watchdog|wdog) bite|crash detected in|(?:firmware|\bfw) (?:has )?(?:crash|assert)/i;
/** A banner, or word of what is about to be done: the trouble itself is in another line. */
export const ANNOUNCEMENT = /([=*#-])\1{4}|\breg(?:ister)?s? dump|\b(?:preparing|about|going) to\b/i;
const FAILURE =
  /fail|\berr(?:or|no)?\b|Exception\b|\b(?:cannot|can't|could not|couldn't|unable|denied|refused|retry\w*|busy)\b/i;
const DURATION = /(?<![\w.])(\d{1,9}(?:\.\d+)?) ?(ms|msecs?|millis\w*|s|secs?|seconds?)\b/g;
const TAKES_TIME = /\b(?:took|takes?|spent|slow|cost|elapsed|waited|blocked|contention|latency|paused|duration)\b/i;
/** A wait that failed, with how long it had lasted. */
const GAVE_UP = /\b(?:unable to|could not|waiting)\b.{0,200} for \d|(?:timed out|TimeoutException).{0,200} after \d/i;
/** A shorter delay is jank, and no part of a hang. */
const LONG_MS = SECOND;

const BY_LEVEL: Record<string, number> = { F: 3, A: 3, E: 2, W: 1 };
const BY_SORT = { grave: 3, failure: 1, plain: 0 };

export interface Gravity {
  /** From 0 to 6. */
  points: number;
  /** A `grave` line tells of a stall or a breakdown. A healthy device logs a `failure` all the time. */
  sort: "grave" | "failure" | "plain";
  /** How long it says that something took, if that is long. */
  tookMs: number | null;
  /** What it calls a wait that went wrong, or what made a thread wait. */
  wait?: "timeout" | "stall" | "throttling";
}

function statedMs(message: string): number | null {
  if (!TAKES_TIME.test(message) && !GAVE_UP.test(message)) return null;
  const all = [...message.matchAll(DURATION)].map(
    ([, amount, unit]) => Number(amount) * (unit?.[0] === "s" ? SECOND : 1),
  );
  return all.length > 0 ? Math.max(...all) : null;
}

/** One line that says so is routine. A driver that keeps saying it is stuck. */
export function gravityOfRepeated(line: LoggedLine, gravity: Gravity): Gravity {
  if (!line.isKernel || gravity.sort === "grave" || !/\bwait(?:ing)? (?:for|on|until)\b/i.test(line.message))
    return gravity;
  return { ...gravity, points: gravity.points - BY_SORT[gravity.sort] + BY_SORT.grave, sort: "grave", wait: "stall" };
}

/** Null for a line that can be no lead. */
export function gravityOf(line: LoggedLine): Gravity | null {
  const message = line.message.trim();
  if (message === "" || REPORTING_TAG.test(line.tag ?? "") || REPORTING.test(message) || FRAME.test(message))
    return null;
  if (WINDOW_TAG.test(line.tag ?? "") && NO_RESPONSE.test(message)) return null;
  if (line.tag === "DEBUG" && !CRASH_REASON.test(message)) return null;
  const event = line.isKernel ? classifyKernelText(line) : classify(line);
  if (event && (isTrigger(event) || LOG_LINES[event.kind].retention === "setting")) return null;
  const tookMs = event?.durationMs ?? statedMs(message);
  const isTimeout = TIMEOUT.test(message);
  const isStall = isTimeout || STALL.test(message);
  if (tookMs !== null && tookMs < LONG_MS && !(isStall && FAILURE.test(message)))
    return { points: 0, sort: "plain", tookMs: null };
  // dmesg prints no level unless asked.
  const byLevel = line.level === null ? 1 : (BY_LEVEL[line.level] ?? 0);
  // Below a warning, such words are mostly names and settings.
  const saysSo = (isStall && line.level !== "D" && line.level !== "V") || (byLevel > 0 && BREAKDOWN.test(message));
  const isGrave = saysSo || (line.isKernel && CHIP_CRASH.test(message)) || tookMs !== null || byLevel === BY_LEVEL.F;
  const sort = isGrave ? "grave" : FAILURE.test(message) ? "failure" : "plain";
  return { points: byLevel + BY_SORT[sort], sort, tookMs, wait: isTimeout ? "timeout" : isStall ? "stall" : undefined };
}

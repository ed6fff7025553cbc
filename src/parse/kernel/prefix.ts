// The prefixes of a kernel log: a level and a time, then whatever the vendor adds.
//
//   <6>[  812.500104] [ T1205] text          [Fri Mar 14 09:27:08 2025] text        dmesg -T
//   <4>[  815.020300]  (2)[1209:android.io]text          6,4410,812500104,-;text    /dev/kmsg
import { fromSeconds, type Instant, parseWallTime } from "../../base/time.js";

const MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec";

function dated([, month = "", day = "", time, year]: RegExpExecArray): Instant | null {
  const number = String(MONTHS.indexOf(month) / 3 + 1).padStart(2, "0");
  return parseWallTime(`${year ? `${year}-` : ""}${number}-${day.padStart(2, "0")} ${time}`);
}

const STAMPS: [RegExp, (match: RegExpExecArray) => Instant | null][] = [
  [
    /^(?:<\d+>|kern {0,3}:\w{3,6} {0,3}:)? ?\[ *(\d+\.\d+)(?:@\d+| \/ [^\]]{1,30})?\]/,
    ([, seconds]) => fromSeconds(Number(seconds)),
  ],
  [/^(?:<\d+>)?\[\w{3} ([A-Z][a-z]{2}) {1,2}(\d\d?) (\d\d:\d\d:\d\d) (\d{4})\]/, dated],
  [/^([A-Z][a-z]{2}) {1,2}(\d\d?) (\d\d:\d\d:\d\d) \S{1,64} kernel:(?: \[ *\d+\.\d+\])?/, dated],
  [/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d,\d{6}[+-]\d\d:?\d\d/, ([time]) => parseWallTime(time)],
  [/^\d{1,3},\d+,(\d+),[-c+][^;]{0,40};/, ([, microseconds]) => fromSeconds(Number(microseconds) / 1e6)],
  [/^(?:<[0-7]>|(?=\[ *[TC]\d+\]|\(CPU:\d))/, () => null],
];
/** The caller, the CPU and the running task, as printk and vendors print them. */
const WRITER =
  /^(?: {0,3}(?:[-.I]?(?:\(\d+\))?\[ *(?:[TC]?\d+|(?:pid:)?\d+[:,][^\]]{0,40}|\d+s? ?[\d:. -]{8,30})\]|\(CPU:\d+-pid:[^)]{0,40}\)|c\d+ +\d+(?= ))){0,3} */;

const LEVEL = /^(?:<(\d+)>|(\d{1,3}),\d+,\d+,|kern {0,3}:(\w+))/;
const LEVEL_NAMES = ["emerg", "alert", "crit", "err", "warn", "notice", "info", "debug"];
const AS_LOGCAT = "FFFEWIID";

/** A line's level as logcat would print it; null if it has none. */
export function kernelLevelOf(content: string): string | null {
  const [, bracketed, field = bracketed, name] = LEVEL.exec(content) ?? [];
  // The higher bits are the facility.
  return AS_LOGCAT[field === undefined ? LEVEL_NAMES.indexOf(name ?? "") : Number(field) & 7] ?? null;
}

export function withoutWriter(text: string): string {
  return text.replace(WRITER, "");
}

/** Splits a line of the kernel log into its time and its text. */
export function splitKernelLine(content: string): { time: Instant | null; text: string } | null {
  for (const [pattern, timeOf] of STAMPS) {
    const match = pattern.exec(content);
    if (match) return { time: timeOf(match), text: withoutWriter(content.slice(match[0].length)) };
  }
  return null;
}

import { platform } from "#platform";
import { hangMarkIn } from "../log-lines/hang-marks.js";
import type { WarningKind } from "../model/warning.js";
import { numbersIn } from "./bytes.js";

export type Encoding = "utf-8" | "utf-16le" | "utf-16be";

export type Sniffed =
  | { kind: "zip" | "gzip" | "tar" }
  | { kind: "text"; encoding: Encoding }
  | { kind: "unreadable"; loss: WarningKind; why: string };

/** Enough to tell the encoding, and whether a terminal wrapped the lines. */
export const HEAD_BYTES = 16 * 1024;
const MOST_CONTROL_BYTES = 0.05;
const FEWEST_LINES_AMONG_NOISE = 3;
const LOG_LINE =
  /^(?:[\d-]{5,10} \d\d:\d\d:|(?:<\d>)?\[ *\d+\.\d+\]|[VDIWEF][ /]\w{3}|[ \t]{1,8}at \w)[\t -~]{12,300}$/gm;

const UNOPENED: [magic: RegExp, format: string, command: string][] = [
  [/^7z\xbc\xaf\x27/, "a 7z archive", "7z x"],
  [/^Rar![^ -~]{2}/, "a rar archive", "unrar x"],
  [/^\xfd7zXZ/, "an xz file", "xz -d"],
  [/^BZh[1-9]1AY/, "a bzip2 file", "bzip2 -d"],
  [/^\x28\xb5\x2f\xfd/, "a zstd file", "zstd -d"],
  // biome-ignore lint/suspicious/noControlCharactersInRegex: a magic number
  [/^\x04\x22\x4d\x18/, "an lz4 file", "lz4 -d"],
];
/** The sizes that the header of a binary log record has had. */
const LOG_HEADER_BYTES = [20, 24, 28];

/** Each record of `logcat -B` starts with the sizes of its payload and its header. */
function isBinaryLog(head: Uint8Array): boolean {
  const numbers = numbersIn(head);
  const headerAt = (at: number): number => (at + 4 <= head.length ? numbers.getUint16(at + 2, true) : 0);
  const size = headerAt(0);
  return LOG_HEADER_BYTES.includes(size) && headerAt(size + numbers.getUint16(0, true)) === size;
}

function utf16Order(head: Uint8Array): Encoding | null {
  if (head[0] === 0xff && head[1] === 0xfe) return "utf-16le";
  if (head[0] === 0xfe && head[1] === 0xff) return "utf-16be";
  // Text that starts as UTF-8 stays so; what PowerShell appended to it is mended line by line.
  if (/^[\t-~]{8}/.test(platform.latin1(head, 0, 8))) return null;
  let little = 0;
  let big = 0;
  for (let at = 0; at + 1 < head.length; at += 2) {
    if (head[at] !== 0 && head[at + 1] === 0) little++;
    if (head[at] === 0 && head[at + 1] !== 0) big++;
  }
  if (Math.max(little, big) < head.length * 0.3) return null;
  return little > big ? "utf-16le" : "utf-16be";
}

/** NULs, white space and colour codes all occur in real dumps, so they do not count. */
function isBinary(head: Uint8Array): boolean {
  let control = 0;
  for (const byte of head) if (byte > 0 && byte < 32 && byte !== 27 && (byte < 9 || byte > 13)) control++;
  if (control <= head.length * MOST_CONTROL_BYTES) return false;
  // A serial console is text with bursts of noise.
  const text = platform.latin1(head);
  return (text.match(LOG_LINE)?.length ?? 0) < FEWEST_LINES_AMONG_NOISE && !hangMarkIn(text);
}

/** A heap dump, or a CPU profile of ART's or simpleperf's. A report may ask for these, for its reader to open. */
export function isProfile(head: Uint8Array): boolean {
  return /^(?:JAVA PROFILE 1\.0|\*version\n\d|SLOW[\s\S]\0|SIMPLEPERF[\s\S]\0)/.test(platform.latin1(head, 0, 32));
}

export function sniff(head: Uint8Array, name: string): Sniffed {
  if (head.length === 0) return { kind: "unreadable", loss: "irrelevant", why: "the file is empty" };
  const start = platform.latin1(head, 0, 512);
  if (start.startsWith("PK\x03\x04") || start.startsWith("PK\x05\x06")) return { kind: "zip" };
  if (start.startsWith("\x1f\x8b")) return { kind: "gzip" };
  if (start.startsWith("ustar", 257)) return { kind: "tar" };
  for (const [magic, format, command] of UNOPENED) {
    if (!magic.test(start)) continue;
    return {
      kind: "unreadable",
      loss: "unopened",
      why: `${format}, which hangdog cannot open. Unpack it (${command}) and pass the result`,
    };
  }
  if (isBinaryLog(head))
    return {
      kind: "unreadable",
      loss: "unopened",
      why: "a binary log (logcat -B), which hangdog cannot read. Save the log as text",
    };
  const encoding = utf16Order(head);
  if (encoding || !isBinary(head)) return { kind: "text", encoding: encoding ?? "utf-8" };
  const isDatabase = /\.dbg$/i.test(name);
  const why = isDatabase
    ? "a MediaTek exception database, which hangdog cannot open. Unpack it with MediaTek's GAT or aee_extract and pass the folder"
    : "binary data, not a log, a dump or an archive";
  return { kind: "unreadable", loss: isDatabase ? "unopened" : "irrelevant", why };
}

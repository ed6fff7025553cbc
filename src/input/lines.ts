import { platform } from "#platform";
import { lazy } from "../base/collections.js";
import { Budget, DEFAULT_LIMITS, type Limits } from "../base/limits.js";
import { hasHangWord } from "../log-lines/hang-marks.js";
import type { Chunks } from "../platform/platform.js";
import type { Encoding } from "./sniff.js";

const LF = 10;
const CR = 13;
/** A string of this size is a cheap allocation for V8. Larger blocks are a little quicker, and raise the peak of memory. */
const BLOCK_BYTES = 32 * 1024;
/** Twice the longest log record. Parsers see no more of a line, which bounds the cost of every pattern. */
export const PARSED_LINE_BYTES = 8192;

/** Two whole lines of ASCII, which in UTF-16 would be a long run of rare characters. */
const APPENDED_TEXT = /[\t -~]{20,}\r?\n[\t -~]{20}/;
const APPENDED_TEXT_BYTES = 1024;

/** PowerShell writes UTF-16, and another shell may then append UTF-8 to the same file. */
async function* fromUtf16(chunks: Chunks, encoding: Encoding): Chunks {
  const decoder = new TextDecoder(encoding);
  let isAppended = false;
  for await (const chunk of chunks) {
    const lastZero = chunk.lastIndexOf(0);
    const tail = platform.latin1(chunk, lastZero + 1, lastZero + APPENDED_TEXT_BYTES);
    const end: number = isAppended ? 0 : APPENDED_TEXT.test(tail) ? lastZero + 1 : chunk.length;
    isAppended ||= end < chunk.length;
    const text = decoder.decode(chunk.subarray(0, end), { stream: true });
    yield platform.concat([platform.fromUtf8(text), chunk.subarray(end)]);
  }
}

/** A line past the default limit is clipped. Only a limit that the user gave refuses it. */
export function readingBudget(limits: Partial<Limits> = {}): Budget {
  return new Budget({ ...limits, lineBytes: limits.lineBytes ?? Infinity });
}

async function* withCarriageReturnsAsNewlines(chunks: Chunks): Chunks {
  for await (const chunk of chunks) yield platform.fromLatin1(platform.latin1(chunk).replaceAll("\r", "\n"));
}

/** An editor may have given the last line a newline, which with a CR and in UTF-16 takes four bytes. */
function endsLinesInCarriageReturns(head: Uint8Array): boolean {
  const lines = head.includes(LF) ? head.subarray(0, -4) : head;
  return lines.includes(CR) && !lines.includes(LF);
}

/** The start of a text stream, with the line ends that `asByteText` gives it. */
export function headText(head: Uint8Array, encoding: Encoding): string {
  const text = new TextDecoder(encoding).decode(head);
  return endsLinesInCarriageReturns(head) ? text.replaceAll("\r", "\n") : text;
}

/** Turns a text stream into bytes in which ASCII is ASCII and lines end in LF. */
export function asByteText(chunks: Chunks, encoding: Encoding, head: Uint8Array): Chunks {
  const bytes = encoding === "utf-8" ? chunks : fromUtf16(chunks, encoding);
  return endsLinesInCarriageReturns(head) ? withCarriageReturnsAsNewlines(bytes) : bytes;
}

function tellsOfHang(bytes: Uint8Array): boolean {
  return hasHangWord(platform.latin1(bytes));
}

/** The one place that knows of chunk boundaries: each block holds whole lines, and only the last may lack its LF. */
export async function* lineBlocks(chunks: Chunks, budget: Budget, file: string): Chunks {
  let carried: Uint8Array[] = [];
  let carriedBytes = 0;
  for await (const chunk of chunks) {
    const firstEnd = chunk.indexOf(LF) + 1;
    carriedBytes += firstEnd === 0 ? chunk.length : firstEnd - 1;
    budget.check("lineBytes", carriedBytes, file);
    if (firstEnd === 0) {
      // Of the rest of a line that long, one part that tells of a hang is enough to say that it went unread.
      if (carriedBytes <= DEFAULT_LIMITS.lineBytes) carried.push(chunk);
      else if (!carried.slice(-1).some(tellsOfHang) && tellsOfHang(chunk)) carried.push(chunk);
      continue;
    }
    const lastEnd = chunk.lastIndexOf(LF) + 1;
    yield platform.concat([...carried, chunk.subarray(0, firstEnd)]);
    for (let start = firstEnd, end = start; start < lastEnd; start = end) {
      end = chunk.indexOf(LF, Math.min(start + BLOCK_BYTES, lastEnd - 1)) + 1;
      yield chunk.subarray(start, end);
    }
    carried = [chunk.subarray(lastEnd)];
    carriedBytes = chunk.length - lastEnd;
  }
  if (carriedBytes > 0) yield platform.concat(carried);
}

/** UTF-16 that was appended to UTF-8. */
const INTERLEAVED_NULS = /^.{0,3}?\0[^\0]\0[^\0]\0/;
const gbk = lazy(() => new TextDecoder("gbk", { fatal: true }));

function decodeLegacy(bytes: Uint8Array): string {
  try {
    // In Western code pages a high byte stands alone among ASCII; in GBK both bytes of most characters are high.
    if (/[\x81-\xfe]{2}/.test(platform.latin1(bytes).replaceAll("\xa0", " "))) return gbk().decode(bytes);
  } catch {
    // Not GBK either: Latin-1 keeps every byte.
  }
  return platform.latin1(bytes);
}

/** One line's text without its ending. The string is a copy, so keeping it does not keep the block. */
export function decodeLine(block: Uint8Array, from: number, end: number, mostBytes = PARSED_LINE_BYTES): string {
  // A log that was truncated under its writer has a hole of NULs before the next line.
  let start = from;
  if (end - from > mostBytes) while (start < end && block[start] === 0) start++;
  let stop = end;
  while (stop > start && block[stop - 1] === CR) stop--;
  const isClipped = stop - start > mostBytes;
  if (isClipped) stop = start + mostBytes;
  const text = platform.utf8(block, start, stop);
  if (text.charCodeAt(0) === 0xfeff) return text.slice(1);
  if (INTERLEAVED_NULS.test(text)) return text.replace(/\0|\ufffd|\r/g, "");
  if (isClipped || !text.includes("\ufffd")) return text;
  const bytes = block.subarray(start, stop);
  return platform.isUtf8(bytes) ? text : decodeLegacy(bytes);
}

/** The name of a file or of an entry, in whichever encoding its maker used. */
export function decodeName(name: Uint8Array): string {
  return decodeLine(name, 0, name.length);
}

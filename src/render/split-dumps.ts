import { platform } from "#platform";
import { HangdogError } from "../base/errors.js";
import type { Limits } from "../base/limits.js";
import { safeName } from "../base/safe-name.js";
import { formatInstant } from "../base/time.js";
import { baseName } from "../base/wording.js";
import { numbersIn } from "../input/bytes.js";
import type { InputFile } from "../input/input-file.js";
import type { Capture } from "../model/capture.js";
import type { ProcessDump, TraceSet } from "../model/dump.js";
import type { Span } from "../model/source.js";
import { readSpans } from "../parse/excerpts.js";
import { dropCopies } from "../passes/drop-copies.js";

/** A process dump, with the Waiting Channels block that follows it. */
export interface DumpToWrite {
  dump: ProcessDump;
  span: Span;
}

export interface PieceFile {
  /** Several may have one stem: see `numberedName`. */
  stem: string;
  bytes: Uint8Array;
}

export interface PieceFilter {
  pid?: number;
  process?: string;
}

function piecesOf({ dumps }: TraceSet): DumpToWrite[] {
  const pieces: DumpToWrite[] = [];
  const stacked = new Set(dumps.filter(({ kind }) => kind !== "channels").map(({ pid }) => pid));
  for (const dump of dumps) {
    const last = pieces.at(-1);
    if (dump.kind === "channels" && last?.dump.pid === dump.pid) last.span.last = dump.span.last;
    else if (dump.kind !== "channels" || !stacked.has(dump.pid)) pieces.push({ dump, span: { ...dump.span } });
  }
  return pieces;
}

export function findPieces(capture: Capture, { pid, process }: PieceFilter): DumpToWrite[] {
  dropCopies(capture);
  const all = capture.traceSets.flatMap(piecesOf);
  const isWanted = ({ dump }: DumpToWrite): boolean =>
    (pid === undefined || dump.pid === pid) &&
    (process === undefined || dump.name === process || baseName(dump.name ?? "") === process);
  const pieces = all.filter(isWanted);
  if (pieces.length > 0) return pieces;
  const files = capture.sources.length === 1 ? capture.sources[0]?.file : "the input";
  throw new HangdogError(
    all.length === 0
      ? `${files}: no process dump in it`
      : `${files}: none of its ${all.length} dumps matches; --list shows them`,
  );
}

function stemOf({ name, pid, time }: ProcessDump): string {
  const stamp = formatInstant(time && { ...time, precise: false })?.replace(/[T:]/g, "-") ?? "no-time";
  return `${safeName(baseName(name ?? "unknown"))}_${pid ?? "no-pid"}_${stamp}`;
}

export function numberedName(stem: string, number: number): string {
  return `${stem}${number > 1 ? `_${number}` : ""}.txt`;
}

function inOriginalEncoding(bytes: Uint8Array, encoding: string | undefined): Uint8Array {
  if (!encoding?.startsWith("utf-16")) return bytes;
  const text = platform.utf8(bytes);
  const encoded = new Uint8Array(2 * text.length);
  const units = numbersIn(encoded);
  for (let at = 0; at < text.length; at++) units.setUint16(2 * at, text.charCodeAt(at), encoding === "utf-16le");
  return encoded;
}

/** Reads the input a second time, for the bytes of each piece. */
export async function readPieces(
  pieces: readonly DumpToWrite[],
  capture: Capture,
  files: readonly InputFile[],
  limits?: Partial<Limits>,
): Promise<PieceFile[]> {
  const spans = pieces.map(({ span }) => span);
  const contents = await readSpans(files, spans, limits);
  const encodings = new Map(capture.sources.map(({ file, encoding }) => [file, encoding]));
  return pieces.map(({ dump, span }) => {
    const bytes = contents.get(span);
    if (!bytes) throw new HangdogError(`${span.file}: it changed, or cannot be read twice; save it to a file first`);
    return { stem: stemOf(dump), bytes: inOriginalEncoding(bytes, encodings.get(span.file)) };
  });
}

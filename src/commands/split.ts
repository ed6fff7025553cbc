import { join } from "node:path";
import { HangdogError } from "../base/errors.js";
import type { Limits } from "../base/limits.js";
import { formatInstant } from "../base/time.js";
import { baseName } from "../base/wording.js";
import type { InputFile } from "../input/resolve.js";
import type { Capture } from "../model/capture.js";
import type { ProcessDump, TraceSet } from "../model/dump.js";
import type { Span } from "../model/source.js";
import { makeFolder, safeName, writeNew } from "../output/write.js";
import { readSpans } from "../parse/excerpts.js";
import { dropCopies } from "../passes/drop-copies.js";

/** A process dump, with the Waiting Channels block that follows it. */
export interface Piece {
  dump: ProcessDump;
  span: Span;
}

export interface PieceFilter {
  pid?: number;
  process?: string;
}

function piecesOf({ dumps }: TraceSet): Piece[] {
  const pieces: Piece[] = [];
  const stacked = new Set(dumps.filter(({ kind }) => kind !== "channels").map(({ pid }) => pid));
  for (const dump of dumps) {
    const last = pieces.at(-1);
    if (dump.kind === "channels" && last?.dump.pid === dump.pid) last.span.last = dump.span.last;
    else if (dump.kind !== "channels" || !stacked.has(dump.pid)) pieces.push({ dump, span: { ...dump.span } });
  }
  return pieces;
}

export function findPieces(capture: Capture, { pid, process }: PieceFilter): Piece[] {
  dropCopies(capture);
  const all = capture.traceSets.flatMap(piecesOf);
  const isWanted = ({ dump }: Piece): boolean =>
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

function inOriginalEncoding(bytes: Buffer, encoding: string | undefined): Buffer {
  if (!encoding?.startsWith("utf-16")) return bytes;
  const littleEndian = Buffer.from(bytes.toString(), "utf16le");
  return encoding === "utf-16le" ? littleEndian : littleEndian.swap16();
}

/** Returns the paths written. A name that is taken gets a number. */
export async function writePieces(
  pieces: readonly Piece[],
  capture: Capture,
  files: readonly InputFile[],
  folder: string,
  limits?: Partial<Limits>,
): Promise<string[]> {
  const contents = await readSpans(
    files,
    pieces.map(({ span }) => span),
    limits,
  );
  const encodings = new Map(capture.sources.map(({ file, encoding }) => [file, encoding]));
  const lastNumber = new Map<string, number>();
  const paths: string[] = [];
  await makeFolder(folder);
  for (const { dump, span } of pieces) {
    const bytes = contents.get(span);
    if (!bytes) throw new HangdogError(`${span.file}: it changed, or cannot be read twice; save it to a file first`);
    const stem = stemOf(dump);
    const pathOf = (number: number): string => join(folder, `${stem}${number > 1 ? `_${number}` : ""}.txt`);
    let number = (lastNumber.get(stem) ?? 0) + 1;
    while (!(await writeNew(pathOf(number), inOriginalEncoding(bytes, encodings.get(span.file))))) number++;
    lastNumber.set(stem, number);
    paths.push(pathOf(number));
  }
  return paths;
}

import { platform } from "#platform";
import { WRONG_CHECKSUM } from "../platform/damage.js";
import type { Chunks, Seekable } from "../platform/platform.js";
import { numbersIn } from "./bytes.js";
import { decodeName } from "./lines.js";
import { readDirectory } from "./zip-directory.js";

export interface ZipEntry {
  name: string;
  encrypted: boolean;
  method: number;
  headerOffset: number;
  /** Unknown for an entry salvaged from a cut-off zip, which then runs to `limit`. */
  stated: { compressedBytes: number; bytes: number; crc: number } | null;
  limit: number;
}

export interface ZipListing {
  entries: ZipEntry[];
  /** The directory was unusable, so the entries are those that could be found without it. */
  isSalvaged: boolean;
}

const STORED = 0;
const DEFLATED = 8;
const ENCRYPTED_FLAG = 1;
const LOCAL_HEADER_BYTES = 30;
const LOCAL_SIGNATURE = platform.fromLatin1("PK\x03\x04");
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, DEFLATED, 0, 0, 0, 0, 0, 0, 0xff);
const LONGEST_SALVAGED_NAME = 1024;

function entryName(bytes: Uint8Array): string {
  return decodeName(bytes).replaceAll("\\", "/");
}

async function* signatureOffsets(source: Seekable): AsyncIterable<number> {
  let tail: Uint8Array = new Uint8Array(0);
  let offset = 0;
  for await (const chunk of source.chunks(0, source.size)) {
    const window = platform.concat([tail, chunk]);
    const next = (from: number): number => platform.indexOf(window, LOCAL_SIGNATURE, from);
    for (let at = next(0); at >= 0; at = next(at + 1)) yield offset - tail.length + at;
    offset += chunk.length;
    tail = window.subarray(1 - LOCAL_SIGNATURE.length);
  }
}

/** A zip's directory is at its end, so a cut-off download has only the header before each entry. */
async function salvageEntries(source: Seekable, onEntry: () => void): Promise<ZipEntry[]> {
  const entries: ZipEntry[] = [];
  let resumeAt = 0;
  for await (const headerOffset of signatureOffsets(source)) {
    if (headerOffset < resumeAt) continue;
    onEntry();
    const header = source.bytes(headerOffset, headerOffset + LONGEST_SALVAGED_NAME);
    if (header.length < LOCAL_HEADER_BYTES) break;
    const numbers = numbersIn(header);
    const nameEnd = LOCAL_HEADER_BYTES + numbers.getUint16(26, true);
    if (nameEnd === LOCAL_HEADER_BYTES || nameEnd > header.length) continue;
    const previous = entries.at(-1);
    if (previous) previous.limit = Math.min(previous.limit, headerOffset);
    const storedBytes = numbers.getUint32(18, true);
    const isSized = storedBytes > 0 && storedBytes < 0xffffffff;
    resumeAt = headerOffset + nameEnd + numbers.getUint16(28, true) + (isSized ? storedBytes : 0);
    entries.push({
      name: entryName(header.subarray(LOCAL_HEADER_BYTES, nameEnd)),
      encrypted: (numbers.getUint16(6, true) & ENCRYPTED_FLAG) !== 0,
      method: numbers.getUint16(8, true),
      headerOffset,
      stated: null,
      limit: isSized ? Math.min(resumeAt, source.size) : source.size,
    });
  }
  return entries;
}

/** `onEntry` may throw, to refuse a zip with too many entries. */
export async function listZip(source: Seekable, onEntry: () => void): Promise<ZipListing> {
  const records = readDirectory(source, onEntry);
  if (!records) return { entries: await salvageEntries(source, onEntry), isSalvaged: true };
  const entries = records.map(({ name, flags, method, headerOffset, ...stated }) => ({
    name: entryName(name),
    encrypted: (flags & ENCRYPTED_FLAG) !== 0,
    method,
    headerOffset,
    stated,
    limit: source.size,
  }));
  return { entries, isSalvaged: false };
}

export function whyUnreadable(entry: ZipEntry): string | null {
  if (entry.encrypted) return "encrypted. Unzip it with its password and pass the folder";
  if (entry.method === STORED || entry.method === DEFLATED) return null;
  return `packed with zip method ${entry.method}, which hangdog cannot open. Unzip it (7z x) and pass the folder`;
}

/** In a gzip frame, zlib checks the sum on the thread that inflates, which spares the one that reads. */
async function* asGzip(deflated: Chunks, { crc, bytes }: { crc: number; bytes: number }): Chunks {
  const trailer = new Uint8Array(8);
  numbersIn(trailer).setUint32(0, crc, true);
  numbersIn(trailer).setUint32(4, bytes % 2 ** 32, true);
  yield GZIP_HEADER;
  yield* deflated;
  yield trailer;
}

export async function* readZipEntry(source: Seekable, entry: ZipEntry): Chunks {
  const header = source.bytes(entry.headerOffset, entry.headerOffset + LOCAL_HEADER_BYTES);
  if (header.length < LOCAL_HEADER_BYTES) throw new Error("truncated: the entry is missing from the zip");
  const numbers = numbersIn(header);
  const start = entry.headerOffset + LOCAL_HEADER_BYTES + numbers.getUint16(26, true) + numbers.getUint16(28, true);
  const { stated } = entry;
  const stored = (): Chunks =>
    source.chunks(start, Math.min(entry.limit, start + (stated?.compressedBytes ?? Infinity)));
  if (entry.method === DEFLATED) {
    if (!stated) return yield* platform.inflate(stored(), "raw");
    const framed = (): Chunks => asGzip(stored(), stated);
    return yield* platform.inflate(framed(), "gzip", framed);
  }
  let checksum = 0;
  for await (const chunk of stored()) {
    checksum = platform.crc32(chunk, checksum);
    yield chunk;
  }
  if (stated && checksum !== stated.crc) throw new Error(WRONG_CHECKSUM);
}

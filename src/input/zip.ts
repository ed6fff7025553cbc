import { buffer } from "node:stream/consumers";
import { crc32 } from "node:zlib";
import yauzl from "yauzl";
import { describeError } from "../base/errors.js";
import { readRange, type Seekable } from "./bytes.js";
import type { Chunks } from "./chunks.js";
import { decodeName, onDisk } from "./file-names.js";
import { inflate } from "./inflate.js";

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
  /** Why the directory was unusable, if the entries had to be salvaged. */
  damage: string | null;
}

const STORED = 0;
const DEFLATED = 8;
const LOCAL_HEADER_BYTES = 30;
const LOCAL_SIGNATURE = Buffer.from("PK\x03\x04", "latin1");
const GZIP_HEADER = Buffer.from("1f8b08000000000000ff", "hex");
const LONGEST_SALVAGED_NAME = 1024;

function entryName(bytes: Buffer): string {
  return decodeName(bytes).replaceAll("\\", "/");
}

function readDirectory(source: Seekable, onEntry: () => void): Promise<ZipEntry[]> {
  return new Promise((resolve, reject) => {
    // Names stay undecoded, as yauzl would refuse the whole zip for one odd name. They never become paths.
    const options = { lazyEntries: true, decodeStrings: false, validateEntrySizes: false };
    const list = (error: Error | null, zip: yauzl.ZipFile): void => {
      if (error) {
        reject(error);
        return;
      }
      const entries: ZipEntry[] = [];
      zip.on("error", reject).on("end", () => resolve(entries));
      zip.on("entry", (entry: yauzl.Entry) => {
        entries.push({
          name: entryName(entry.fileNameRaw),
          encrypted: entry.isEncrypted(),
          method: entry.compressionMethod,
          headerOffset: entry.relativeOffsetOfLocalHeader,
          stated: { compressedBytes: entry.compressedSize, bytes: entry.uncompressedSize, crc: entry.crc32 },
          limit: source.size,
        });
        try {
          onEntry();
          zip.readEntry();
        } catch (refusal) {
          zip.close();
          reject(refusal);
        }
      });
      zip.readEntry();
    };
    if ("data" in source) yauzl.fromBuffer(source.data, options, list);
    else yauzl.open(onDisk(source.path) as string, options, list);
  });
}

async function* signatureOffsets(source: Seekable): AsyncIterable<number> {
  let tail: Buffer = Buffer.alloc(0);
  let offset = 0;
  for await (const chunk of readRange(source, 0, source.size)) {
    const window = Buffer.concat([tail, chunk]);
    for (let at = window.indexOf(LOCAL_SIGNATURE); at >= 0; at = window.indexOf(LOCAL_SIGNATURE, at + 1)) {
      yield offset - tail.length + at;
    }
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
    const header = await buffer(readRange(source, headerOffset, headerOffset + LONGEST_SALVAGED_NAME));
    if (header.length < LOCAL_HEADER_BYTES) break;
    const nameEnd = LOCAL_HEADER_BYTES + header.readUInt16LE(26);
    if (nameEnd === LOCAL_HEADER_BYTES || nameEnd > header.length) continue;
    const previous = entries.at(-1);
    if (previous) previous.limit = Math.min(previous.limit, headerOffset);
    const storedBytes = header.readUInt32LE(18);
    const isSized = storedBytes > 0 && storedBytes < 0xffffffff;
    resumeAt = headerOffset + nameEnd + header.readUInt16LE(28) + (isSized ? storedBytes : 0);
    entries.push({
      name: entryName(header.subarray(LOCAL_HEADER_BYTES, nameEnd)),
      encrypted: (header.readUInt16LE(6) & 1) === 1,
      method: header.readUInt16LE(8),
      headerOffset,
      stated: null,
      limit: isSized ? Math.min(resumeAt, source.size) : source.size,
    });
  }
  return entries;
}

/** `onEntry` may throw, to refuse a zip with too many entries. */
export async function listZip(source: Seekable, onEntry: () => void): Promise<ZipListing> {
  try {
    return { entries: await readDirectory(source, onEntry), damage: null };
  } catch (error) {
    return { entries: await salvageEntries(source, onEntry), damage: describeError(error) };
  }
}

export function whyUnreadable(entry: ZipEntry): string | null {
  if (entry.encrypted) return "encrypted. Unzip it with its password and pass the folder";
  if (entry.method === STORED || entry.method === DEFLATED) return null;
  return `packed with zip method ${entry.method}, which hangdog cannot open. Unzip it (7z x) and pass the folder`;
}

/** In a gzip frame, zlib checks the sum on the thread that inflates, which spares the one that reads. */
async function* asGzip(deflated: Chunks, { crc, bytes }: { crc: number; bytes: number }): Chunks {
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(crc);
  trailer.writeUInt32LE(bytes % 2 ** 32, 4);
  yield GZIP_HEADER;
  yield* deflated;
  yield trailer;
}

export async function* readZipEntry(source: Seekable, entry: ZipEntry): Chunks {
  const header = await buffer(readRange(source, entry.headerOffset, entry.headerOffset + LOCAL_HEADER_BYTES));
  if (header.length < LOCAL_HEADER_BYTES) throw new Error("truncated: the entry is missing from the zip");
  const start = entry.headerOffset + LOCAL_HEADER_BYTES + header.readUInt16LE(26) + header.readUInt16LE(28);
  const stored = readRange(source, start, Math.min(entry.limit, start + (entry.stated?.compressedBytes ?? Infinity)));
  if (entry.method === DEFLATED) {
    yield* entry.stated ? inflate(asGzip(stored, entry.stated), "gzip") : inflate(stored, "raw");
    return;
  }
  let checksum = 0;
  for await (const chunk of stored) {
    checksum = crc32(chunk, checksum);
    yield chunk;
  }
  if (entry.stated && checksum !== entry.stated.crc) throw new Error("corrupt: the checksum does not match");
}

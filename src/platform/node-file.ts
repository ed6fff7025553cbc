import { closeSync, createReadStream, openSync, readSync } from "node:fs";
import { CHUNK_BYTES, type Chunks, type Seekable } from "./platform.js";

/** Larger chunks of a deflated range outlive the young generation, and pile up until a full collection. */
const RANGE_CHUNK_BYTES = 128 * 1024;

/** Reads a pipe or a device too. */
export function fileChunks(path: string | Buffer): Chunks {
  return createReadStream(path, { highWaterMark: CHUNK_BYTES });
}

export function seekableFile(path: string | Buffer, size: number): Seekable {
  function bytes(start: number, end: number): Uint8Array {
    const range = Buffer.allocUnsafe(Math.max(0, Math.min(end, size) - start));
    if (range.length === 0) return range;
    const descriptor = openSync(path, "r");
    try {
      return range.subarray(0, readSync(descriptor, range, 0, range.length, start));
    } finally {
      closeSync(descriptor);
    }
  }
  // A stream would cost more than the reads do, and hold more chunks alive.
  async function* chunks(start: number, end: number): Chunks {
    for (let at = start; at < Math.min(end, size); at += RANGE_CHUNK_BYTES)
      yield bytes(at, Math.min(at + RANGE_CHUNK_BYTES, end));
  }
  return { size, bytes, chunks };
}

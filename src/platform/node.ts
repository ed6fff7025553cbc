import { isUtf8 } from "node:buffer";
import type { Writable } from "node:stream";
import { brotliCompressSync, brotliDecompressSync, constants, crc32, createGunzip, createInflateRaw } from "node:zlib";
import { corruption, TRUNCATED } from "./damage.js";
import { CHUNK_BYTES, type Chunks, type DeflateFormat, type Platform } from "./platform.js";

const INPUT_BYTES = 2 * CHUNK_BYTES;
/** A gzip trailer goes in alone, as Node drops the text of the input in which it finds a wrong sum. */
const TRAILER_BYTES = 8;

/** The same memory, with Buffer's native methods. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Settles once the inflater has used the chunk up, or has failed. */
function written(chunk: Uint8Array, inflater: Writable): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      inflater.off("close", done);
      resolve();
    };
    inflater.on("close", done).write(chunk, done);
  });
}

/**
 * The inflater ends each input with a short output, and the reader then waits for the next. So a long stream is gathered
 * into large inputs, in two buffers that take turns: fresh ones would pile up until a full collection.
 */
async function* inLargeChunks(chunks: Chunks): Chunks {
  const buffers: Buffer[] = [];
  let size = 0;
  let total = 0;
  // The caller has used one up before it asks for the one after the next.
  function* gathered(): Generator<Uint8Array> {
    const [full] = buffers;
    if (!full || size === 0) return;
    const chunk = full.subarray(0, size);
    size = 0;
    buffers.reverse();
    yield chunk;
  }
  try {
    for await (const chunk of chunks) {
      total += chunk.length;
      const goesAlone = total <= INPUT_BYTES || chunk.length <= TRAILER_BYTES || chunk.length > INPUT_BYTES;
      if (goesAlone || size + chunk.length > INPUT_BYTES) yield* gathered();
      while (!goesAlone && buffers.length < 2) buffers.push(Buffer.allocUnsafe(INPUT_BYTES));
      if (goesAlone) yield chunk;
      else size += asBuffer(chunk).copy(buffers[0] as Buffer, size);
    }
  } catch (error) {
    yield* gathered();
    throw error;
  }
  yield* gathered();
}

/** Keeps a second chunk queued. A pipe refills only an empty inflater, which then idles while the reader works. */
async function feed(chunks: Chunks, inflater: Writable): Promise<void> {
  let last: Promise<void> | undefined;
  try {
    for await (const chunk of chunks) {
      const earlier = last;
      last = written(chunk, inflater);
      await earlier;
      if (inflater.destroyed) return;
    }
  } finally {
    // If its input has ended by then, Node takes the last chunk as the final one, and drops its text if the stream is cut.
    await last;
  }
  inflater.end();
}

/** Inflates on the thread pool, one chunk ahead of the reader. */
async function* inflate(chunks: Chunks, format: DeflateFormat): Chunks {
  const options = { chunkSize: CHUNK_BYTES, readableHighWaterMark: 2 * CHUNK_BYTES };
  const inflater = format === "gzip" ? createGunzip(options) : createInflateRaw(options);
  // The loop below reports the failure.
  feed(inLargeChunks(chunks), inflater).catch((error) => inflater.destroy(error));
  try {
    yield* inflater;
  } catch (error) {
    for (let rest = inflater.read(); rest !== null; rest = inflater.read()) yield rest;
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "Z_BUF_ERROR") throw new Error(TRUNCATED);
    throw code?.startsWith("Z_") ? corruption(message) : error;
  }
}

function pack(bytes: Uint8Array): () => Uint8Array {
  const params = { [constants.BROTLI_PARAM_QUALITY]: 1 };
  // A copy, since zlib's result is a slice of a larger buffer.
  const held = Buffer.from(brotliCompressSync(bytes, { params }));
  return () => brotliDecompressSync(held);
}

export const platform: Platform = {
  utf8: (bytes, start, end) => asBuffer(bytes).toString("utf8", start, end),
  latin1: (bytes, start, end) => asBuffer(bytes).toString("latin1", start, end),
  fromUtf8: (text) => Buffer.from(text),
  fromLatin1: (text) => Buffer.from(text, "latin1"),
  utf8Length: (text) => Buffer.byteLength(text),
  isUtf8,
  concat: (parts, length) => Buffer.concat(parts, length),
  indexOf: (bytes, wanted, from) => asBuffer(bytes).indexOf(wanted, from),
  inflate,
  pack,
  crc32,
};

import { pipeline, Readable } from "node:stream";
import { createGunzip, createInflateRaw } from "node:zlib";
import { errorCode } from "../base/errors.js";
import { CHUNK_BYTES } from "./bytes.js";
import type { Chunks } from "./chunks.js";

/** Inflates on the thread pool, one chunk ahead of the reader. On damage it yields all that came before, then throws. */
export async function* inflate(chunks: Chunks, format: "gzip" | "raw"): Chunks {
  const options = { chunkSize: CHUNK_BYTES, readableHighWaterMark: 2 * CHUNK_BYTES };
  const inflater = format === "gzip" ? createGunzip(options) : createInflateRaw(options);
  // A failure also destroys the inflater, so the loop below reports it.
  pipeline(Readable.from(chunks, { highWaterMark: 1 }), inflater, () => {});
  try {
    yield* inflater;
  } catch (error) {
    for (let rest = inflater.read(); rest !== null; rest = inflater.read()) yield rest;
    const code = errorCode(error);
    if (code === "Z_BUF_ERROR") throw new Error("truncated: the compressed data ends early");
    if ((error as Error).message === "incorrect data check") throw new Error("corrupt: the checksum does not match");
    throw code?.startsWith("Z_") ? new Error(`the compressed data is corrupt (${(error as Error).message})`) : error;
  }
}

// A browser's own DecompressionStream is the quickest, but when it fails it drops what it had inflated and does not say
// why, and it refuses a gzip of several members. So pako, a port of zlib, takes over where it fails.

import {
  Z_BUF_ERROR,
  Z_NO_FLUSH,
  Z_OK,
  Z_STREAM_END,
  ZStream,
  zlibInflate,
  zlibInflateInit2,
  zlibInflateReset,
} from "pako";
import { corruption, TRUNCATED } from "./damage.js";
import { CHUNK_BYTES, type Chunks, type DeflateFormat } from "./platform.js";

/** How zlib is told the format. */
const WINDOW_BITS: Record<DeflateFormat, number> = { gzip: 31, raw: -15 };
/** A browser inflates all that it is given at once, and deflate can grow a thousandfold. */
const FED_BYTES = 64 * 1024;

async function* inflateWithZlib(chunks: Chunks, format: DeflateFormat): Chunks {
  const stream = new ZStream();
  zlibInflateInit2(stream, WINDOW_BITS[format]);
  let hasEnded = false;
  for await (const chunk of chunks) {
    Object.assign(stream, { input: chunk, next_in: 0, avail_in: chunk.length });
    while (stream.avail_in > 0 || (!hasEnded && stream.avail_out === 0)) {
      if (hasEnded) {
        // Another member may follow that of a gzip; zeros are padding.
        if (format === "raw" || chunk[stream.next_in] === 0) return;
        zlibInflateReset(stream);
      }
      if (stream.avail_out === 0)
        Object.assign(stream, { output: new Uint8Array(CHUNK_BYTES), next_out: 0, avail_out: CHUNK_BYTES });
      const start = stream.next_out;
      const status = zlibInflate(stream, Z_NO_FLUSH);
      if (stream.next_out > start) yield stream.output.subarray(start, stream.next_out);
      hasEnded = status === Z_STREAM_END;
      if (!hasEnded && status !== Z_OK && status !== Z_BUF_ERROR) throw corruption(stream.msg);
    }
  }
  if (!hasEnded) throw new Error(TRUNCATED);
}

async function* inflateNatively(chunks: Chunks, format: DeflateFormat): Chunks {
  const { readable, writable } = new DecompressionStream(format === "raw" ? "deflate-raw" : "gzip");
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  const feed = async (): Promise<void> => {
    for await (const chunk of chunks)
      for (let at = 0; at < chunk.length; at += FED_BYTES)
        await writer.write(chunk.subarray(at, at + FED_BYTES) as Uint8Array<ArrayBuffer>);
    await writer.close();
  };
  // A failure also ends the readable side, so the loop below reports it.
  feed().catch((error) => writer.abort(error).catch(() => {}));
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    reader.cancel().catch(() => {});
  }
}

export async function* inflate(chunks: Chunks, format: DeflateFormat, again?: () => Chunks): Chunks {
  if (!again) return yield* inflateWithZlib(chunks, format);
  let given = 0;
  try {
    for await (const chunk of inflateNatively(chunks, format)) {
      given += chunk.length;
      yield chunk;
    }
  } catch {
    for await (const chunk of inflateWithZlib(again(), format)) {
      if (chunk.length > given) yield chunk.subarray(given);
      given = Math.max(0, given - chunk.length);
    }
  }
}

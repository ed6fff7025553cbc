import { platform } from "#platform";
import { CHUNK_BYTES, type Chunks, type Seekable } from "../platform/platform.js";

export async function* chunksOf(data: Uint8Array | Chunks): Chunks {
  if (!(data instanceof Uint8Array)) return yield* data;
  for (let at = 0; at < data.length; at += CHUNK_BYTES) yield data.subarray(at, at + CHUNK_BYTES);
}

export function inMemory(data: Uint8Array): Seekable {
  return {
    size: data.length,
    bytes: (start, end) => data.subarray(start, end),
    chunks: (start, end) => chunksOf(data.subarray(start, end)),
  };
}

export function numbersIn({ buffer, byteOffset, byteLength }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, byteLength);
}

/** The first bytes of a stream, and the stream again from its start. */
export async function peek(chunks: Chunks, bytes: number): Promise<{ head: Uint8Array; chunks: Chunks }> {
  const iterator = chunks[Symbol.asyncIterator]();
  const taken: Uint8Array[] = [];
  let size = 0;
  while (size < bytes) {
    const next = await iterator.next();
    if (next.done) break;
    taken.push(next.value);
    size += next.value.length;
  }
  const again: AsyncIterator<Uint8Array> = {
    next: async () => (taken.length > 0 ? { value: taken.shift() as Uint8Array } : iterator.next()),
    return: async () => (await iterator.return?.()) ?? { done: true, value: undefined },
  };
  return { head: platform.concat(taken, Math.min(size, bytes)), chunks: { [Symbol.asyncIterator]: () => again } };
}

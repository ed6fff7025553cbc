import { createReadStream, mkdtempSync } from "node:fs";
import { type FileHandle, open, readFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Chunks } from "./chunks.js";
import { onDisk } from "./file-names.js";
import { asScratch } from "./scratch.js";

/** Bytes that can be read from any offset, as a zip must be. */
export type Seekable = { data: Buffer; size: number } | { path: string; size: number };

/** Larger chunks are hardly quicker, and more memory lies about until the collector runs. */
export const CHUNK_BYTES = 512 * 1024;
const IN_MEMORY_BYTES = 16 * 2 ** 20;

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export async function* chunksOf(data: Uint8Array | AsyncIterable<Uint8Array>): Chunks {
  if (data instanceof Uint8Array) {
    for (let at = 0; at < data.length; at += CHUNK_BYTES) yield asBuffer(data.subarray(at, at + CHUNK_BYTES));
  } else {
    for await (const chunk of data) yield asBuffer(chunk);
  }
}

export function readFileChunks(path: string): Chunks {
  return createReadStream(onDisk(path), { highWaterMark: CHUNK_BYTES });
}

export function readRange(source: Seekable, start: number, end: number): Chunks {
  if ("data" in source) return chunksOf(source.data.subarray(start, end));
  if (end <= start) return chunksOf(Buffer.alloc(0));
  return createReadStream(onDisk(source.path), { start, end: end - 1, highWaterMark: CHUNK_BYTES });
}

export async function seekableFile(path: string, size: number): Promise<Seekable> {
  return size <= IN_MEMORY_BYTES ? { data: await readFile(onDisk(path)), size } : { path, size };
}

/** The first bytes of a stream, and the stream again from its start. */
export async function peek(chunks: Chunks, bytes: number): Promise<{ head: Buffer; chunks: Chunks }> {
  const iterator = chunks[Symbol.asyncIterator]();
  const taken: Buffer[] = [];
  let size = 0;
  while (size < bytes) {
    const next = await iterator.next();
    if (next.done) break;
    taken.push(next.value);
    size += next.value.length;
  }
  const again: AsyncIterator<Buffer> = {
    next: async () => (taken.length > 0 ? { value: taken.shift() as Buffer } : iterator.next()),
    return: async () => (await iterator.return?.()) ?? { done: true, value: undefined },
  };
  return { head: Buffer.concat(taken, Math.min(size, bytes)), chunks: { [Symbol.asyncIterator]: () => again } };
}

function newSpool(): { path: string; remove: () => void } {
  const folder = mkdtempSync(join(tmpdir(), "hangdog-"));
  return { path: join(folder, "spool"), remove: asScratch(folder) };
}

/** Holds a stream in memory, or in a temporary file once it is large, for as long as `use` runs. */
export async function withSpooled<Result>(chunks: Chunks, use: (source: Seekable) => Promise<Result>): Promise<Result> {
  const held: Buffer[] = [];
  let size = 0;
  let file: { path: string; remove: () => void } | undefined;
  let handle: FileHandle | undefined;
  try {
    for await (const chunk of chunks) {
      held.push(chunk);
      size += chunk.length;
      if (size <= IN_MEMORY_BYTES) continue;
      file ??= newSpool();
      handle ??= await open(file.path, "w");
      for (const part of held.splice(0)) await handle.writeFile(part);
    }
    return await use(file ? { path: file.path, size } : { data: Buffer.concat(held), size });
  } finally {
    await handle?.close();
    file?.remove();
  }
}

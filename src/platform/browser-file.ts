import { CHUNK_BYTES, type Chunks, type Seekable } from "./platform.js";

/** Only a worker has it, and the DOM's types leave it out. */
declare const FileReaderSync: new () => { readAsArrayBuffer: (blob: Blob) => ArrayBuffer };

/** A browser tells a file that cannot be read by an exception's name, and Node by these codes. */
const CODES: Record<string, string> = { NotFoundError: "ENOENT", SecurityError: "EACCES" };

export function asSystemError(error: unknown): Error {
  const code = CODES[(error as Error).name] ?? "EIO";
  return Object.assign(new Error("it cannot be read, or has changed since it was chosen"), { code });
}

/** For a worker only. */
export function seekableBlob(blob: Blob): Seekable {
  function bytes(start: number, end: number): Uint8Array {
    try {
      return new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob.slice(start, end)));
    } catch (error) {
      throw asSystemError(error);
    }
  }
  /** Another process reads the file, so each chunk is asked for while the one before is in use. */
  async function* chunks(start: number, end: number): Chunks {
    const range = blob.slice(start, end);
    const read = (at: number): Promise<ArrayBuffer | Error> =>
      range
        .slice(at, at + CHUNK_BYTES)
        .arrayBuffer()
        .catch(asSystemError);
    let next = read(0);
    for (let at = 0; at < range.size; at += CHUNK_BYTES) {
      const chunk = await next;
      if (chunk instanceof Error) throw chunk;
      if (at + CHUNK_BYTES < range.size) next = read(at + CHUNK_BYTES);
      yield new Uint8Array(chunk);
    }
  }
  return { size: blob.size, bytes, chunks };
}

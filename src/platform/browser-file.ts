import { CHUNK_BYTES, type Seekable } from "./platform.js";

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
  const bytes = (start: number, end: number): Uint8Array => {
    try {
      return new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob.slice(start, end)));
    } catch (error) {
      throw asSystemError(error);
    }
  };
  return {
    size: blob.size,
    bytes,
    async *chunks(start, end) {
      const stop = Math.min(end, blob.size);
      for (let at = start; at < stop; at += CHUNK_BYTES) yield bytes(at, Math.min(at + CHUNK_BYTES, stop));
    },
  };
}

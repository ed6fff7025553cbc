import { closeSync, openSync, readSync, statSync } from "node:fs";
import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";
import { onDisk } from "../input/file-names.js";

/** Gives the bytes of a page again. */
export type Page = () => Buffer;

export function readAt(path: string, offset: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  const descriptor = openSync(onDisk(path), "r");
  try {
    return bytes.subarray(0, readSync(descriptor, bytes, 0, length, offset));
  } finally {
    closeSync(descriptor);
  }
}

function packed(bytes: Buffer): Page {
  const params = { [constants.BROTLI_PARAM_QUALITY]: 1 };
  // A copy, since zlib's result is a slice of a larger buffer.
  const held = Buffer.from(brotliCompressSync(bytes, { params }));
  return () => brotliDecompressSync(held);
}

function inFile(path: string, offset: number, length: number): Page {
  return () => readAt(path, offset, length);
}

/**
 * Takes a text's pages in order. Those of a plain file are read from it again when they are needed; those of a pipe,
 * an archive or a converted encoding are held in memory, compressed.
 */
export function pageKeeper(path: string | undefined): (bytes: Buffer) => Page {
  let offset = 0;
  let isPlain: boolean | undefined;
  return (bytes) => {
    if (path === undefined) return packed(bytes);
    isPlain ??= statSync(onDisk(path)).isFile() && readAt(path, 0, bytes.length).equals(bytes);
    offset += bytes.length;
    return isPlain ? inFile(path, offset - bytes.length, bytes.length) : packed(bytes);
  };
}

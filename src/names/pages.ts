import { platform } from "#platform";
import type { Seekable } from "../platform/platform.js";

/** Gives the bytes of a page again. */
export type Page = () => Uint8Array;

function startsWith(stored: Seekable, bytes: Uint8Array): boolean {
  return platform.latin1(stored.bytes(0, bytes.length)) === platform.latin1(bytes);
}

function inFile(stored: Seekable, start: number, end: number): Page {
  return () => stored.bytes(start, end);
}

/**
 * Takes a text's pages in order. Those of a plain file are read from it again when they are needed; those of a pipe,
 * an archive or a converted encoding are held in memory, compressed.
 */
export function pageKeeper(stored: Seekable | null): (bytes: Uint8Array) => Page {
  let offset = 0;
  let isPlain: boolean | undefined;
  return (bytes) => {
    if (!stored) return platform.pack(bytes);
    isPlain ??= startsWith(stored, bytes);
    offset += bytes.length;
    return isPlain ? inFile(stored, offset - bytes.length, offset) : platform.pack(bytes);
  };
}

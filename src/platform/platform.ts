// All that differs between Node and a browser. The engine imports `#platform`, which package.json resolves to node.ts
// or to browser.ts when it is bundled.

/** A stream of bytes, in pieces of any size. */
export type Chunks = AsyncIterable<Uint8Array>;

/** Larger chunks are hardly quicker, and more memory lies about until the collector runs. */
export const CHUNK_BYTES = 512 * 1024;

/** Bytes that can be read from any offset, as a zip must be. A range that passes the end is cut there. */
export interface Seekable {
  size: number;
  bytes: (start: number, end: number) => Uint8Array;
  chunks: (start: number, end: number) => Chunks;
}

export type DeflateFormat = "gzip" | "raw";

export interface Platform {
  /** Keeps a byte-order mark, and gives U+FFFD for what is not UTF-8. */
  utf8: (bytes: Uint8Array, start?: number, end?: number) => string;
  /** Each byte as the character of that number, so that an offset in the text is one in the bytes. */
  latin1: (bytes: Uint8Array, start?: number, end?: number) => string;
  fromUtf8: (text: string) => Uint8Array;
  fromLatin1: (text: string) => Uint8Array;
  utf8Length: (text: string) => number;
  isUtf8: (bytes: Uint8Array) => boolean;
  /** A copy of the parts, end to end, or of their first `length` bytes. */
  concat: (parts: readonly Uint8Array[], length?: number) => Uint8Array;
  indexOf: (bytes: Uint8Array, wanted: Uint8Array, from?: number) => number;
  /**
   * On damage it yields what came before, then throws. `again` gives the same compressed bytes anew, where they can be
   * had twice; a browser is quicker with it.
   */
  inflate: (chunks: Chunks, format: DeflateFormat, again?: () => Chunks) => Chunks;
  /** Holds bytes compressed, and returns what gives them back. */
  pack: (bytes: Uint8Array) => () => Uint8Array;
  crc32: (bytes: Uint8Array, soFar: number) => number;
}

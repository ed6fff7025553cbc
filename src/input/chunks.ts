/** A stream of bytes, in pieces of any size. */
export type Chunks = AsyncIterable<Buffer>;

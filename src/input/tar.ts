import { pipeline, Readable } from "node:stream";
import { extract } from "tar-stream";
import { type Chunks, chunksOf } from "./bytes.js";

/** Each entry must be read, or left, before the next is asked for. */
export async function* tarEntries(chunks: Chunks): AsyncIterable<{ name: string; chunks: Chunks }> {
  const extractor = extract();
  // A failure also destroys the extractor, so the loop below reports it.
  pipeline(Readable.from(chunks, { highWaterMark: 1 }), extractor, () => {});
  for await (const entry of extractor) {
    const iterator = (entry as AsyncIterable<Uint8Array>)[Symbol.asyncIterator]();
    // Without `return`, a reader that stops early cannot destroy the entry, and the archive with it.
    const unclosable = { [Symbol.asyncIterator]: () => ({ next: () => iterator.next() }) };
    if (entry.header.type === "file")
      yield { name: entry.header.name.replace(/^\.\//, ""), chunks: chunksOf(unclosable) };
    while (!(await iterator.next()).done);
  }
}

import { pipeline, Readable } from "node:stream";
import { extract, type Header } from "tar-stream";
import { chunksOf } from "./bytes.js";
import type { Chunks } from "./chunks.js";
import { decodeName } from "./file-names.js";

/** A pax record's name is UTF-8 and already decoded; any other is in the packer's own encoding. */
function nameOf({ name, pax }: Header): string {
  return ((pax as { path?: string } | null)?.path ?? decodeName(Buffer.from(name, "latin1"))).replace(/^\.\//, "");
}

/** Each entry must be read, or left, before the next is asked for. A kind that cannot be read has no chunks. */
export async function* tarEntries(chunks: Chunks): AsyncIterable<{ name: string; chunks: Chunks | null }> {
  const extractor = extract({ filenameEncoding: "latin1" } as object);
  // A failure also destroys the extractor, so the loop below reports it.
  pipeline(Readable.from(chunks, { highWaterMark: 1 }), extractor, () => {});
  for await (const entry of extractor) {
    const iterator = (entry as AsyncIterable<Uint8Array>)[Symbol.asyncIterator]();
    // Without `return`, a reader that stops early cannot destroy the entry, and the archive with it.
    const unclosable = { [Symbol.asyncIterator]: () => ({ next: () => iterator.next() }) };
    const { type, size } = entry.header;
    if (type === "file" || type === "contiguous-file")
      yield { name: nameOf(entry.header), chunks: chunksOf(unclosable) };
    else if (size) yield { name: nameOf(entry.header), chunks: null };
    while (!(await iterator.next()).done);
  }
}

import { type Extract, extract, type Header } from "tar-stream";
import { platform } from "#platform";
import type { Chunks } from "../platform/platform.js";
import { decodeName } from "./lines.js";

/** A pax record's name is UTF-8 and already decoded; any other is in the packer's own encoding. */
function nameOf({ name, pax }: Header): string {
  return ((pax as { path?: string } | null)?.path ?? decodeName(platform.fromLatin1(name))).replace(/^\.\//, "");
}

/** Writes no faster than the entries are read. */
async function feed(chunks: Chunks, extractor: Extract): Promise<void> {
  let resume = (): void => {};
  extractor.on("drain", () => resume()).on("close", () => resume());
  for await (const chunk of chunks) {
    if (extractor.destroyed) return;
    if (!extractor.write(chunk)) await new Promise<void>((resolve) => (resume = resolve));
  }
  extractor.end(undefined);
}

/** Each entry must be read, or left, before the next is asked for. A kind that cannot be read has no chunks. */
export async function* tarEntries(chunks: Chunks): AsyncIterable<{ name: string; chunks: Chunks | null }> {
  const extractor = extract({ filenameEncoding: "latin1" } as object);
  // A failure also destroys the extractor, so the loop below reports it.
  feed(chunks, extractor).catch((error) => extractor.destroy(error));
  for await (const entry of extractor) {
    const iterator = (entry as AsyncIterable<Uint8Array>)[Symbol.asyncIterator]();
    // Without `return`, a reader that stops early cannot destroy the entry, and the archive with it.
    const unclosable = { [Symbol.asyncIterator]: () => ({ next: () => iterator.next() }) };
    const { type, size } = entry.header;
    if (type === "file" || type === "contiguous-file") yield { name: nameOf(entry.header), chunks: unclosable };
    else if (size) yield { name: nameOf(entry.header), chunks: null };
    while (!(await iterator.next()).done);
  }
}

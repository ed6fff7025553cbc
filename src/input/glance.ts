import { peek } from "./bytes.js";
import { diskFile } from "./disk-file.js";
import { asByteText, headText } from "./lines.js";
import { authorshipOf, type OwnKind } from "./own-output.js";
import { HEAD_BYTES, sniff } from "./sniff.js";

export interface Glance {
  /** The start of the file, as text. */
  head: string;
  /** The kind of hangdog's file that it starts as. */
  own: OwnKind | null;
  /** Whether hangdog wrote all of it. */
  isAllOwn: boolean;
}

/** Null for a file that is not text. */
export async function glanceAt(path: string): Promise<Glance | null> {
  const { head: bytes, chunks } = await peek(diskFile(path).open(), HEAD_BYTES);
  try {
    const sniffed = sniff(bytes, path);
    if (sniffed.kind !== "text") return null;
    const head = headText(bytes, sniffed.encoding);
    const { own, foreign } = await authorshipOf(head, asByteText(chunks, sniffed.encoding, bytes));
    return { head, own, isAllOwn: foreign === null };
  } finally {
    await chunks[Symbol.asyncIterator]().return?.();
  }
}

import { peek } from "./bytes.js";
import { diskFile } from "./disk-file.js";
import { asByteText } from "./lines.js";
import { type OwnKind, ownKindOf } from "./own-output.js";
import { HEAD_BYTES, sniff } from "./sniff.js";

/** The start of a file, as text, and which of hangdog's files it is. Null for one that is not text. */
export async function glanceAt(path: string): Promise<{ head: string; own: OwnKind | null } | null> {
  const { head: bytes, chunks } = await peek(diskFile(path).open(), HEAD_BYTES);
  try {
    const sniffed = sniff(bytes, path);
    if (sniffed.kind !== "text") return null;
    const head = new TextDecoder(sniffed.encoding).decode(bytes);
    return { head, own: (await ownKindOf(head, asByteText(chunks, sniffed.encoding, bytes))).own };
  } finally {
    await chunks[Symbol.asyncIterator]().return?.();
  }
}

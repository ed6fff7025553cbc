import { compareText } from "../../base/collections.js";
import { type InputFile, type Spool, storedFile } from "../../input/input-file.js";
import { asSystemError, seekableBlob } from "../../platform/browser-file.js";
import type { Chunks, Seekable } from "../../platform/platform.js";
import type { ChosenFile, ReadingProgress } from "../messages.js";

/** A browser may keep a large Blob on its disk. */
const spoolToBlob: Spool = async (chunks, use) => {
  const parts: Blob[] = [];
  for await (const chunk of chunks) parts.push(new Blob([chunk as Uint8Array<ArrayBuffer>]));
  return use(seekableBlob(new Blob(parts)));
};

function unopened(name: string, cause: DOMException): InputFile {
  const chunks: Chunks = { [Symbol.asyncIterator]: () => ({ next: () => Promise.reject(asSystemError(cause)) }) };
  return { name, open: () => chunks, seekable: async () => null };
}

function watched(source: Seekable, onRead: (bytes: number) => void): Seekable {
  return {
    ...source,
    async *chunks(start, end) {
      for await (const chunk of source.chunks(start, end)) {
        onRead(chunk.length);
        yield chunk;
      }
    },
  };
}

/** The chosen files as the engine's inputs, in the command's order, with a count of how far a pass has read. */
export class WatchedInputs {
  readonly files: InputFile[];
  private stage = "";
  private total = 0;
  private done = 0;
  private readonly opened = new Set<Blob>();

  constructor(
    readonly chosen: readonly ChosenFile[],
    private readonly tell: (progress: ReadingProgress) => void,
  ) {
    this.files = chosen
      .toSorted((a, b) => compareText(a.name, b.name))
      .map(({ name, content }) => (content instanceof Blob ? this.inputOf(name, content) : unopened(name, content)));
  }

  beginPass(stage: string): void {
    this.stage = stage;
    this.done = 0;
    this.opened.clear();
    this.tell({ stage, done: 0, total: this.total });
  }

  private inputOf(name: string, blob: Blob): InputFile {
    const [start, end] = [this.total, this.total + blob.size];
    this.total = end;
    // Files are read in order, but parts of one may be passed over or read twice.
    const onRead = (bytes: number): void => {
      if (this.done >= end) return;
      this.done = Math.min(Math.max(this.done, start) + bytes, end);
      this.tell({ stage: this.stage, done: this.done, total: this.total });
    };
    const file = storedFile(name, watched(seekableBlob(blob), onRead), spoolToBlob);
    const open = (): Chunks => {
      // The engine goes back to the log of its own accord, once it knows what to look for.
      if (this.opened.has(blob)) this.beginPass("Searching the log");
      this.opened.add(blob);
      return file.open();
    };
    return { ...file, open };
  }
}

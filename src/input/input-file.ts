import type { Chunks, Seekable } from "../platform/platform.js";
import { chunksOf, inMemory, peek } from "./bytes.js";

/** Stores a stream so that it can be read from any offset, for as long as `use` runs. */
export type Spool = <Result>(chunks: Chunks, use: (stored: Seekable) => Promise<Result>) => Promise<Result>;

interface Named {
  name: string;
  /** Where a zip that is inside it, or comes as a stream, may be put. Without one it is held in memory. */
  spool?: Spool;
}

export interface GivenBytes extends Named {
  /** A stream can be read only once. */
  data: Uint8Array | Chunks;
}

/** A file on a disk, or one that was dropped on the page. */
export interface StoredFile extends Named {
  /** Its bytes from the start, each time that it is called. */
  open: () => Chunks;
  /** Null for a pipe or a device. */
  seekable: () => Promise<Seekable | null>;
}

/** What the engine reads. It knows nothing of paths or folders. */
export type InputFile = GivenBytes | StoredFile;

export function openInput(file: InputFile): Chunks {
  return "data" in file ? chunksOf(file.data) : file.open();
}

export async function seekableInput(file: InputFile): Promise<Seekable | null> {
  if (!("data" in file)) return file.seekable();
  return file.data instanceof Uint8Array ? inMemory(file.data) : null;
}

/** False if any is a stream or a pipe. */
export async function canReread(files: readonly InputFile[]): Promise<boolean> {
  for (const file of files) if (!(await seekableInput(file))) return false;
  return true;
}

export function storedFile(name: string, bytes: Seekable, spool?: Spool): StoredFile {
  return { name, spool, open: () => bytes.chunks(0, bytes.size), seekable: async () => bytes };
}

export const spoolInMemory: Spool = async (chunks, use) => use(inMemory((await peek(chunks, Infinity)).head));

import { mkdtempSync } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileChunks, seekableFile } from "../platform/node-file.js";
import { inMemory } from "./bytes.js";
import { displayName, onDisk } from "./file-names.js";
import { statOf } from "./folders.js";
import type { InputFile, Spool, StoredFile } from "./input-file.js";
import { asScratch } from "./scratch.js";

const IN_MEMORY_BYTES = 16 * 2 ** 20;

export interface DiskFile extends StoredFile {
  /** To be opened through `onDisk`. */
  path: string;
}

export function isOnDisk(file: InputFile): file is DiskFile {
  return "path" in file;
}

function newSpoolFile(): { path: string; remove: () => void } {
  const folder = mkdtempSync(join(tmpdir(), "hangdog-"));
  return { path: join(folder, "spool"), remove: asScratch(folder) };
}

/** Holds a stream in memory, or in a temporary file once it is large. */
export const spoolToDisk: Spool = async (chunks, use) => {
  const held: Uint8Array[] = [];
  let size = 0;
  let file: { path: string; remove: () => void } | undefined;
  let handle: FileHandle | undefined;
  try {
    for await (const chunk of chunks) {
      held.push(chunk);
      size += chunk.length;
      if (size <= IN_MEMORY_BYTES) continue;
      file ??= newSpoolFile();
      handle ??= await open(file.path, "w");
      for (const part of held.splice(0)) await handle.writeFile(part);
    }
    return await use(file ? seekableFile(file.path, size) : inMemory(Buffer.concat(held)));
  } finally {
    await handle?.close();
    file?.remove();
  }
};

export function diskFile(path: string): DiskFile {
  return {
    name: displayName(path),
    path,
    spool: spoolToDisk,
    open: () => fileChunks(onDisk(path)),
    async seekable() {
      const stats = await statOf(path);
      return stats?.isFile() ? seekableFile(onDisk(path), Number(stats.size)) : null;
    },
  };
}

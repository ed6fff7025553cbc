import { createWriteStream, statSync } from "node:fs";
import { resolve } from "node:path";
import { pipeline } from "node:stream/promises";
import { describeError, LimitError } from "../base/errors.js";
import type { Budget } from "../base/limits.js";
import { inMemory, peek } from "../input/bytes.js";
import { displayName, onDisk } from "../input/file-names.js";
import { filesAt } from "../input/folders.js";
import { expandPattern } from "../input/patterns.js";
import { listZip, readZipEntry, whyUnreadable } from "../input/zip.js";
import type { Warning } from "../model/warning.js";
import { asBuffer } from "../platform/node.js";
import { seekableFile } from "../platform/node-file.js";
import type { Chunks, Seekable } from "../platform/platform.js";
import { type ElfFacts, readElf } from "./elf.js";
import { namesWarning } from "./warning.js";

export interface SymbolFile extends ElfFacts {
  /** Its path, or `archive!entry`. */
  name: string;
  bytes: number;
  /** A path that llvm-symbolizer can open. An archive's entry is written to `spare` first. */
  open: (spare: string) => Promise<string>;
}

/** An APK, a bundle, or the zip of symbols that a build makes for the Play Console or for a device. */
const ARCHIVE = /\.(?:zip|apk|aab|aar)$/i;
/** A linker puts the build id right after the headers. */
const ENTRY_HEAD_BYTES = 64 * 1024;
const NOT_A_LIBRARY = /\/$|\.(?:class|dex|xml|png|webp|txt|json|arsc)$/;

function elfIn(source: Seekable): ElfFacts | null {
  return readElf((offset, length) => asBuffer(source.bytes(offset, offset + length)));
}

async function filesInArchive(path: string, source: Seekable, budget: Budget): Promise<SymbolFile[]> {
  const { entries } = await listZip(source, () => budget.spend("entries", 1, path));
  const found: SymbolFile[] = [];
  for (const entry of entries) {
    if (!entry.stated || whyUnreadable(entry) || NOT_A_LIBRARY.test(entry.name)) continue;
    const { head, chunks } = await peek(readZipEntry(source, entry), ENTRY_HEAD_BYTES);
    await chunks[Symbol.asyncIterator]().return?.();
    const facts = elfIn(inMemory(head));
    const name = `${displayName(path)}!${entry.name}`;
    const open = async (spare: string): Promise<string> => {
      async function* counted(): Chunks {
        for await (const chunk of readZipEntry(source, entry)) {
          budget.spend("inflatedBytes", chunk.length, name);
          yield chunk;
        }
      }
      await pipeline(counted(), createWriteStream(spare));
      return spare;
    };
    if (facts) found.push({ ...facts, name, bytes: entry.stated.bytes, open });
  }
  return found;
}

async function filesIn(path: string, budget: Budget): Promise<SymbolFile[]> {
  const stats = statSync(onDisk(path));
  if (!stats.isFile()) return [];
  const source = seekableFile(onDisk(path), stats.size);
  if (ARCHIVE.test(path)) return filesInArchive(path, source, budget);
  const facts = elfIn(source);
  return facts ? [{ ...facts, name: displayName(path), bytes: stats.size, open: async () => resolve(path) }] : [];
}

/**
 * Every library and executable below a folder. Frames are matched against this list, and no path is ever made from
 * one, so a log cannot lead to a file elsewhere.
 */
export async function findSymbolFiles(folder: string, budget: Budget, warnings: Warning[]): Promise<SymbolFile[]> {
  const found: SymbolFile[] = [];
  for (const path of (await Promise.all((await expandPattern(folder)).map(filesAt))).flat()) {
    try {
      found.push(...(await filesIn(path, budget)));
    } catch (error) {
      if (error instanceof LimitError) throw error;
      warnings.push(namesWarning(displayName(path), `not searched for symbols: ${describeError(error)}`));
    }
  }
  return found;
}

// Lists a dropped folder. Every browser has the entries API for that, but Chromium refuses it to a page that was opened
// from disk, and there has only handles.

import { isClutter } from "../../input/clutter.js";
import type { ChosenFile } from "../messages.js";

/** The DOM's types leave these out. */
type FolderHandle = FileSystemDirectoryHandle & { values: () => AsyncIterable<FileSystemHandle> };
type ItemWithHandle = DataTransferItem & { getAsFileSystemHandle?: () => Promise<FileSystemHandle> };

/** A file, or the entries of a folder. */
type Opener<Entry> = (entry: Entry) => Promise<File | Entry[]>;

const openEntry: Opener<FileSystemEntry> = async (entry) => {
  if (entry.isFile) return new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const entries: FileSystemEntry[] = [];
  // They come a hundred at a time.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return entries;
    entries.push(...batch);
  }
};

const openHandle: Opener<FileSystemHandle> = async (handle) => {
  if (handle.kind === "file") return (handle as FileSystemFileHandle).getFile();
  const handles: FileSystemHandle[] = [];
  for await (const inner of (handle as FolderHandle).values()) handles.push(inner);
  return handles;
};

/** What cannot be opened is among them, so that reading it reports why. */
async function filesAt<Entry extends { name: string }>(
  name: string,
  entry: Entry,
  open: Opener<Entry>,
  signal: AbortSignal,
): Promise<ChosenFile[]> {
  signal.throwIfAborted();
  const content = await open(entry).catch((error: DOMException) => error);
  if (!Array.isArray(content)) return [{ name, content }];
  const wanted = content.filter((inner) => !isClutter(inner.name));
  return (await Promise.all(wanted.map((inner) => filesAt(`${name}/${inner.name}`, inner, open, signal)))).flat();
}

/** `isPartial` if the browser may have left files out without a word. Call it within the drop's event. */
export async function listDropped(
  item: ItemWithHandle,
  folder: FileSystemEntry,
  signal: AbortSignal,
): Promise<{ files: ChosenFile[]; isPartial: boolean }> {
  const handle = location.protocol === "file:" && (await item.getAsFileSystemHandle?.());
  if (handle) return { files: await filesAt(folder.name, handle, openHandle, signal), isPartial: true };
  return { files: await filesAt(folder.name, folder, openEntry, signal), isPartial: false };
}

// Files from a picker, a drop or the clipboard, named as the command names them when run beside them.

import { HangdogError } from "../../base/errors.js";
import { isClutter } from "../../input/clutter.js";
import { PARTIAL_LISTING } from "../hints.js";
import type { ChosenFile } from "../messages.js";
import { listDropped } from "./dropped-folder.js";

export function pickedFiles(list: Iterable<File>): ChosenFile[] {
  return [...list].map((file) => ({ name: file.webkitRelativePath || file.name, content: file }));
}

export function pickedFolder(list: Iterable<File>): ChosenFile[] {
  const files = pickedFiles(list).filter(({ name }) => !isClutter(name.slice(name.indexOf("/"))));
  if (files.length === 0) throw new HangdogError("the folder is empty");
  return files;
}

export function pastedText(text: string): ChosenFile[] {
  return [{ name: "pasted.txt", content: new Blob([text]) }];
}

async function droppedFolder(
  item: DataTransferItem,
  folder: FileSystemEntry,
  signal: AbortSignal,
): Promise<ChosenFile[]> {
  const { files, isPartial } = await listDropped(item, folder, signal);
  if (files.length === 0)
    throw new HangdogError(`${folder.name}: the folder is empty${isPartial ? `\n  ${PARTIAL_LISTING}` : ""}`);
  return isPartial ? files.map((file) => ({ ...file, isOfPartialListing: true })) : files;
}

/** Call it within the event: a browser empties `transfer` afterwards. */
export async function transferredFiles(transfer: DataTransfer, signal: AbortSignal): Promise<ChosenFile[]> {
  const found = [...transfer.items].map(async (item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory) return droppedFolder(item, entry, signal);
    return pickedFiles(file ? [file] : []);
  });
  return (await Promise.all(found)).flat();
}

/** A file that is chosen again takes the place of the earlier one. */
export function withAdded(files: readonly ChosenFile[], added: readonly ChosenFile[]): ChosenFile[] {
  const identityOf = ({ name, content }: ChosenFile): string => `${name} ${content instanceof Blob && content.size}`;
  const again = new Set(added.map(identityOf));
  return [...files.filter((file) => !again.has(identityOf(file))), ...added];
}

import { safeName } from "../../base/safe-name.js";
import type { ChosenFile } from "../messages.js";

/** A browser reads the address some time after the click, and does not say when. */
const KEPT_MS = 60_000;

/** After the first file or folder, so that the reports of several captures can be told apart. */
export function savedName(files: readonly ChosenFile[], ending: string): string {
  const [first = ""] = files[0]?.name.split("/") ?? [];
  return `${safeName(first.replace(/(?:\.[a-z]+)+$/i, ""))}-${ending}`;
}

export function save(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
}

/** False where the browser forbids it, as it does on a host without HTTPS. */
export async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}

import type { Limits } from "../../base/limits.js";
import type { InputFile } from "../../input/input-file.js";
import type { LogStretch } from "../../model/log-stretch.js";
import type { FileImporter } from "../importer.js";
import { readCapture } from "../read-capture.js";
import { AllFound, ChosenStore } from "./store.js";

/** The text of stretches that the first reading had no room for. Only the files that hold them are read again. */
export async function rereadStretches(
  files: readonly InputFile[],
  wanted: readonly LogStretch[],
  limits?: Partial<Limits>,
): Promise<Map<LogStretch, () => Uint8Array>> {
  const names = new Set(wanted.map(({ file }) => file));
  const passOver: FileImporter = { claims: ({ name }) => !names.has(name), read: async () => null };
  const store = new ChosenStore(wanted);
  await readCapture(files, limits, [passOver], store).catch(
    (error) => error instanceof AllFound || Promise.reject(error),
  );
  return store.texts;
}

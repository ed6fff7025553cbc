// Decides what becomes of the `input/` that an incident folder already has.

import { lstatSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { refusal } from "../../output/protect.js";
import { type CaptureRecord, digestOf, RECORD_FILE, RECORD_FORMAT } from "../../stored/capture-record.js";
import { readStored } from "../../stored/format.js";
import { INPUT_FOLDER, VERDICT_FILE } from "../../stored/pinned-verdict.js";

/** Then `input.old-2`, and so on. */
export const ASIDE_FOLDER = `${INPUT_FOLDER}.old`;
const LEFT_BY_FILE_MANAGERS = [".DS_Store", "Thumbs.db"];
const NOT_OURS = "capture did not write it as it is now, and it may be an original";

/** A link counts, wherever it leads. */
export function exists(path: string): boolean {
  try {
    lstatSync(path);
    return true;
  } catch {
    return false;
  }
}

/** Looks at everything that deleting the folder would delete, so it follows no link and passes over no hidden file. */
async function assertRecorded(
  input: string,
  files: CaptureRecord["files"],
  below: readonly string[] = [],
): Promise<void> {
  for (const entry of await readdir(join(input, ...below), { withFileTypes: true })) {
    const parts = [...below, entry.name];
    const path = join(input, ...parts);
    if (entry.isDirectory()) await assertRecorded(input, files, parts);
    else if (!LEFT_BY_FILE_MANAGERS.includes(entry.name)) {
      const digest = files[parts.join("/")];
      if (!digest || !entry.isFile() || digest !== digestOf(await readFile(path, "utf8")))
        throw refusal(path, NOT_OURS);
    }
  }
}

/**
 * Where the folder's input is to be set aside; null if it has none, or only what `capture` wrote. Earlier releases
 * kept no record, so their excerpts cannot be told from originals. Throws for input that is known not to be ours.
 */
export async function placeForOldInput(folder: string): Promise<string | null> {
  const input = join(folder, INPUT_FOLDER);
  const recordPath = join(folder, RECORD_FILE);
  const record = exists(recordPath) ? await readStored(recordPath, RECORD_FORMAT) : null;
  if (!exists(input)) return null;
  if (!lstatSync(input).isDirectory()) throw refusal(input, NOT_OURS);
  if (record || !exists(join(folder, VERDICT_FILE))) {
    await assertRecorded(input, record?.files ?? {});
    return null;
  }
  let aside = join(folder, ASIDE_FOLDER);
  for (let number = 2; exists(aside); number++) aside = join(folder, `${ASIDE_FOLDER}-${number}`);
  return aside;
}

// An incident folder carries no mark, and `check --update` gives a folder of originals a verdict too. What tells an
// excerpt is that there is nothing left in it to cut.

import { isUtf8 } from "node:buffer";
import { lstat, readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { analyzeFiles } from "../../analyze.js";
import { lazy } from "../../base/collections.js";
import { HangdogError } from "../../base/errors.js";
import { displayName, onDisk } from "../../input/file-names.js";
import { filesAt, statOf } from "../../input/folders.js";
import { glanceAt } from "../../input/own-output.js";
import { type InputFile, resolveInputs } from "../../input/resolve.js";
import { safeName } from "../../output/write.js";
import type { InputOptions } from "../../passes/load-capture.js";
import { INPUT_FOLDER, VERDICT_FILE } from "../../stored/pinned-verdict.js";
import { type Cut, cutDown } from "./cut.js";
import { selectSpans } from "./select.js";

/** Another release chose the lines a little differently. */
const LEAST_KEPT_SHARE = 0.8;

function linesIn(text: string): number {
  return text.split("\n").filter((line) => line.trim() !== "").length;
}

/** The text of a file as `capture` writes one, or null. */
async function plainTextOf(path: string): Promise<string | null> {
  const isPlainFile = (await lstat(onDisk(path))).isFile() && safeName(basename(path)) === basename(path);
  if (!isPlainFile || !(await glanceAt(path))) return null;
  const bytes = await readFile(path);
  return isUtf8(bytes) && bytes.at(-1) === 10 && !bytes.includes("\r\n") && !bytes.includes(0)
    ? bytes.toString()
    : null;
}

/** How many lines of each file a capture would keep. */
async function keptLines(files: readonly InputFile[], options: InputOptions): Promise<Map<string, number>> {
  try {
    const analysis = await analyzeFiles(files, options);
    const spans = selectSpans(analysis, (await cutDown(analysis, files, options)).extent);
    const kept = new Map<string, number>();
    for (const { file, first, last } of spans) kept.set(file, (kept.get(file) ?? 0) + last - first + 1);
    return kept;
  } catch (error) {
    if (error instanceof HangdogError) return new Map();
    throw error;
  }
}

/** A file in the folder's `input/` that `capture` did not write, if there is one. `cut` is about to replace them. */
export async function foreignFileIn(folder: string, cut: Cut, { limits }: InputOptions): Promise<string | undefined> {
  const input = join(folder, INPUT_FOLDER);
  const found = await lstat(input).catch(() => null);
  if (!found?.isDirectory()) return found ? input : undefined;
  const paths = await filesAt(input);
  const coming = new Set(cut.files.map(({ text }) => text));
  const hasVerdict = (await statOf(join(folder, VERDICT_FILE))) !== null;
  const keptByFile = lazy(async () => keptLines(await resolveInputs([input]), { limits }));
  for (const path of paths) {
    const text = await plainTextOf(path).catch(() => null);
    if (text !== null && coming.has(text)) continue;
    if (text === null || !hasVerdict) return path;
    if (((await keptByFile()).get(displayName(path)) ?? 0) < linesIn(text) * LEAST_KEPT_SHARE) return path;
  }
  return undefined;
}

// An incident folder carries no mark, and `check --update` gives a folder of originals a verdict too. What tells an
// excerpt is that there is nothing left in it to cut.

import { isUtf8 } from "node:buffer";
import { lstat, readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { analyzeResolved } from "../../analyze.js";
import { groupBy, lazy } from "../../base/collections.js";
import { HangdogError } from "../../base/errors.js";
import { safeName } from "../../base/safe-name.js";
import { displayName, onDisk } from "../../input/file-names.js";
import { filesAt, statOf } from "../../input/folders.js";
import { glanceAt } from "../../input/glance.js";
import type { InputFile } from "../../input/input-file.js";
import { resolveInputs } from "../../input/resolve.js";
import type { Span } from "../../model/source.js";
import { nameFiles } from "../../names/excerpt.js";
import type { InputOptions } from "../../names/given-names.js";
import { INPUT_FOLDER, VERDICT_FILE } from "../../stored/pinned-verdict.js";
import { type Cut, cutDown } from "./cut.js";
import { selectSpans } from "./select.js";

/** Another release may have chosen a few lines differently. */
const MOST_DROPPED_SHARE = 0.05;

/** The text of a file as `capture` writes one, or null. */
async function plainTextOf(path: string): Promise<string | null> {
  const isPlainFile = (await lstat(onDisk(path))).isFile() && safeName(basename(path)) === basename(path);
  if (!isPlainFile || !(await glanceAt(path))) return null;
  const bytes = await readFile(path);
  return isUtf8(bytes) && bytes.at(-1) === 10 && !bytes.includes("\r\n") && !bytes.includes(0)
    ? bytes.toString()
    : null;
}

interface Recut {
  spans: Map<string, Span[]>;
  /** The texts of its mappings and symbols. */
  names: string[];
}

/** What a capture would keep. It keeps whole files only as a last resort, which shows nothing. */
async function cutAgain(files: readonly InputFile[], options: InputOptions): Promise<Recut> {
  try {
    const analysis = await analyzeResolved(files, options);
    const { extent } = await cutDown(analysis, files, options);
    const spans = selectSpans(analysis, extent === "files" ? "dumps" : extent);
    return {
      spans: groupBy(spans, ({ file }) => file),
      names: nameFiles(analysis.capture, spans).map(({ text }) => text),
    };
  } catch (error) {
    if (error instanceof HangdogError) return { spans: new Map(), names: [] };
    throw error;
  }
}

function isExcerpt(text: string, kept: readonly Span[]): boolean {
  const isWritten = text.split("\n").map((line) => line.trim() !== "");
  const total = isWritten.filter(Boolean).length;
  for (const { first, last } of kept) isWritten.fill(false, first - 1, last);
  return isWritten.filter(Boolean).length <= total * MOST_DROPPED_SHARE;
}

/** A file in the folder's `input/` that `capture` did not write, if there is one. `cut` is about to replace them. */
export async function foreignFileIn(folder: string, cut: Cut, { limits }: InputOptions): Promise<string | undefined> {
  const input = join(folder, INPUT_FOLDER);
  const found = await lstat(input).catch(() => null);
  if (!found?.isDirectory()) return found ? input : undefined;
  const paths = await filesAt(input);
  const coming = new Set(cut.files.map(({ text }) => text));
  const hasVerdict = (await statOf(join(folder, VERDICT_FILE))) !== null;
  const recut = lazy(async () => cutAgain(await resolveInputs([input]), { limits }));
  for (const path of paths) {
    const text = await plainTextOf(path).catch(() => null);
    if (text !== null && coming.has(text)) continue;
    if (text === null || !hasVerdict) return path;
    const { spans, names } = await recut();
    if (!names.includes(text) && !isExcerpt(text, spans.get(displayName(path)) ?? [])) return path;
  }
  return undefined;
}

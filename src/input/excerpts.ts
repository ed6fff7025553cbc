import { platform } from "#platform";
import { groupBy } from "../base/collections.js";
import type { Limits } from "../base/limits.js";
import type { Span } from "../model/source.js";
import type { InputFile } from "./input-file.js";
import { decodeLine, readingBudget } from "./lines.js";
import { type TextFile, walkInputs } from "./walk.js";

/** Walks the inputs a second time. The first pass has already reported what is wrong with them. */
export function reread(
  files: readonly InputFile[],
  limits: Partial<Limits> | undefined,
  visit: (file: TextFile) => Promise<void>,
): Promise<void> {
  return walkInputs(files, { budget: readingBudget(limits), warn: () => {}, visit });
}

export async function cutSpans({ blocks }: TextFile, spans: Span[], found: Map<Span, Uint8Array>): Promise<void> {
  const pending = spans.sort((a, b) => b.first - a.first);
  const open = new Map<Span, { parts: Uint8Array[]; from: number }>();
  let number = 0;
  for await (const block of blocks) {
    for (let start = 0, end = 0; start < block.length; start = end) {
      end = block.indexOf(10, start) + 1 || block.length;
      number++;
      while ((pending.at(-1)?.first ?? Infinity) <= number) open.set(pending.pop() as Span, { parts: [], from: start });
      for (const [span, { parts, from }] of open) {
        if (span.last > number) continue;
        found.set(span, platform.concat([...parts, block.subarray(from, end)]));
        open.delete(span);
      }
    }
    for (const cut of open.values()) {
      cut.parts.push(block.subarray(cut.from));
      cut.from = 0;
    }
    if (pending.length === 0 && open.size === 0) return;
  }
  for (const [span, { parts }] of open) found.set(span, platform.concat(parts));
}

/** The bytes of each span, line endings included; UTF-16 comes as UTF-8. The first pass keeps too little for this. */
export async function readRawSpans(
  files: readonly InputFile[],
  spans: readonly Span[],
  limits?: Partial<Limits>,
  cut = cutSpans,
): Promise<Map<Span, Uint8Array>> {
  const wanted = groupBy(spans, (span) => span.file);
  const found = new Map<Span, Uint8Array>();
  if (spans.length > 0)
    await reread(files, limits, async (file) =>
      wanted.has(file.name) ? cut(file, wanted.get(file.name) ?? [], found) : undefined,
    );
  return found;
}

export function linesOf(bytes: Uint8Array | undefined, mostBytes?: number): string[] {
  const lines: string[] = [];
  for (let start = 0, end = 0; bytes && start < bytes.length; start = end + 1) {
    end = bytes.indexOf(10, start);
    if (end < 0) end = bytes.length;
    lines.push(decodeLine(bytes, start, end, mostBytes));
  }
  return lines;
}

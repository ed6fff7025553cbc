import { platform } from "#platform";
import type { Limits } from "../base/limits.js";
import { cutSpans, readRawSpans } from "../input/excerpts.js";
import type { InputFile } from "../input/input-file.js";
import type { TextFile } from "../input/walk.js";
import type { Span } from "../model/source.js";
import { peelLines, wrapperOf } from "./wrappers/peel.js";
import type { Wrapper } from "./wrappers/wrapper.js";

/** The lines of each span as they stand inside the wrapper. A line of the file alone might not be readable. */
async function peelSpans(file: TextFile, wrapper: Wrapper, spans: Span[], found: Map<Span, Uint8Array>): Promise<void> {
  const pending = spans.toSorted((a, b) => b.first - a.first);
  const linesOf = new Map(spans.map((span): [Span, string[]] => [span, []]));
  let open: Span[] = [];
  await peelLines(file, wrapper, ({ line }, text) => {
    while ((pending.at(-1)?.first ?? Infinity) <= line) open.push(pending.pop() as Span);
    open = open.filter(({ last }) => line <= last);
    for (const span of open) linesOf.get(span)?.push(`${text}\n`);
  });
  for (const [span, lines] of linesOf) found.set(span, platform.fromUtf8(lines.join("")));
}

/** The text of each span, fit to be read again: the file's own bytes, or those inside its wrapper. */
export async function readSpans(
  files: readonly InputFile[],
  spans: readonly Span[],
  limits?: Partial<Limits>,
): Promise<Map<Span, Uint8Array>> {
  return readRawSpans(files, spans, limits, (file, own, found) => {
    const wrapper = wrapperOf(file);
    return wrapper ? peelSpans(file, wrapper, own, found) : cutSpans(file, own, found);
  });
}

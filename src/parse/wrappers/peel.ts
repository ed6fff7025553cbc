import { platform } from "#platform";
import { linesOf } from "../../input/excerpts.js";
import { PARSED_LINE_BYTES } from "../../input/lines.js";
import type { TextFile } from "../../input/walk.js";
import type { Line } from "../../model/source.js";
import { undecorated } from "./clean.js";
import type { Wrapper } from "./wrapper.js";
import { WRAPPERS } from "./wrappers.js";

/** The lines that share one line of the file get its number plus a fraction, which keeps them apart and in order. */
const STEP = 2 ** -26;

export function wrapperOf({ head }: TextFile): Wrapper | undefined {
  return WRAPPERS.find((wrapper) => wrapper.claims(head));
}

/** Hands over the lines inside a wrapped file and, with each, its whole text. Measures the file's own lines. */
export async function peelLines(
  { name, head, blocks }: TextFile,
  wrapper: Wrapper,
  onLine: (line: Line, text: string) => void,
): Promise<{ lines: number; longest: number }> {
  let last = 0;
  const peeler = await wrapper.open((line, raw, text) => {
    last = line > last ? line : last + STEP;
    onLine(
      {
        file: name,
        line: last,
        text: raw.slice(0, PARSED_LINE_BYTES),
        content: undecorated(text.slice(0, PARSED_LINE_BYTES)),
      },
      text,
    );
  }, head);
  let lines = 0;
  let longest = 0;
  for await (const block of blocks) {
    for (const raw of linesOf(block, Infinity)) {
      longest = Math.max(longest, platform.utf8Length(raw));
      peeler.add(++lines, raw);
    }
  }
  peeler.flush?.();
  return { lines, longest };
}

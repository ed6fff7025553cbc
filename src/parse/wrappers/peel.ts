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

/** Hands over the lines inside a wrapped file, each also with its indent. Returns the file's number of lines. */
export async function peelLines(
  { name, head, blocks }: TextFile,
  wrapper: Wrapper,
  onLine: (line: Line, indented: string) => void,
): Promise<number> {
  let last = 0;
  const peeler = await wrapper.open((line, raw, text) => {
    last = line > last ? line : last + STEP;
    const inside = text.slice(0, PARSED_LINE_BYTES);
    onLine({ file: name, line: last, text: raw.slice(0, PARSED_LINE_BYTES), content: undecorated(inside) }, inside);
  }, head);
  let lines = 0;
  for await (const block of blocks) for (const raw of linesOf(block, Infinity)) peeler.add(++lines, raw);
  peeler.flush?.();
  return lines;
}

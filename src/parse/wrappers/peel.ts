import { platform } from "#platform";
import { linesOf } from "../../input/excerpts.js";
import { PARSED_LINE_BYTES } from "../../input/lines.js";
import type { TextFile } from "../../input/walk.js";
import { type Line, movedLine } from "../../model/source.js";
import { undecorated } from "./clean.js";
import { RowOrder, startsNewestFirst } from "./newest-first.js";
import type { Emit, Peeler, Wrapper } from "./wrapper.js";
import { WRAPPERS } from "./wrappers.js";

/** The lines that share one line of the file get its number plus a fraction, which keeps them apart and in order. */
const STEP = 2 ** -26;

const PLAIN: Wrapper = { claims: () => true, open: (emit) => ({ add: (line, raw) => emit(line, raw, raw) }) };
const TURNED = "its rows are newest first, and were read from the last to the first";

export function wrapperOf({ head }: TextFile): Wrapper | undefined {
  const wrapper = WRAPPERS.find((each) => each.claims(head));
  // A form that loses something has broken its rows.
  if (wrapper?.warning || !startsNewestFirst(head)) return wrapper;
  return { ...(wrapper ?? PLAIN), isNewestFirst: true, warning: () => TURNED };
}

/** The wrapper sees the rows in the order of time, and what it finds in each keeps that row's line in the file. */
async function openTurned(wrapper: Wrapper, emit: Emit, head: string): Promise<Peeler> {
  const linesInFile: number[] = [];
  let place = 0;
  const inner = await wrapper.open(
    (line, raw, text) => emit(movedLine(++place, linesInFile[line - 1] ?? line), raw, text),
    head,
  );
  const order = new RowOrder((line, raw) => inner.add(linesInFile.push(line), raw));
  return {
    add: (line, raw) => order.add(line, raw),
    flush() {
      order.flush();
      inner.flush?.();
    },
  };
}

/** Hands over the lines inside a wrapped file and, with each, its whole text. Measures the file's own lines. */
export async function peelLines(
  { name, head, blocks }: TextFile,
  wrapper: Wrapper,
  onLine: (line: Line, text: string) => void,
): Promise<{ lines: number; longest: number }> {
  let last = 0;
  const emit: Emit = (line, raw, text) => {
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
  };
  const peeler = await (wrapper.isNewestFirst ? openTurned(wrapper, emit, head) : wrapper.open(emit, head));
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

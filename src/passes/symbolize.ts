import type { Capture } from "../model/capture.js";
import { type Frame, newFrame } from "../model/frame.js";
import { quoteOf } from "../model/source.js";
import { addressOf, formatKeptSymbol, KEPT_SYMBOLS_HEADER } from "../names/kept-symbols.js";
import { processesOf } from "../names/processes.js";
import type { Symbolized, SymbolLookup } from "../names/symbolized.js";

/** The pc is the only text of a log that reaches the symbolizer. */
const ADDRESS = /^[0-9a-f]{1,16}$/i;

function framesOf(frame: Frame, { library, functions }: Symbolized): Frame[] {
  return functions.map((each, depth) =>
    newFrame(frame, {
      ...frame,
      ...each,
      library: frame.library.endsWith(".apk") ? `${frame.library}!${library}` : frame.library || library,
      spelling: null,
      resolved: { isInlined: depth < functions.length - 1, candidates: [] },
    }),
  );
}

/** Names native frames, from the symbol files that were given or else from what an incident folder has kept. */
export async function symbolize(
  capture: Capture,
  lookUp: SymbolLookup | undefined,
  kept: ReadonlyMap<string, Symbolized>,
): Promise<void> {
  const threads = processesOf(capture).flatMap((process) => process.threads);
  const frames = threads.flatMap(({ native }) => native).filter(({ pc }) => ADDRESS.test(pc ?? ""));
  const found = await lookUp?.(frames, capture.warnings);
  for (const thread of threads) {
    thread.native = thread.native.flatMap((frame) => {
      const known = found?.get(frame) ?? kept.get(addressOf(frame));
      if (!known) return frame;
      const entries = [formatKeptSymbol(frame, known)];
      capture.names.push({ ...quoteOf(frame), keptAs: "symbols.txt", header: KEPT_SYMBOLS_HEADER, entries });
      return framesOf(frame, known);
    });
  }
}

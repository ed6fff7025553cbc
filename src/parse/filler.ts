// Half of the lines that a bugreport's readers would see are counters, in long runs. The first of a run shows that
// something stood there, and the rest are passed over without being decoded.

/** The bounds leave every long line to the checks that such lines get. */
function runOf(start: RegExp): RegExp {
  return new RegExp(String.raw`(?:(?:${start.source})[^\n]{0,400}\n){2,2000}`, "y");
}

/** Lines of the binder driver's files that say nothing of waits. */
export const BINDER_OBJECT = /(?:node|ref|buffer) \d+: |B[CR]_[A-Z_]+: \d/;
const BINDER_TOTAL = /(?:threads|nodes|refs|buffers|pages|pages high watermark|pending transactions): \d|free async/;

export const BINDER_FILLER = runOf(new RegExp(` {0,8}(?:${BINDER_OBJECT.source}|${BINDER_TOTAL.source})`));

/** What the collector, the compiler and the profile saver add to the head of a dump. No remark starts so. */
export const STATISTICS_FILLER = runOf(
  /[\w()]{1,80}:\tSum: |(?:young )?concurrent |(?:Start|Done) Dumping |(?:Total(?! PSS by)|Mean|Average|Peak|Current|Cumulative|Freed-bytes|Histogram of|Memory used|ProfileSaver) /,
);

/** The lines after the one at `start`, if a run starts with it. */
export function restOfRun(filler: RegExp, view: string, start: number): { end: number; lines: number } | null {
  filler.lastIndex = start;
  if (!filler.test(view)) return null;
  const end = filler.lastIndex;
  let lines = 0;
  for (let at = view.indexOf("\n", start) + 1; at < end; at = view.indexOf("\n", at) + 1) lines++;
  return { end, lines };
}

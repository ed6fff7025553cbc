// Losses that cannot be undone, and so are only told.

export const NARROWEST = 60;
const WIDEST = 300;
const FEWEST_CUT_LINES = 2;

/** The length of the longest line, if a screen could be that wide. */
export function screenWidthOf(lines: readonly string[]): number | null {
  const width = lines.reduce((widest, line) => Math.max(widest, line.length), 0);
  return width < NARROWEST || width > WIDEST ? null : width;
}

function cutWidth(head: string): number | null {
  const lines = head.split(/\r*\n/);
  const width = screenWidthOf(lines);
  const cut = lines.filter((line) => line.length === width && /\b(?:at|pc|lock) /.test(line) && !/[)\d\s]$/.test(line));
  return new Set(cut).size >= FEWEST_CUT_LINES ? width : null;
}

export function lossesIn(head: string): string[] {
  const width = cutWidth(head);
  const hasNoAddresses = /- (?:waiting to lock|locked) {1,2}\(a [\w.$]+\)/.test(head);
  return [
    ...(width === null ? [] : [`its lines were cut at column ${width}, so frames and lock owners may be incomplete`]),
    ...(hasNoAddresses
      ? ["its lock addresses are missing, as if taken for HTML tags, so owners may not be found"]
      : []),
  ].map((loss) => `${loss}; prefer the original file`);
}

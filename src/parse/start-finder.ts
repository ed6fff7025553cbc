/** Finds lines by their start in one block of text, and never searches a stretch of it twice for the same start. */
export class StartFinder {
  private readonly found = new Map<string | RegExp, number>();

  constructor(private readonly view: string) {}

  /** The start of the next line that begins with one of `starts`; else the block's end. */
  nextLine(from: number, starts: readonly (string | RegExp)[]): number {
    let next = this.view.length;
    for (const start of starts)
      next = Math.min(next, typeof start === "string" ? this.lineWith(start, from) : this.lineLike(start, from));
    return next;
  }

  /** `row` is global, and matches from the start of a line. */
  private lineLike(row: RegExp, from: number): number {
    const known = this.found.get(row) ?? -1;
    if (known >= from) return known;
    row.lastIndex = from;
    const line = row.exec(this.view)?.index ?? this.view.length;
    this.found.set(row, line);
    return line;
  }

  private lineWith(word: string, from: number): number {
    const { view } = this;
    const known = this.found.get(word) ?? -1;
    if (known >= from) return known;
    let at = view.indexOf(word, from);
    while (at >= 0 && !this.startsLine(at)) at = view.indexOf(word, at + word.length);
    const line = at < 0 ? view.length : view.lastIndexOf("\n", at) + 1;
    this.found.set(word, line);
    return line;
  }

  private startsLine(index: number): boolean {
    let at = index - 1;
    while (this.view[at] === " " || this.view[at] === "\t") at--;
    return at < 0 || this.view[at] === "\n";
  }
}

/** Finds words in one block of text, and never searches a stretch of it twice for the same word. */
export class WordFinder {
  private readonly found = new Map<string | RegExp, number>();

  constructor(private readonly view: string) {}

  /** The start of the next line that holds one of `words`, or begins with one of `starts`; else the block's end. */
  nextLine(from: number, words: readonly string[], starts: readonly (string | RegExp)[]): number {
    let next = this.view.length;
    for (const word of words) next = Math.min(next, this.lineWith(word, from, false));
    for (const start of starts)
      next = Math.min(next, typeof start === "string" ? this.lineWith(start, from, true) : this.lineLike(start, from));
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

  private lineWith(word: string, from: number, mustStart: boolean): number {
    const { view } = this;
    const key = mustStart ? `\n${word}` : word;
    const known = this.found.get(key) ?? -1;
    if (known >= from) return known;
    let at = view.indexOf(word, from);
    while (mustStart && at >= 0 && !this.startsLine(at)) at = view.indexOf(word, at + word.length);
    const line = at < 0 ? view.length : view.lastIndexOf("\n", at) + 1;
    this.found.set(key, line);
    return line;
  }

  private startsLine(index: number): boolean {
    let at = index - 1;
    while (this.view[at] === " " || this.view[at] === "\t") at--;
    return at < 0 || this.view[at] === "\n";
  }
}

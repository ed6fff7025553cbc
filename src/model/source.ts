/** A line of the input, verbatim, and where it is. An archive entry is named `archive!entry`. */
export interface Quote {
  file: string;
  /**
   * Lines are read in the order of these numbers. One that shares a line of the file, as in a JSON string, or that was
   * moved has a fraction until the report is made; `lineInFile` gives the file's own number.
   */
  line: number;
  text: string;
}

/** A line on its way to a parser. */
export interface Line extends Quote {
  /** The text, trimmed, and without what terminals, mail and web pages add. */
  content: string;
}

/** A run of lines of one file, both ends included. */
export interface Span {
  file: string;
  first: number;
  last: number;
}

export function quoteOf({ file, line, text }: Quote): Quote {
  return { file, line, text };
}

/** Equal for quotes of one line. */
export function lineKey({ file, line }: Quote): string {
  return `${line} ${file}`;
}

export function spanOf({ file, line }: Quote): Span {
  return { file, first: line, last: line };
}

/** The fraction of a moved line starts at a half, which the parts of one line never reach. */
const MOVED = 0.5;
const MOVED_STEP = 2 ** -27;

/** The number of a line that is read at `place`, and stands at `line` in its file. */
export function movedLine(place: number, line: number): number {
  return place + MOVED + line * MOVED_STEP;
}

export function lineInFile(line: number): number {
  const fraction = line % 1;
  return fraction < MOVED ? Math.floor(line) : Math.round((fraction - MOVED) / MOVED_STEP);
}

/** A copy of plain data in which every `line` is one of the file's own. */
export function withWholeLines<Data>(data: Data): Data {
  return JSON.parse(JSON.stringify(data), (key, value) =>
    key === "line" && typeof value === "number" ? lineInFile(value) : value,
  );
}

export interface Source {
  file: string;
  /** What was found in it, such as `logcat` or `traces`. */
  kinds: string[];
  encoding: string;
  lines: number;
}

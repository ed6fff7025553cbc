/** A line of the input, verbatim, and where it is. An archive entry is named `archive!entry`. */
export interface Quote {
  file: string;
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

export function spanOf({ file, line }: Quote): Span {
  return { file, first: line, last: line };
}

export interface Source {
  file: string;
  /** What was found in it, such as `logcat` or `traces`. */
  kinds: string[];
  encoding: string;
  lines: number;
}

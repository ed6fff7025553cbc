/** A line of the input, verbatim, and where it is. An archive entry is named `archive!entry`. */
export interface Quote {
  file: string;
  /** Where one line of a file holds many, as a JSON string does, each has a fraction until the report is made. */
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

/** A copy of plain data in which every `line` is one of the file's own. */
export function withWholeLines<Data>(data: Data): Data {
  return JSON.parse(JSON.stringify(data), (key, value) =>
    key === "line" && typeof value === "number" ? Math.floor(value) : value,
  );
}

export interface Source {
  file: string;
  /** What was found in it, such as `logcat` or `traces`. */
  kinds: string[];
  encoding: string;
  lines: number;
}

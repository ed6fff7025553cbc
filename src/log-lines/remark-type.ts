/** A line that states one fact and has no log prefix: a dump's heap line, a header field, a line of dumpsys. */
export interface RemarkType {
  /**
   * How the trimmed line starts. A row of a listing has no start of its own. It is looked for only `below` its head, or
   * else only where it is `foundIn`. A whole section is then searched for its pattern, which must start with `^`.
   */
  starts?: readonly string[];
  /** Its named groups become the remark's `fields`. */
  pattern: RegExp;
  /** Where a bugreport has it outside the sections that are read whole: a section's title, a dumped service's name or a file's path. */
  foundIn?: RegExp;
  /** For a row: the kind of its listing's head. */
  below?: string;
  /** For a head: how many lines below it may be its rows. */
  headsLines?: number;
}

/** A line that states one fact and has no log prefix: a dump's heap line, a header field, a line of dumpsys. */
export interface RemarkType {
  /** How the trimmed line starts. */
  starts: readonly string[];
  /** Its named groups become the remark's `fields`. */
  pattern: RegExp;
  /** Where a bugreport has it outside the sections that are read whole: a section's title, or a dumped service's name. */
  foundIn?: RegExp;
}

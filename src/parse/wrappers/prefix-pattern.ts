const LOG_DATE = /^(?:\d{4}-)?\d\d-\d\d[ T]\d\d:/;

/** Matches the like of a prefix on other lines. Numbers vary from line to line, and grep joins with `:` on a match and `-` around it. */
export function patternOf(prefix: string): RegExp {
  const source = prefix.replace(/\d+|\s+|[^\w]/g, (part, at: number) => {
    const before = prefix[at - 1] ?? "";
    if (/\d/.test(part)) return /[[(]/.test(before) ? " *\\d+" : "\\d+";
    if (part.trim() === "") return /\w/.test(before) ? "\\s+" : "\\s*";
    return /[:-]/.test(part) ? "[:-]" : `\\${part}`;
  });
  const notDate = LOG_DATE.test(prefix) ? "" : `(?!${LOG_DATE.source.slice(1)})`;
  return new RegExp(`^${notDate}${source}${/\w$/.test(prefix) ? "(?!\\S)" : ""}`);
}

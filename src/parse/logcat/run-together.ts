// A web page or a form's field may run a log's lines together. Records and the lines of a hang's block start
// distinctly enough to be found again.

/** Every line is put to this test, so it is a plain one. */
const MAY_DECLARE_HANG = /WATCHDOG|atchdog|ANR|am_anr|dispatching t/;
const TIME = String.raw`(?<!\d{4}-)(?:\d{4}-)?\d\d-\d\d ?\d\d:\d\d:\d\d\.\d{3,6}:? +`;
const BRIEF = String.raw`[VDIWEF]/[\w.-]{1,40} {0,20}\( {0,6}\d+\): ?`;
const PREFIX = new RegExp(
  String.raw`${TIME}(?:\d+ +\d+ +(?:\d+ )?[VDIWEF] |${BRIEF}|[VDIWEF]/)|${BRIEF}|(?<=[^\d\s:] )[IWE][ /](?=(?:[Ww]atchdog|ActivityManager) ?:)`,
  "g",
);
const IN_BLOCK: [opens: RegExp, startOfLine: RegExp][] = [
  [
    /WATCHDOG ?KILLING|annotated stack trace:/i,
    /(?<=\)|\ds)\s*(?=[A-Za-z][\w.]* annotated stack trace:)|(?<=\)|trace:|\ds)\s*(?=at [\w$]+\.|- (?:locked|waiting) |\*{3} GOODBYE)/,
  ],
  [
    /\bANR in \S/,
    /(?<!\. *)(?=(?:PID|Reason): )|(?=(?:Parent|ErrorId|Frozen|Load): |CPU usage from )|\s(?=[+-]?[\d.]+% (?:\d+\/|TOTAL))/,
  ],
];

/** The log records in a line; the line itself if it holds no more than one. */
export function recordsWithin(text: string): string[] {
  const starts = [...text.matchAll(PREFIX)].slice(1).map(({ index }) => index);
  return [0, ...starts].map((start, at) => text.slice(start, starts[at]).trim());
}

function linesOfBlock(record: string): string[] {
  const block = IN_BLOCK.find(([opens]) => opens.test(record));
  if (!block) return [record];
  const start = record.search(block[0]);
  const [first, ...rest] = record.slice(start).split(block[1]);
  return [record.slice(0, start) + first, ...rest].map((part) => part.trim()).filter(Boolean);
}

/** The lines that were run together in one that may declare a hang; none if it is a single line. */
export function logLinesWithin(content: string): string[] {
  const parts = MAY_DECLARE_HANG.test(content) ? recordsWithin(content).flatMap(linesOfBlock) : [];
  return parts.length > 1 ? parts : [];
}

// What terminals, mail, trackers and web pages do to single lines. Any line of any file may have it.
import { decodeHTMLStrict } from "entities/decode";

const TAG_NAMES = "br|p|div|span|pre|code|b|i|strong|em|font|li|ul|ol|td|tr|blockquote|body|html";
/** Each of the changes below leaves one of these. A C++ frame has `&` and `**` too, but not so. */
const TRACES = String.raw`[^\x01-\x7f]|[\x1b${"`"}\\]|&#?\w{1,8};|\*\*(?![,)* ])|[a-z]\*\* [a-z]|# "|</?(?:${TAG_NAMES})\b|\{(?:code|noformat|quote)|\|[ \t]*$`;
const DECORATED = new RegExp(`^>|${TRACES}`, "i");
const NOT_PLAIN = new RegExp(String.raw`\r|^[ \t]{0,64}>|${TRACES}`, "im");

// biome-ignore lint/suspicious/noControlCharactersInRegex: colour codes start with ESC
const INVISIBLE = /\x1b\[[0-9;?]{0,24}[A-Za-z]|[\x00\u00ad\u200b-\u200f\u2060\ufeff]/g;
const HTML_TAG = new RegExp(`(?<!Class)</?(?:${TAG_NAMES})(?: [^<>]{0,400})?/?>`, "gi");
const AT_TAG = new RegExp(`^${HTML_TAG.source}|${HTML_TAG.source}$`, "i");
const MARKDOWN_ESCAPE = /\\([_*<>[\]|#$()!+.~{}-])/g;
/** Blogs set three hyphens as an em dash, and two as an en dash. */
const DASHES = /[\u2013\u2014]{2,4}/g;
const QUOTE_MARKS = /^\s*(?:> ?)+/;
const CODE_MARKS =
  /^(?:`{3}(?!\w*$)|\{(?:code|noformat|quote)(?::[^{}]{0,80})?\})|(?:`{3}|\{(?:code|noformat|quote)\})$/g;
const TABLE_ROW = /^\|+(.*\|.*[^|])\|+$/;
const LINE_LABEL = /^(?:L|[Ll]ine )\d+(?: ?[-\u2013] ?L?\d+)?$/;
const ENCLOSED = /^(`|\*\*(?!\*))(.*[^\s`])\1$/;
/** Markdown that people put around the lines of a dump that they want read. */
const EMPHASIZED = /^(?:[`*]{1,3}|#{1,4} ){1,3}(?:"|- |at |\| )|^at\*\* /;

/** Whether the Latin-1 view of a block is ASCII in which no line needs more than trimming. */
export function isPlain(view: string): boolean {
  return !NOT_PLAIN.test(view);
}

/** A thread's name may hold anything, so a tag or an ampersand in mid-line proves nothing by itself. */
function withoutHtml(line: string): string {
  const text = AT_TAG.test(line) ? line.replace(HTML_TAG, "") : line;
  const wasEscaped = !text.includes("<") || /&(?!amp;)#?\w{1,8};/.test(text);
  // Text that went through two web forms was escaped twice.
  return wasEscaped ? decodeHTMLStrict(decodeHTMLStrict(text)) : text;
}

function withoutTypography(text: string): string {
  return text
    .replace(/[\u00a0\u2000-\u200a\u202f\u3000]/g, " ")
    .replace(/[\u201c-\u201e\u2033]/g, '"')
    .replace(/[\u2018\u2019]/g, "'")
    .replaceAll("\uff08", "(")
    .replaceAll("\uff09", ")")
    .replaceAll("0\u00d7", "0x")
    .replace(DASHES, (run) => run.replaceAll("\u2014", "---").replaceAll("\u2013", "--"));
}

function withoutMarkup(line: string): string {
  const text = line.replace(CODE_MARKS, "").trim();
  // A fence on a line of its own is text, and must not pass for the blank line that ends a thread.
  if (text === "") return line;
  return EMPHASIZED.test(text) ? text.replace(/^[`*# ]+|\*\*|`/g, "") : (ENCLOSED.exec(text)?.[2] ?? text);
}

/** The cells of a row of a Markdown or Jira table, without a first one that only counts lines. */
function withoutTable(line: string): string {
  const row = TABLE_ROW.exec(line)?.[1];
  if (row === undefined) return line;
  const cells = row.split(/(?<!\\)\|+/).map((cell) => cell.replaceAll("`", "").trim());
  const isCounted = LINE_LABEL.test(cells[0] ?? "") || (cells.length === 2 && /^\d+$/.test(cells[0] ?? ""));
  return cells.slice(Number(isCounted)).join("  ").trim();
}

/** Without the bold type or code marks that people put around a label or a single word. */
export function withoutEmphasis(text: string): string {
  return text.replace(/(?<!\*)\*\*(\w[\w .:]{0,80}[\w:])\*\*|`([\w.:]{1,200})`/g, "$1$2");
}

/** A line, trimmed, and as the device wrote it. */
export function undecorated(text: string): string {
  const trimmed = text.trim();
  if (!DECORATED.test(trimmed)) return trimmed;
  const decoded = withoutHtml(trimmed.replace(INVISIBLE, ""));
  const unquoted = withoutTypography(decoded).replace(QUOTE_MARKS, "").trim();
  return withoutMarkup(withoutTable(unquoted)).replace(MARKDOWN_ESCAPE, "$1");
}

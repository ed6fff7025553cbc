// biome-ignore lint/suspicious/noControlCharactersInRegex: control characters are what it finds
const DECORATED = /[\x00\x1b&\u00a0\u200b\u201c\u3000\ufeff]/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: colour codes start with ESC
const INVISIBLE = /\x1b\[[0-9;]{0,24}[mK]|[\x00\u200b\ufeff]/g;
const QUOTE_MARKS = /^\s*(?:> ?)+/;
/** Markdown that people put around the lines of a dump that they want read. */
const EMPHASIZED = /^(?:[`*]{1,3}|#{1,4} ){1,3}(?:"|- |at |\| )|^at\*\* /;
const ENTITIES: Record<string, string> = { "&lt;": "<", "&gt;": ">", "&quot;": '"' };

// biome-ignore lint/suspicious/noControlCharactersInRegex: control characters are what it finds
const NOT_PLAIN = /[\x00\r\x1b`\x80-\xff]/;
const MARKS_OF_PASTE = ["&lt;", "&gt;", "&quot;", '**"', "**- ", "**at ", "at** ", '# "'];

/** Whether the Latin-1 view of a block is ASCII in which no line needs more than trimming. */
export function isPlain(view: string): boolean {
  return !NOT_PLAIN.test(view) && !MARKS_OF_PASTE.some((mark) => view.includes(mark)) && !/^[ \t]{0,64}>/m.test(view);
}

/** A line, trimmed, without the colour codes, NULs, quote marks and typography that terminals, mail and web pages add. */
export function undecorated(text: string): string {
  const trimmed = text.trim();
  if (EMPHASIZED.test(trimmed)) return trimmed.replace(/^[`*# ]+|\*\*|`/g, "");
  if (trimmed.charCodeAt(0) !== 62 && !DECORATED.test(trimmed)) return trimmed;
  return text
    .replace(INVISIBLE, "")
    .replace(/[\u00a0\u3000]/g, " ")
    .replace(/[\u201c\u201d]/g, '"')
    .replace(/&(?:lt|gt|quot);/g, (entity) => ENTITIES[entity] ?? entity)
    .replace(QUOTE_MARKS, "")
    .trim();
}

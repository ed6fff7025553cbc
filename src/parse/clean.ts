// biome-ignore lint/suspicious/noControlCharactersInRegex: control characters are what it finds
const DECORATED = /[\x00\x1b&\u00a0\u200b\u201c\u3000\ufeff]/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: colour codes start with ESC
const INVISIBLE = /\x1b\[[0-9;]{0,24}[mK]|[\x00\u200b\ufeff]/g;
const QUOTE_MARKS = /^\s*(?:> ?)+/;
const ENTITIES: Record<string, string> = { "&lt;": "<", "&gt;": ">", "&quot;": '"' };

// biome-ignore lint/suspicious/noControlCharactersInRegex: control characters are what it finds
const NOT_PLAIN = /[\x00\r\x1b\x80-\xff]/;

/** Whether the Latin-1 view of a block is ASCII in which no line needs more than trimming. */
export function isPlain(view: string): boolean {
  return (
    !NOT_PLAIN.test(view) &&
    !view.includes("&lt;") &&
    !view.includes("&quot;") &&
    !view.includes("&gt;") &&
    !/^\s{0,64}>/m.test(view)
  );
}

/** A line, trimmed, without the colour codes, NULs, quote marks and typography that terminals, mail and web pages add. */
export function undecorated(text: string): string {
  const trimmed = text.trim();
  if (trimmed.charCodeAt(0) !== 62 && !DECORATED.test(trimmed)) return trimmed;
  return text
    .replace(INVISIBLE, "")
    .replace(/[\u00a0\u3000]/g, " ")
    .replace(/[\u201c\u201d]/g, '"')
    .replace(/&(?:lt|gt|quot);/g, (entity) => ENTITIES[entity] ?? entity)
    .replace(QUOTE_MARKS, "")
    .trim();
}

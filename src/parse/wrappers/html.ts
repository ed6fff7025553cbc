// A saved web page, or a mail's HTML part.

import type { Emit, Peeler, Wrapper } from "./wrapper.js";

const STARTS_PAGE =
  /^\s*(?:<\?xml[^>]{0,100}>\s*|<!--[^>]{0,500}>\s*){0,3}<(?:!doctype html|html|head|body|div|pre|table|p)[\s>]/i;
const BREAKS_LINE = /^(?:p|div|pre|li|tr|h\d|blockquote|title)$/;
const HOLDS_NO_TEXT = /^(?:script|style)$/;
/** A page that escaped nothing leaves these in frames, where they are no tags. */
const PART_OF_FRAME = /^(?:init|clinit|unknown)$|[.$]/;

async function open(emit: Emit): Promise<Peeler> {
  const { Parser } = await import("htmlparser2");
  const source = { line: 0, raw: "", offset: 0 };
  /** The line being put together, and where its text lies in the line of the page. */
  let held: { text: string; from: number; to: number } | null = null;
  let isHidden = false;
  let hasBrokenLine = false;

  const breakLine = (keepsBlank: boolean): void => {
    if (held) emit(source.line, source.raw.slice(Math.max(0, held.from), held.to), held.text);
    else if (keepsBlank) emit(source.line, "", "");
    held = null;
    hasBrokenLine = true;
  };
  const addText = (text: string): void => {
    held ??= { text: "", from: parser.startIndex - source.offset, to: 0 };
    held.text += text;
    held.to = parser.endIndex + 1 - source.offset;
  };
  const parser: InstanceType<typeof Parser> = new Parser(
    {
      ontext(text) {
        const own = text.replace("\n", "");
        if (!isHidden && own !== "") addText(own);
      },
      onopentagname(name) {
        const tag = name.toLowerCase();
        isHidden = HOLDS_NO_TEXT.test(tag);
        if (tag === "br" || BREAKS_LINE.test(tag)) breakLine(tag === "br");
        else if (PART_OF_FRAME.test(name)) addText(`<${name}>`);
        else if (tag === "td" && held) held.text += " ";
      },
      onclosetag(name) {
        isHidden = false;
        if (BREAKS_LINE.test(name.toLowerCase())) breakLine(false);
      },
    },
    { lowerCaseTags: false },
  );
  return {
    add(line, raw) {
      Object.assign(source, { line, raw });
      hasBrokenLine = false;
      parser.write(`${raw}\n`);
      breakLine(!hasBrokenLine && !isHidden && raw.trim() === "");
      source.offset += raw.length + 1;
    },
  };
}

export const html: Wrapper = { claims: (head) => STARTS_PAGE.test(head), open };

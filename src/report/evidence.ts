import type { Stated } from "../model/dump.js";
import { briefEntry } from "../model/format-stack.js";
import { isFrame, type LockNote } from "../model/frame.js";
import type { LogRecord } from "../model/log.js";
import { type Quote, quoteOf } from "../model/source.js";

export interface Evidence extends Quote {
  says: string;
  /** Of a native frame, or of a long line that has more than what is meant: the part to read. */
  brief?: string;
}

/** Reports cut longer lines, and would keep a wrapper's columns in place of the words that matter. */
const LONG_LINE = 150;
const FAR_INTO_LINE = 100;
const LABEL_CHARS = 35;

type Quoted = Quote & Partial<Pick<LockNote, "spelling"> & Pick<LogRecord, "tag" | "message"> & Pick<Stated, "value">>;

function briefOf(quote: Quoted): string | undefined {
  if (isFrame(quote) && quote.kind === "native" && quote.spelling !== null) return briefEntry(quote);
  const { text, spelling, tag, message, value } = quote;
  const meant = (spelling ?? message ?? value ?? "").trim();
  const at = text.length > LONG_LINE ? text.indexOf(meant) : -1;
  if (at <= text.search(/\S/)) return undefined;
  if (value === undefined) return `${tag ? `${tag}: ` : ""}${meant}`;
  // A value needs its label, and the rest of its line.
  return at > FAR_INTO_LINE ? `…${text.slice(text.lastIndexOf(" ", at - LABEL_CHARS) + 1)}` : undefined;
}

export function evidenceAt(quote: Quote, says: string): Evidence {
  const brief = briefOf(quote);
  return { ...quoteOf(quote), says, ...(brief !== undefined && { brief }) };
}

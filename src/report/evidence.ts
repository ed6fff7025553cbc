import { briefEntry } from "../model/format-stack.js";
import { isFrame } from "../model/frame.js";
import { type Quote, quoteOf } from "../model/source.js";

export interface Evidence extends Quote {
  says: string;
  /** Of a native frame: the line, shortened for reading. */
  brief?: string;
}

export function evidenceAt(quote: Quote, says: string): Evidence {
  const evidence = { ...quoteOf(quote), says };
  return isFrame(quote) && quote.kind === "native" && quote.spelling !== null
    ? { ...evidence, brief: briefEntry(quote) }
    : evidence;
}

import type { SourceKind } from "../context.js";

/** Hands on one line of the text inside: the line of the file that it is in, how that spells it, and the text itself. */
export type Emit = (line: number, raw: string, text: string) => void;

export interface Peeler {
  add(line: number, raw: string): void;
  flush?(): void;
}

/** A form that holds other text and changes where its lines break. The text inside is read like any file. */
export interface Wrapper {
  claims(head: string): boolean;
  open(emit: Emit, head: string): Peeler | Promise<Peeler>;
  /** What a file of this form is listed as, in place of what the text inside is. */
  kind?: SourceKind;
  /** Whether the rows of its log must be turned round before it is peeled. */
  isNewestFirst?: boolean;
  /** For a form that loses something, so that peeling is a guess. */
  warning?(head: string): string;
}

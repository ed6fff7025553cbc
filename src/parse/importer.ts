import type { TextFile } from "../input/walk.js";
import type { LogRecord } from "../model/log.js";
import type { Line } from "../model/source.js";
import type { ParseContext } from "./context.js";
import type { LogReader } from "./logcat/reader.js";
import type { SectionEvidence } from "./section-evidence.js";

/** A whole file that is known by its head, and is not to be read as text. */
export interface FileImporter {
  claims(file: TextFile): boolean;
  /** Returns the number of lines; null for a file that is no evidence itself, and so is not listed as a source. */
  read(file: TextFile, context: ParseContext): Promise<number | null>;
}

/** A form that may stand anywhere in a text, among others. */
export interface LineImporter {
  /** Whether it is read in a bugreport's binder sections too. */
  isBinder?: boolean;
  /** For a form that is logged: how its first message starts, in six characters or more. Skimming stops there. */
  logStarts?: readonly string[];
  /** Called anew for each file, bugreport section and dropbox entry. */
  open(scope: ImportScope): LineReader;
}

export interface ImportScope {
  context: ParseContext;
  evidence: SectionEvidence;
  log: LogReader;
  /** Offers a log record to the forms that are logged. Returns whether one took it. */
  offerLogged(record: LogRecord): boolean;
  /** Offers a record that no specific reader knew to the one that goes by a trigger's words. */
  offerWords(record: LogRecord): boolean;
}

export interface LineReader {
  /** Is offered the lines that no importer before it took, blank ones too. Returns whether it took this one. */
  add(line: Line): boolean;
  /** Is offered log records, with the message as the line's content. */
  addLogged?(line: Line, record: LogRecord): boolean;
  /** While this holds after it took a line, it is offered each line before all others, and no line is skimmed. */
  readonly isOpen?: boolean;
  close?(): void;
}

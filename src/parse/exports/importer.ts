// Exports differ from a device's dump in their spelling, not in their structure, and pastes mix the spellings.
// So an importer only says what each of its lines is. The thread-dump grammar puts them together.

import type { FrameText, LockText } from "../../../grammars/stack/entry.js";
import type { TokenLine } from "../../../grammars/thread-dump.js";
import type { Instant } from "../../base/time.js";
import type { StatedDeadlock, Thread } from "../../model/dump.js";
import type { Line } from "../../model/source.js";

/** What a report says above its stacks. */
export interface Heading {
  reason?: string;
  /** For words that prose has too: with no stack below, they show no ANR. */
  needsStack?: boolean;
  process?: string;
  pid?: number | null;
  time?: Instant | null;
  deadlocked?: StatedDeadlock["threads"];
}

/** What a line is. A line may hold several pieces, as a header that names a lock does. */
export type Piece =
  | ({ kind: "heading" } & Heading)
  | { kind: "thread"; name: string; tid?: number | null; sysTid?: number | null; state?: string | null }
  /** More of the header above. */
  | { kind: "detail"; facts: Partial<Pick<Thread, "tid" | "sysTid" | "state">> }
  | { kind: "frame"; frame: FrameText }
  | { kind: "lock"; lock: LockText }
  /** Stands for frames that were left out. */
  | { kind: "gap" }
  /** Text that does not interrupt a stack. `finish` is shown it. */
  | { kind: "note" }
  /** These look like a frame and like a header, but cannot be read. */
  | { kind: "lost-frame" }
  | { kind: "lost-thread" };

export interface LineRule {
  /** Has no flags and no named groups, as the patterns of all importers are tried as one. */
  pattern: RegExp;
  /**
   * Where a line of this shape counts, if not anywhere: once another rule of its importer has matched, directly
   * under a header or a frame, anywhere in a dump, before any dump, or after a line that matches a pattern.
   */
  only?: "in-export" | "in-stack" | "in-dump" | "at-start" | RegExp;
  /** Is given the whole line and then the pattern's groups, each empty if it did not match. */
  read(content: string, ...groups: string[]): Piece | Piece[];
}

export interface ExportImporter {
  /** Null for spellings that are no one tool's. */
  tool: string | null;
  /** False for a tool that dumps a process whether it hangs or not. */
  reportsAnr: boolean;
  /** The first that matches reads the line. */
  rules: readonly LineRule[];
  /** The thread headers and frames that need no rule to be read, but that only this tool spells so. */
  signature?: RegExp;
  /** How its first line starts, if it is also written to logcat. */
  logStarts?: readonly string[];
  /** The note that closes its dump. A report that has this and its heading lacks no thread. */
  end?: RegExp;
  /** Settles what only all the threads of a report together show. */
  finish?(threads: Thread[], notes: readonly Line[]): Thread[];
}

export interface PieceLine extends TokenLine {
  piece?: Piece;
  importer?: ExportImporter;
}

export const NOTE: Piece = { kind: "note" };

export function numberIn(digits: string): number | null {
  return digits !== "" && Number.isSafeInteger(Number(digits)) ? Number(digits) : null;
}

export function lockPiece(
  action: LockText["action"],
  object: Pick<LockText, "address" | "type">,
  ownerTid: number | null = null,
): Piece {
  return { kind: "lock", lock: { spelling: null, action, address: object.address, type: object.type, ownerTid } };
}

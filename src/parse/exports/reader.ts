import type { TokenType } from "chevrotain";
import { Given, Token } from "../../../grammars/stack/tokens.js";
import { isPresent, lazy } from "../../base/collections.js";
import type { Line } from "../../model/source.js";
import type { ExportImporter, LineRule, Piece, PieceLine } from "./importer.js";
import { EXPORT_IMPORTERS } from "./index.js";

/** Where a line stands, as far as rules ask. */
export interface LinePosition {
  isInDump: boolean;
  isInStack: boolean;
}

const RULES = EXPORT_IMPORTERS.flatMap((importer) => importer.rules.map((rule) => ({ importer, rule })));
const TOOL_RULES = RULES.filter(({ importer }) => importer.tool !== null);

/** One test turns away nearly every line that stands outside a dump. */
const MAY_OPEN = lazy(() => {
  const rules = RULES.filter(({ rule }) => rule.only === undefined || rule.only === "at-start");
  return new RegExp(rules.map(({ rule }) => rule.pattern.source).join("|"));
});

const TOKEN_OF: Record<Piece["kind"], TokenType> = {
  heading: Given.Heading,
  thread: Token.ThreadHeader,
  detail: Token.Detail,
  frame: Given.Entry,
  lock: Given.Entry,
  gap: Given.Note,
  note: Given.Note,
  "lost-frame": Given.Note,
  "lost-thread": Token.Detail,
};

export function pieceLine(line: Line, piece: Piece, importer?: ExportImporter): PieceLine {
  return { ...line, piece, importer, token: TOKEN_OF[piece.kind] };
}

/** Asks the importers what a line is. */
export class ExportReader {
  /** The tool whose line was read last. */
  private current: ExportImporter | null = null;
  private previous = "";

  get isInExport(): boolean {
    return this.current !== null;
  }

  leave(): void {
    this.current = null;
  }

  /**
   * Returns a copy of the line for each piece in it; none if no importer knows it.
   * Only a tool's own rule can overrule the grammar about a line that `hasToken`.
   */
  read(line: Line, place: LinePosition, hasToken: boolean): PieceLine[] {
    const { content } = line;
    const { previous } = this;
    this.previous = content;
    if (!place.isInDump && !MAY_OPEN().test(content)) return [];
    for (const { importer, rule } of hasToken ? TOOL_RULES : RULES) {
      const match = this.applies(rule, importer, place, previous) && rule.pattern.exec(content);
      if (!match) continue;
      if (importer.tool !== null) this.current = importer;
      const pieces = rule.read(content, ...match.slice(1).map((group) => group ?? ""));
      return [pieces].flat().map((piece) => pieceLine(line, piece, importer));
    }
    return [];
  }

  private applies({ only: where }: LineRule, importer: ExportImporter, place: LinePosition, previous: string): boolean {
    switch (where) {
      case undefined:
        return true;
      case "in-export":
        return importer === this.current;
      case "in-stack":
        return place.isInStack;
      case "in-dump":
        return place.isInDump;
      case "at-start":
        return !place.isInDump;
      default:
        return importer === this.current && where.test(previous);
    }
  }
}

/** The importers of these lines: those that read one, then those whose spelling one has. */
export function importersOf(lines: readonly PieceLine[]): ExportImporter[] {
  const readers = new Set(lines.map(({ importer }) => importer));
  const spellers = EXPORT_IMPORTERS.filter(
    ({ signature }) => signature && lines.some(({ content }) => signature.test(content)),
  );
  return [...readers, ...spellers].filter(isPresent);
}

import { groupBy } from "../base/collections.js";
import { REMARKS, type RemarkKind } from "../log-lines/table.js";
import { type Line, quoteOf } from "../model/source.js";
import { isReadWhole, type Section } from "./bugreport.js";
import type { ParseContext } from "./context.js";

const KINDS = Object.keys(REMARKS) as RemarkKind[];
const BY_FIRST_CHARACTER = groupBy(
  KINDS.flatMap((kind) => REMARKS[kind].starts?.map((start) => ({ kind, start })) ?? []),
  ({ start }) => start.charCodeAt(0),
);
const ROWS_BY_HEAD = groupBy(KINDS, (kind) => REMARKS[kind].below);
/** Of one kind in one file: a remark in every dump of a bugreport stays well below it. */
const MOST_KEPT = 5000;

/** Notes the lines that state a fact. Each still goes to whichever reader it belongs to. */
export class RemarkReader {
  private readonly counts = new Map<RemarkKind, number>();

  constructor(private readonly context: ParseContext) {}

  /** Returns whether the line was one. */
  add(line: Line, section: Section): boolean {
    if (section.listing && line.line > section.listing.last) section.listing = null;
    for (const { kind, start } of BY_FIRST_CHARACTER.get(line.content.charCodeAt(0)) ?? []) {
      const isWanted = line.content.startsWith(start) && (isReadWhole(section) || section.remarks.includes(kind));
      if (isWanted && this.addAs(kind, line, section)) return true;
    }
    for (const kind of section.listing?.rows ?? section.rows) if (this.addAs(kind, line, section)) return true;
    return false;
  }

  private addAs(kind: RemarkKind, line: Line, section: Section): boolean {
    const { pattern, headsLines } = REMARKS[kind];
    const match = pattern.exec(line.content);
    if (!match) return false;
    if (headsLines) section.listing = { rows: ROWS_BY_HEAD.get(kind) ?? [], last: line.line + headsLines };
    const count = (this.counts.get(kind) ?? 0) + 1;
    this.counts.set(kind, count);
    if (count === MOST_KEPT + 1)
      this.context.warn(line, `only the first ${MOST_KEPT} lines like this one were kept`, "not-kept");
    if (count > MOST_KEPT) return true;
    this.context.budget.spend("keptLines", 1, line.file);
    this.context.capture.remarks.push({ ...quoteOf(line), kind, fields: match.groups ?? {} });
    return true;
  }

  close(): void {
    if (this.counts.size > 0 && this.context.kinds.size === 0) this.context.kinds.add("remarks");
  }
}

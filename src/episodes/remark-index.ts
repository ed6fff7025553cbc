import { groupBy, isPresent } from "../base/collections.js";
import type { RemarkKind } from "../log-lines/table.js";
import type { ProcessDump, TraceSet } from "../model/dump.js";
import type { Remark } from "../model/log.js";
import type { Span } from "../model/source.js";
import { sortedRange } from "./event-index.js";

/** A dump's failure is printed just above what took its place, and a vendor may put a line or two between. */
const LINES_ABOVE = 4;
/** An ANR's timings follow its last dump. */
const LINES_BELOW = 4;
const MOST_REMARKS = 200;

/** Finds the one-fact lines that belong to a dump or a set, by where they stand. */
export class RemarkIndex {
  private readonly byKindAndFile: Map<string, Remark[]>;

  private readonly byKind: Map<RemarkKind, Remark[]>;

  constructor(remarks: readonly Remark[]) {
    this.byKind = groupBy(remarks, ({ kind }) => kind);
    this.byKindAndFile = groupBy(remarks, ({ kind, file }) => `${kind} ${file}`);
  }

  all(kind: RemarkKind): Remark[] {
    return this.byKind.get(kind) ?? [];
  }

  within(kind: RemarkKind, { file, first, last }: Span): Remark[] {
    return sortedRange(this.byKindAndFile.get(`${kind} ${file}`) ?? [], ({ line }) => line, first, last, MOST_REMARKS);
  }

  above(kind: RemarkKind, { span }: ProcessDump): Remark[] {
    return this.within(kind, { file: span.file, first: span.first - LINES_ABOVE, last: span.first });
  }

  /** In the set, its head, or a copy of it. */
  ofSet(kind: RemarkKind, set: TraceSet): Remark[] {
    return [set, ...set.copies].flatMap(({ file, framing, subject, dumps }) => {
      const heads = [...framing, subject].flatMap((quote) => (quote?.file === file ? [quote.line] : []));
      const lines = [...heads, dumps[0]?.span.first, dumps.at(-1)?.span.last].filter(isPresent);
      if (lines.length === 0) return [];
      return this.within(kind, { file, first: Math.min(...lines), last: Math.max(...lines) + LINES_BELOW });
    });
  }
}

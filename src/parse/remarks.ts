import { groupBy } from "../base/collections.js";
import { REMARKS, type RemarkKind } from "../log-lines/table.js";
import { type Line, quoteOf } from "../model/source.js";
import type { ParseContext } from "./context.js";

const TYPES = (Object.keys(REMARKS) as RemarkKind[]).flatMap((kind) =>
  REMARKS[kind].starts.map((start) => ({ kind, start })),
);
const BY_FIRST_CHARACTER = groupBy(TYPES, ({ start }) => start.charCodeAt(0));

/** Notes a line that states a fact. The line still goes to whichever reader it belongs to. */
export function noteRemark(line: Line, { capture, budget }: ParseContext): void {
  for (const { kind, start } of BY_FIRST_CHARACTER.get(line.content.charCodeAt(0)) ?? []) {
    const match = line.content.startsWith(start) && REMARKS[kind].pattern.exec(line.content);
    if (!match) continue;
    budget.spend("keptLines", 1, line.file);
    capture.remarks.push({ ...quoteOf(line), kind, fields: match.groups ?? {} });
    return;
  }
}

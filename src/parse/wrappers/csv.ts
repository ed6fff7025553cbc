// A table with a trace in a cell, or with a log record in each row.
//
//   id,trace
//   7,"""main"" prio=5 tid=1 Blocked
//     at a.b.C.d(C.java:1)"

import { logColumns, type RecordOfRow } from "./log-columns.js";
import type { Emit, Peeler, Wrapper } from "./wrapper.js";

const TITLE_ROW = /^"?[\w .@-]{1,40}"?(?:([,;\t])"?[\w .@-]{0,40}"?){1,60}\r?\n(.*)/;
const MESSAGE_COLUMN = /(?:^|[,;\t])"?(?:message|msg|text)"?(?:[,;\t]|\r?$)/i;
/** Starting the parser costs more than a row does. */
const LINES_AT_ONCE = 2000;

function delimiterOf(head: string): string | null {
  const [, delimiter, second = ""] = TITLE_ROW.exec(head) ?? [];
  const isTable = delimiter && (second.includes(`${delimiter}"`) || MESSAGE_COLUMN.test(head.split("\n", 1)[0] ?? ""));
  if (isTable) return delimiter;
  return /""[^"\n]{1,100}"" (?:daemon )?prio=/.test(head) ? (/([,;\t])"/.exec(head)?.[1] ?? ",") : null;
}

/** The short cells of a row make one line, and a cell with line breaks makes its own. */
function emitRow(cells: readonly string[], emitAt: (offset: number, text: string) => void): number {
  if (!cells.some((cell) => cell.includes("\n"))) {
    emitAt(0, cells.join(" "));
    return 1;
  }
  let offset = 0;
  for (const cell of cells.filter(Boolean)) {
    const lines = cell.split("\n");
    for (const [index, text] of lines.entries()) emitAt(offset + index, text);
    offset += lines.length - 1;
  }
  return offset + 1;
}

async function open(emit: Emit, head: string): Promise<Peeler> {
  const { parse } = await import("csv-parse/sync");
  const options = {
    delimiter: delimiterOf(head) ?? ",",
    record_delimiter: "\n",
    relax_quotes: true,
    relax_column_count: true,
  };
  let held: string[] = [];
  let first = 1;
  let isInQuotes = false;
  let recordOf: RecordOfRow | null | undefined;

  const rowsOf = (text: string): string[][] => {
    try {
      return parse(isInQuotes ? `${text}"` : text, options);
    } catch {
      return held.map((raw) => [raw.replaceAll('""', '"')]);
    }
  };
  const flush = (): void => {
    let at = 0;
    for (const cells of rowsOf(held.join("\n"))) {
      const record = recordOf?.(cells);
      if (recordOf === undefined) recordOf = logColumns(cells);
      const emitAt = (offset: number, text: string): void => emit(first + at + offset, held[at + offset] ?? "", text);
      if (record) for (const [offset, text] of record.entries()) emitAt(offset, text);
      at += record ? cells.join("").split("\n").length : emitRow(cells, emitAt);
    }
    first += held.length;
    held = [];
  };
  return {
    add(_, raw) {
      if (!isInQuotes && held.length >= LINES_AT_ONCE && held.at(-1) !== "") flush();
      held.push(raw);
      if (raw.split('"').length % 2 === 0) isInQuotes = !isInQuotes;
    },
    flush,
  };
}

export const csv: Wrapper = { claims: (head) => delimiterOf(head) !== null, open };

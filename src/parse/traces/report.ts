// What the tool that exported a dump says about it, as against its threads.

import type { IToken } from "chevrotain";
import { lineOf } from "../../../grammars/line-grammar.js";
import { Token } from "../../../grammars/stack/tokens.js";
import type { DumpNode } from "../../../grammars/thread-dump.js";
import type { ProcessDump, Stated, TraceSet } from "../../model/dump.js";
import { type Line, type Quote, quoteOf } from "../../model/source.js";
import type { ExportImporter, Heading, PieceLine } from "../exports/importer.js";
import { importersOf } from "../exports/reader.js";

export interface ExportReport {
  tool: string | null;
  isAnr: boolean;
  reason: Stated | null;
  headings: (Heading & { quote: Quote })[];
  importer: ExportImporter | undefined;
  notes: Line[];
}

export const NO_REPORT: ExportReport = {
  tool: null,
  isAnr: false,
  reason: null,
  headings: [],
  importer: undefined,
  notes: [],
};

function tokensOf({ info, threads }: DumpNode): IToken[] {
  return [...info, ...threads.flatMap(({ header, lines }) => (header ? [header, ...lines] : lines))];
}

export function reportIn(node: DumpNode): ExportReport {
  if (node.end || node.info.some(({ tokenType }) => tokenType === Token.ProcessHeader)) return NO_REPORT;
  const lines: PieceLine[] = tokensOf(node).map(lineOf);
  const importers = importersOf(lines);
  const importer = importers.find(({ tool }) => tool !== null);
  const headings = lines.flatMap((line) =>
    line.piece?.kind === "heading" ? [{ ...line.piece, quote: quoteOf(line) }] : [],
  );
  const stating =
    headings.find(({ reason, needsStack }) => reason && !needsStack) ?? headings.find(({ reason }) => reason);
  return {
    tool: importer?.tool ?? null,
    isAnr: importer?.reportsAnr ?? importers.some(({ reportsAnr }) => reportsAnr),
    reason: stating?.reason ? { ...stating.quote, value: stating.reason } : null,
    headings,
    importer,
    notes: lines.filter((line) => line.piece?.kind === "note" && line.importer === importer),
  };
}

export function describeDump({ headings, notes, importer }: ExportReport, dump: ProcessDump): void {
  if (headings.length > 0 && notes.some(({ content }) => importer?.end?.test(content))) dump.isPartial = false;
  // An excerpt needs the notes, as they may be all that names a lock's owner.
  for (const note of notes) dump.framing.push(quoteOf(note));
  dump.span.last = Math.max(dump.span.last, notes.at(-1)?.line ?? 0);
  for (const { process = null, pid = null, time = null, deadlocked, quote } of headings) {
    dump.name ??= process;
    dump.pid ??= pid;
    dump.time ??= time;
    if (deadlocked) dump.statedDeadlocks.push({ quote, threads: deadlocked });
  }
}

export function describeSet({ tool, isAnr, reason, headings }: ExportReport, set: TraceSet): void {
  set.exportedBy = tool;
  set.isReportedAnr = isAnr;
  set.subject ??= reason;
  for (const { quote } of headings) set.framing.push(quote);
}

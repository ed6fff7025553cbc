import type { ParseContext } from "../context.js";
import type { ExportReport } from "./report.js";
import type { ThreadBuilder } from "./threads.js";

/** What is needed to turn one parsed dump into threads. */
export interface DumpReading {
  builder: ThreadBuilder;
  warn: ParseContext["warn"];
  report: ExportReport;
  /** Whether no thread in the input has a header. */
  isAlone: boolean;
}

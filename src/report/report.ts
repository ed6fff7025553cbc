import type { Source } from "../model/source.js";
import type { Warning } from "../model/warning.js";
import type { Deadlock, Incident } from "./incident.js";

export const SCHEMA_VERSION = 1;

export interface Report {
  schemaVersion: typeof SCHEMA_VERSION;
  parsed: { threads: number; logRecords: number; binderTransactions: number; dropboxEntries: number };
  incidents: Incident[];
  deadlocks: Deadlock[];
  sources: Source[];
  warnings: Warning[];
}

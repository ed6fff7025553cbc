import type { Source } from "../model/source.js";
import type { Warning } from "../model/warning.js";
import type { Deadlock, Incident } from "./incident.js";
import type { Overview } from "./overview.js";

export const SCHEMA_VERSION = 1;

export interface Report {
  schemaVersion: typeof SCHEMA_VERSION;
  parsed: { threads: number; logRecords: number; binderTransactions: number; dropboxEntries: number };
  /** Present with several incidents, or with a hang that is only listed. */
  overview?: Overview;
  incidents: Incident[];
  deadlocks: Deadlock[];
  sources: Source[];
  warnings: Warning[];
}

import type { Warning } from "../../model/warning.js";
import type { Incident } from "../../report/incident.js";

/** What a worker made of one capture. */
export interface CaptureResult {
  incidents: Incident[];
  /** Why it may hold a hang that was not read. */
  failure: string | null;
  /** A hang that it speaks of without holding the evidence. */
  mention: string | null;
  /** Whether it gave no report, or none that can be relied on, as from a damaged archive. */
  isUnusable: boolean;
  /** What is wrong with the mappings and symbols. */
  nameWarnings: Warning[];
}

export function failedResult(failure: string): CaptureResult {
  return { incidents: [], failure, mention: null, isUnusable: true, nameWarnings: [] };
}

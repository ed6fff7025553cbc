import type { Leftover } from "../../input/scratch.js";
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
  /** What is wrong with the mappings and symbols, and what was merged. */
  warnings: Warning[];
}

/** A result, or a leftover for the main thread to keep; a null one gives up that of its id. */
export type WorkerMessage = { result: CaptureResult } | { id: number; leftover: Leftover | null };

export function failedResult(failure: string): CaptureResult {
  return { incidents: [], failure, mention: null, isUnusable: true, warnings: [] };
}

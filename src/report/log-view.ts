import type { Quote } from "../model/source.js";

export const LOG_VIEW_VERSION = 1;

export interface ViewLine extends Quote {
  /** On the incident's clock where one joins them, and else as the line has it. */
  time: string | null;
  /** From the incident's time; null if no clock joins them. */
  atMs: number | null;
  pid: number | null;
  tid: number | null;
  level: string | null;
  /** `kernel` for a line of the kernel's. */
  tag: string | null;
  message: string;
  /** A `quoted` line declares the hang, or is among its evidence. A `chain` line is by or about something on its chain. */
  mark: "quoted" | "chain" | null;
  /** The thread, process or topic of the chain that it is by or about. */
  about: string | null;
  /** In a folded view: how many later lines of its shape it stands for. */
  more?: number;
}

/** All logs of one hang's span. */
export interface LogView {
  logVersion: typeof LOG_VIEW_VERSION;
  /** Its index in the report. */
  incident: number;
  /** The span, from the incident's time. */
  fromMs: number;
  toMs: number;
  /** In the order of time, and then those that no clock places. */
  lines: ViewLine[];
  /** What was left out, and why. */
  notes: string[];
}

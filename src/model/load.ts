import type { Quote } from "./source.js";

export interface ProcessCpu extends Quote {
  pid: number;
  name: string;
  /** Of one core, so it can pass 100. */
  percent: number;
}

export interface Pressure extends Quote {
  resource: string;
  scope: "some" | "full";
  avg10: number;
}

/** The load line, PSI blocks and CPU table that come with one dump. */
export interface SystemLoad {
  average: (Quote & { oneMinute: number }) | null;
  pressure: Pressure[];
  processes: ProcessCpu[];
  /** Over all cores; `percent` includes `iowait`. */
  total: (Quote & { percent: number; iowait: number }) | null;
  /** From the second table, which samples half a second just after the ANR and lists threads. */
  mainThreads: ProcessCpu[];
  /** The report's word that the process was frozen. */
  frozen: Quote | null;
  lines: Quote[];
}

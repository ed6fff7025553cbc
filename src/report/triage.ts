import type { Cause, Incident, IncidentKind } from "./incident.js";

export type BaselineStatus = "new" | "known" | "returned";

/** The incidents with one signature: one bug. */
export interface TriageGroup {
  signature: string;
  /** Null without a baseline. */
  status: BaselineStatus | null;
  count: number;
  cause: Cause;
  kinds: IncidentKind[];
  /** The example's root thread and the frame that it is in. */
  root: { thread: string; frame: string | null } | null;
  builds: string[];
  firstSeen: string | null;
  lastSeen: string | null;
  captures: string[];
  example: { capture: string; incident: Incident };
}

export interface Triage {
  triageVersion: 1;
  captures: { total: number; withIncidents: number; healthy: number; failed: number };
  /** Most incidents first. */
  groups: TriageGroup[];
  failures: { capture: string; message: string }[];
}

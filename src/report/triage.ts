import type { Cause, Incident, IncidentKind, PhaseKind } from "./incident.js";

export type BaselineStatus = "new" | "known" | "returned";

/** The incidents with one signature: one bug, unless the signature is weak. */
export interface TriageGroup {
  signature: string;
  /** The incidents only look alike, and may be of several bugs. */
  weakSignature: boolean;
  /** Null without a baseline. */
  status: BaselineStatus | null;
  /** The baseline's entries that gave the status. */
  baselineEntries: string[];
  count: number;
  /** The example's. */
  cause: Cause;
  causes: Cause[];
  kinds: IncidentKind[];
  /** The example's root thread and the frame that it is in. */
  root: { thread: string; frame: string | null } | null;
  builds: string[];
  firstSeen: string | null;
  lastSeen: string | null;
  captures: string[];
  example: { capture: string; incident: Incident };
}

export interface CaptureNote {
  capture: string;
  message: string;
}

export interface Triage {
  triageVersion: 1;
  captures: { total: number; withIncidents: number; healthy: number; failed: number };
  /** What more than half of the ANRs were doing, and how many they are, if they are of several bugs. */
  phase?: { kind: PhaseKind; summary: string; count: number };
  /** Most incidents first. */
  groups: TriageGroup[];
  failures: CaptureNote[];
  /** Captures with no incident that speak of a hang, as a dropbox listing does. */
  mentions: CaptureNote[];
}

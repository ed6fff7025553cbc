import type { Thread } from "../model/dump.js";
import type { Evidence } from "../report/evidence.js";
import type { WaitKind } from "../report/incident.js";

/** What a thread waits for. It waits for one thing at a time, so it has at most one edge. */
export interface Edge {
  kind: WaitKind;
  /** Null when the other end is not in the input. */
  to: Thread | null;
  /** Whether it rests on matching stacks, not on a line that names both ends. */
  inferred: boolean;
  /** The lock or the call. */
  what: string;
  proof: Evidence[];
  /** For a binder call: the process that the driver says it went to. */
  peerPid?: number;
  /** For a full pool: its threads, grouped by what they do, largest group first. */
  pool?: Thread[][];
}

import type { Transaction } from "../model/binder.js";
import type { Thread } from "../model/dump.js";
import type { Quote } from "../model/source.js";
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
  /** For a binder call too young to be a stall: the driver's line. */
  youngCall?: Transaction;
  /** Other threads that could as well be its end, and that do the same as `to`. */
  alike?: Thread[];
  /** For a full pool: its threads, grouped by what they do, largest group first. */
  pool?: Thread[][];
}

/** A thread that may be the other end of a wait, and the line that makes it so. */
export interface Candidate {
  thread: Thread;
  frame: Quote;
}

/** What is known of a wait's other end: an edge, or else the threads that it could be. */
export interface WaitEnd {
  edge?: Edge;
  candidates?: Candidate[];
}

/** With more candidates than this, a list of them says nothing. */
export const MOST_CANDIDATES = 64;

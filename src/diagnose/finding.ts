import type { Edge } from "../graph/edge.js";
import type { Thread } from "../model/dump.js";
import type { LockNote } from "../model/frame.js";
import type { LogEvent } from "../model/log.js";
import type { Cause } from "../report/incident.js";
import type { HeapReading } from "./readings/heap.js";
import type { ServiceAbsence } from "./readings/service-absence.js";
import type { Ground, Sign } from "./signs.js";

export interface HaltedProcess {
  pid: number | null;
  name: string | null;
  how: "frozen" | "likely-frozen" | "stopped";
}

/** What a finding says, as data. Unless it names another thread, it is about the end of the chain. */
export type Claim =
  | { is: "descriptors"; most?: { target: string; times: number; total: number } }
  | { is: "debugger"; isSeen: boolean }
  | { is: "profiler" }
  | { is: "cycle"; members: Thread[]; edges: Edge[] }
  | { is: "self-deadlock"; held: LockNote | undefined }
  | { is: "stated-deadlock"; threads: string[] }
  | { is: "halted-victim" | "halted-peer"; process: HaltedProcess }
  | { is: "starved"; thread: Thread; sinceStart?: { runMs: number; queuedMs: number } }
  | { is: "short-of-memory"; isInKernel: boolean }
  | { is: "collector"; heap: HeapReading; isFlipHeld: boolean }
  | { is: "full-pool"; caller: Thread; edge: Edge }
  | { is: "pool-monitor" }
  | { is: "absent-service"; service: string | undefined; absence: ServiceAbsence | undefined }
  | { is: "pipe"; otherEnd: "dump-reader" | "child" | undefined }
  | { is: "crash" | "socket" | "storage" | "binder-call" | "native-wait" | "work" | "requested-hang" | "blocking-wait" }
  | { is: "storage-in-kernel" }
  | { is: "barrier"; ageMs: number }
  | { is: "logged-contention" | "logged-call" | "logged-message" | "logged-collection"; line: LogEvent; victim: string }
  | { is: "native-work"; runMs: number }
  | { is: "busy-main"; percent: number }
  | { is: "missing-owner" | "working-or-locking" | "ended-wait" | "idle" | "no-stack" | "dead-end" };

/**
 * How much of a hang a finding explains, from the most to the least. A `sufficient` cause hangs the victim whatever else
 * is true. An `underlying` one says why the root is doing what it is, and an `immediate` one what that is. A
 * `description` names no cause, and says only how far the input goes.
 */
export const DEPTHS = ["sufficient", "underlying", "immediate", "description"] as const;

export interface Finding {
  cause: Cause;
  claim: Claim;
  depth: (typeof DEPTHS)[number];
  /** Each is a witness of its own. */
  supports: Ground[];
  contradicts?: Ground[];
  /** Worth quoting with it, but no proof of it. */
  context?: Sign[];
  /** What makes this bug this bug, where the root's frames do not. */
  identity?: string[];
  /** How much of the chain it rests on, if not all: only the thread that hung, or nothing. */
  restsOn?: "victim" | "no-thread";
}

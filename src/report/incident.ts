import type { Evidence } from "./evidence.js";
import type { Checker, Replay } from "./replay.js";
import type { Signatures } from "./signature.js";
import type { StackLine } from "./stack-line.js";

export const PHASE_KINDS = ["start-up", "lifecycle", "input", "rendering", "background"] as const;
export type PhaseKind = (typeof PHASE_KINDS)[number];

export const CAUSES = [
  "monitor-deadlock",
  "binder-deadlock",
  "handler-overload",
  "busy-lock-holder",
  "pipe-blocked-io",
  "disk-io",
  "network-io",
  "cpu-starvation",
  "memory-pressure",
  "gc-stall",
  "binder-stall",
  "binder-pool-exhausted",
  "service-unavailable",
  "blocking-wait",
  "native-wait",
  "fd-leak",
  "debugger",
  "process-frozen",
  "undetermined",
] as const;
export const INCIDENT_KINDS = ["watchdog", "pre-watchdog", "anr", "snapshot"] as const;
export const WAIT_KINDS = [
  "monitor",
  "binder",
  "binder-pool",
  "native-mutex",
  "join",
  "future",
  "latch",
  "gc",
  "class-init",
  "kernel-lock",
] as const;

export type Cause = (typeof CAUSES)[number];
export type IncidentKind = (typeof INCIDENT_KINDS)[number];
export type WaitKind = (typeof WAIT_KINDS)[number];
export type Confidence = "high" | "medium" | "low";
export type Outcome = "killed" | "not-killed" | "unknown";
/** What several samples say of the root. `unknown` means that there is only one. */
export type Progress = "stuck" | "slow" | "starved" | "cleared" | "unknown";

export interface ChainLink {
  pid: number | null;
  process: string | null;
  thread: string;
  sysTid: number | null;
  state: string | null;
  /** Null for the last link, unless it closes a cycle or waits for something whose owner is missing. */
  waitsOn: { kind: WaitKind; inferred: boolean; what: string } | null;
  inCycle: boolean;
  /** Frames and lock lines, as printed. */
  stack: string[];
  /** The same, as data. */
  lines: StackLine[];
  /** Threads off the chain that wait for this one, directly or not. At most 20 are named. */
  queued: { count: number; threads: string[] };
  /** The same thread in an earlier dump of this hang, and what it gained since. */
  earlier: {
    time: string | null;
    stack: string[];
    lines: StackLine[];
    /** By its frames, whatever their line numbers, and though one may be cut short. */
    isSameStack: boolean;
    cpuMs: number | null;
    runQueueMs: number | null;
  } | null;
}

export interface Root {
  pid: number | null;
  process: string | null;
  thread: string;
  frames: string[];
  /** The few frames and lock lines that say what it is doing. */
  telling: string[];
  /** The same, as data. */
  tellingLines: StackLine[];
}

export interface TimelineEvent extends Evidence {
  kind: string;
  time: string | null;
  /** On the axis of the replay's rounds; with no rounds, from the incident's time. */
  atMs: number | null;
  /** How many like lines this one stands for. */
  count: number;
}

export interface Load {
  average: number | null;
  totalPercent: number | null;
  iowaitPercent: number | null;
  processes: { pid: number; name: string; percent: number }[];
  pressure: { resource: string; scope: string; avg10: number }[];
}

export interface Incident extends Signatures {
  kind: IncidentKind;
  process: { pid: number | null; name: string | null };
  time: string | null;
  build: string | null;
  subject: string | null;
  /** Null unless the kind is `watchdog` or `pre-watchdog`; so is `replay`. */
  outcome: Outcome | null;
  checkers: Checker[];
  replay: Replay | null;
  chain: ChainLink[];
  cycle: boolean;
  root: Root | null;
  progress: Progress;
  cause: Cause;
  confidence: Confidence;
  /** Another cause that the evidence supports nearly as well. */
  runnerUp?: Cause;
  /** For an ANR: the part of the app's life that its main thread was in, where the stack shows it. */
  phase?: PhaseKind;
  summary: string;
  evidence: Evidence[];
  against: Evidence[];
  missing: string[];
  nextSteps: string[];
  timeline: TimelineEvent[];
  load: Load | null;
}

export interface Deadlock {
  kind: "monitor-deadlock" | "binder-deadlock";
  time: string | null;
  /** Each waits for the next, and the last for the first. */
  members: ChainLink[];
}

/** A dump that was analyzed for want of a trigger, and in which nothing is stuck. */
export function showsNoHang({ kind, cause, chain }: Incident): boolean {
  return kind === "snapshot" && cause === "undetermined" && chain.length <= 1 && !chain[0]?.waitsOn;
}

import { activityOf, isIdle } from "../android/activity.js";
import type { Episode } from "../episodes/episode.js";
import type { NearbyLog } from "../graph/nearby-log.js";
import type { Capture } from "../model/capture.js";
import { hasStack } from "../model/dump.js";
import type { Evidence } from "../report/evidence.js";
import type { Cause, Confidence } from "../report/incident.js";
import type { Need } from "./collect.js";
import type { Described } from "./describe.js";
import type { RemarkIndex } from "./evidence/remark-index.js";
import type { HangChain } from "./hang-chain.js";
import type { SystemPressure } from "./pressure.js";
import type { ProgressReading } from "./progress.js";

/** The thread at the end of the chain. It is the root unless it has no stack. */
export interface Suspect extends Described {
  reading: ProgressReading;
  /** Whether it is the thread that hung, not one that this waits for. */
  isVictim: boolean;
}

/** All that a rule may look at. */
export interface Facts {
  capture: Capture;
  episode: Episode;
  log: NearbyLog;
  remarks: RemarkIndex;
  /** The checkers' threads that the Watchdog named or the replay found. */
  heads: readonly string[];
  /** The monitors that they were running. */
  monitors: readonly string[];
  /** That the Watchdog's own thread ran very late. */
  lateness: Evidence | null;
  hang: HangChain | undefined;
  suspect: Suspect | undefined;
  pressure: SystemPressure;
}

export interface Finding {
  cause: Cause;
  /** What the cause's own evidence allows; the chain's may lower it. */
  confidence: Confidence;
  summary: string;
  evidence: Evidence[];
  against?: Evidence[];
  /** What would say more. Those that the input holds are left out of the report. */
  needs?: Need[];
  nextSteps: string[];
  /** What makes this bug this bug, where the root's frames do not. */
  identity?: string[];
  /** How much of the chain it rests on, if not all: only the thread that hung, or nothing. */
  restsOn?: "victim" | "no-thread";
}

export type Rule = (facts: Facts) => Finding | undefined;

/** High for a wait that the stack shows directly and a second sample shows not to end. */
export function waitConfidence({ activity, reading }: Suspect): Confidence {
  if (reading.progress === "stuck") return activity.direct ? "high" : "medium";
  return activity.direct ? "medium" : "low";
}

/** Whether the thread that hung was caught with nothing to do, or not caught at all. Only other evidence can then say why. */
export function isVictimUnseen({ hang }: Facts): boolean {
  return (
    !hang ||
    (hang.chain.nodes.length === 1 &&
      (isIdle(hang.end) || !hasStack(hang.end) || activityOf(hang.end).name === "cut-off"))
  );
}

import { activityOf, isIdle } from "../android/activity.js";
import type { StackReading } from "../android/reading/reading.js";
import type { Episode } from "../episodes/episode.js";
import type { HangEvidence } from "../episodes/hang-evidence.js";
import type { Capture } from "../model/capture.js";
import { hasStack, type ProcessDump, type Thread } from "../model/dump.js";
import type { HangChain } from "./hang-chain.js";
import type { DeviceState } from "./readings/device.js";
import type { ProgressReading } from "./readings/progress.js";

/** The thread at the end of the chain, where the input shows what it is doing. */
export interface ChainEnd extends StackReading, ProgressReading {
  thread: Thread;
  dump: ProcessDump;
  /** Whether it is the thread that hung, not one that this waits for. */
  isVictim: boolean;
}

/** All that a rule may look at. */
export interface Facts {
  capture: Capture;
  episode: Episode;
  evidence: HangEvidence;
  /** The checkers' threads that the Watchdog named or the replay found. */
  heads: readonly string[];
  /** The monitors that they were running. */
  monitors: readonly string[];
  hang: HangChain | undefined;
  end: ChainEnd | undefined;
  device: DeviceState;
}

/** Whether the thread that hung was caught with nothing to do, or not caught at all. Only other evidence can then say why. */
export function isVictimUnseen({ hang }: Facts): boolean {
  return (
    !hang ||
    (hang.chain.nodes.length === 1 &&
      (hang.hasEnded || isIdle(hang.end) || !hasStack(hang.end) || activityOf(hang.end).name === "cut-off"))
  );
}

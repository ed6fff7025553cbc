// Whether a whole process is held still. No one thread can say: a thread may be frozen where it slept.

import { isPresent } from "../base/collections.js";
import type { ProcessDump, Thread } from "../model/dump.js";
import type { Frame } from "../model/frame.js";

/** `likely-frozen` is for threads that all sit in signal delivery, where some kernels inline the freezer. */
export interface Halt {
  how: "frozen" | "likely-frozen" | "stopped";
  frame: Frame;
}

const FREEZER = /^(?:__refrigerator|do_freezer_trap)$/;
const STOP = /^do_signal_stop$/;
const SIGNAL_DELIVERY = /^get_signal$/;

export function haltOf({ threads }: ProcessDump): Halt | undefined {
  const shown = threads.filter(({ kernel }) => kernel.length > 0);
  if (shown.length === 0 || threads.some(({ kernelState }) => kernelState === "R")) return undefined;
  const framesIn = (pattern: RegExp): Frame[] =>
    shown.map(({ kernel }: Thread) => kernel.find(({ symbol }) => pattern.test(symbol))).filter(isPresent);
  const [frozen, stopped, signalled] = [framesIn(FREEZER), framesIn(STOP), framesIn(SIGNAL_DELIVERY)];
  // The freezer of cgroup v1 leaves some threads in their own waits, but all in state D.
  const areAllHeld = threads.every(({ kernelState }) => kernelState === "D");
  if (frozen[0] && (areAllHeld || frozen.length * 2 > threads.length)) return { how: "frozen", frame: frozen[0] };
  if (stopped[0] && stopped.length * 2 > threads.length) return { how: "stopped", frame: stopped[0] };
  return signalled[0] && signalled.length === threads.length
    ? { how: "likely-frozen", frame: signalled[0] }
    : undefined;
}

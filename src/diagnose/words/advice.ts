// Advice that fits any cause: how to keep the victim from waiting for the root. It names only code that the reader owns.

import { heldLocks, wantedLock } from "../../android/activity.js";
import { shortSymbol } from "../../android/frames.js";
import { isLibraryFrame } from "../../android/libraries.js";
import { isBooting, isRunningProbe } from "../../android/threads.js";
import type { Edge } from "../../graph/edge.js";
import { hasStack, type Thread } from "../../model/dump.js";
import type { ChainEnd } from "../facts.js";
import type { HangChain } from "../hang-chain.js";
import { readerOf } from "./collect.js";
import { type Described, describe, knownWaitOf } from "./describe.js";
import type { ChainFacts } from "./wording.js";

function lockAdvice(hang: HangChain, end: ChainEnd, edge: Edge, waiter: Thread, noun: string): string {
  const address = wantedLock(waiter)?.address;
  const held = heldLocks(end.thread).findLast((note) => note.address === address);
  const frame = held && end.thread.java[held.frame];
  if (!frame || !isLibraryFrame(frame))
    return `Do not hold ${edge.what} during this ${noun}${frame ? `; ${shortSymbol(frame.symbol)} takes it` : ""}.`;
  const { name, caller } = describe(waiter, hang);
  return `${shortSymbol(frame.symbol)} holds ${edge.what} during this ${noun}, so keep ${caller ?? name} from needing it meanwhile.`;
}

/** `noun` is what the root is in: a wait, a call, IO, work. */
export function reliefSteps(facts: ChainFacts, noun: string): string[] {
  const { hang, end } = facts;
  if (!hasStack(hang.chain.nodes[0] as Thread)) return [];
  const waiter = hang.chain.nodes.at(-2);
  const edge = waiter && hang.graph.edgeOf(waiter);
  if (waiter && edge && (edge.kind === "monitor" || edge.kind === "native-mutex"))
    return [lockAdvice(hang, end, edge, waiter, noun)];
  const victim = describe(hang.chain.nodes[0] as Thread, hang);
  const isElsewhere = victim.dump !== end.dump && readerOf(facts) === "platform";
  // Boot runs on main by design, as a probe does on its thread; and a library's wait is not the reader's to move.
  const isInPlace =
    isRunningProbe(victim.thread) || isBooting(victim.thread) || (waiter !== undefined && victim.caller === null);
  if (
    hang.start !== "victim" ||
    isElsewhere ||
    isInPlace ||
    (victim.dump.kind === "native" && victim.dump.name?.startsWith("/"))
  )
    return [];
  // That thread exists to do system_server's IO.
  if (noun === "IO" && !waiter && victim.thread.name === "android.io") return [];
  const what = waiter ? "wait" : noun;
  if (!victim.caller && readerOf(facts) === "platform") return [];
  return victim.caller
    ? [`Move this ${what} off ${victim.name}; ${victim.caller} is where it starts.`]
    : [
        `Find what leads to this ${what}, and keep it off ${victim.name}: the frames shown are all the framework's or a library's.`,
      ];
}

export function knownAdvice(described: Described): string[] | undefined {
  return knownWaitOf(described)?.advice?.({ caller: described.caller, thread: described.thread.name });
}

/** The table's advice for the root, if it has any, or else the cause's own. */
export function adviceFor(facts: ChainFacts, noun: string, general: readonly string[] = []): string[] {
  const { end, hang } = facts;
  const known = knownAdvice(describe(end.thread, hang));
  const relief = reliefSteps(facts, noun);
  if (!known) return end.isVictim ? [...relief, ...general] : [...general, ...relief];
  return end.isVictim ? known : [...known.slice(0, 1), ...relief];
}

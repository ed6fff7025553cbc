// Advice that fits any cause: how to keep the victim from waiting for the root. It names only code that the reader owns.

import { heldLocks, wantedLock } from "../android/activity.js";
import { shortSymbol } from "../android/frames.js";
import { isLibraryFrame } from "../android/libraries.js";
import { isBooting, isRunningProbe } from "../android/threads.js";
import type { Edge } from "../graph/edge.js";
import { hasStack, type Thread } from "../model/dump.js";
import { readerOf } from "./collect.js";
import { describe, knownWaitOf } from "./describe.js";
import type { Facts, Suspect } from "./facts.js";
import type { HangChain } from "./hang-chain.js";

function lockAdvice(hang: HangChain, suspect: Suspect, edge: Edge, waiter: Thread, noun: string): string {
  const address = wantedLock(waiter)?.address;
  const held = heldLocks(suspect.thread).findLast((note) => note.address === address);
  const frame = held && suspect.thread.java[held.frame];
  if (!frame || !isLibraryFrame(frame))
    return `Do not hold ${edge.what} during this ${noun}${frame ? `; ${shortSymbol(frame.symbol)} takes it` : ""}.`;
  const { name, caller } = describe(waiter, hang);
  return `${shortSymbol(frame.symbol)} holds ${edge.what} during this ${noun}, so keep ${caller ?? name} from needing it meanwhile.`;
}

/** `noun` is what the root is in: a wait, a call, IO, work. */
export function reliefSteps(facts: Facts, noun: string): string[] {
  const { hang, suspect } = facts;
  if (!hang || !suspect || !hasStack(hang.chain.nodes[0] as Thread)) return [];
  const waiter = hang.chain.nodes.at(-2);
  const edge = waiter && hang.graph.edgeOf(waiter);
  if (waiter && edge && (edge.kind === "monitor" || edge.kind === "native-mutex"))
    return [lockAdvice(hang, suspect, edge, waiter, noun)];
  const victim = describe(hang.chain.nodes[0] as Thread, hang);
  const isElsewhere = victim.dump !== suspect.dump && readerOf(facts) === "platform";
  // Boot runs on main by design, as a probe does on its thread; and a library's wait is not the reader's to move.
  const isInPlace =
    isRunningProbe(victim.thread) || isBooting(victim.thread) || (waiter !== undefined && victim.caller === null);
  if (
    hang.entry !== "victim" ||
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

/** The table's advice for the root, if it has any, or else the cause's own. */
export function adviceFor(facts: Facts, noun: string, general: readonly string[] = []): string[] {
  const { suspect } = facts;
  const known = suspect && knownWaitOf(suspect)?.advice?.({ caller: suspect.caller, thread: suspect.thread.name });
  if (!known)
    return suspect?.isVictim ? [...reliefSteps(facts, noun), ...general] : [...general, ...reliefSteps(facts, noun)];
  return suspect.isVictim ? known : [...known.slice(0, 1), ...reliefSteps(facts, noun)];
}

// The current scheme, which docs/signatures.md describes. Any change to what it hashes needs a new one.

import { compareText } from "../../base/collections.js";
import { baseName } from "../../base/wording.js";
import { isWatchdogKind } from "../../episodes/episode.js";
import type { Cause } from "../../report/incident.js";
import type { Signatures } from "../../report/signature.js";
import type { HangOutline, OutlineThread } from "./hang-outline.js";
import { hashOf } from "./hash.js";
import { type Code, kernelCode, rebuildProof, waitingCode, workingCode } from "./hd2-code.js";
import { triggerOf } from "./hd2-trigger.js";

type Family = "deadlock" | "wait" | "work" | "condition";

/** A family is hashed in place of its cause, so that a better name for the same wait keeps its signature. */
const FAMILIES: Partial<Record<Cause, Family>> = {
  "monitor-deadlock": "deadlock",
  "binder-deadlock": "deadlock",
  "handler-overload": "work",
  "busy-lock-holder": "work",
  "pipe-blocked-io": "wait",
  "disk-io": "wait",
  "network-io": "wait",
  "binder-stall": "wait",
  "binder-pool-exhausted": "wait",
  "blocking-wait": "wait",
  "native-wait": "wait",
};

const FRAMES_OF_WAIT = 3;
const FRAMES_OF_CYCLE_MEMBER = 2;

interface Basis {
  parts: string[];
  isWeak: boolean;
}

/** A daemon is named with or without its path, and isolated processes are numbered. */
function processName(name: string | null): string {
  return baseName(name ?? "").replace(/(?<=:\w{1,60})\d+(?::.*)?$/, "");
}

function fromCode(family: Family, thread: OutlineThread, { names, isOwned, isTelling }: Code): Basis {
  return { parts: [family, ...names, ...(isOwned ? [] : [processName(thread.process)])], isWeak: !isTelling };
}

function fromCycle(members: readonly OutlineThread[]): Basis {
  const each = members.map((member) =>
    fromCode("deadlock", member, waitingCode(member, FRAMES_OF_CYCLE_MEMBER, false)),
  );
  return {
    parts: each.map(({ parts }) => parts.join(" ")).sort(compareText),
    isWeak: each.every(({ isWeak }) => isWeak),
  };
}

function isInServer({ process, java }: OutlineThread, { kind }: HangOutline): boolean {
  return (
    isWatchdogKind(kind) ||
    process === "system_server" ||
    java.some(({ symbol }) => symbol.startsWith("com.android.server."))
  );
}

function whereLost({ chain, root }: HangOutline): string[] {
  const end = chain.at(-1);
  if (!end) return [];
  // The victim's own wait channel is left out, as only some inputs of a hang have one.
  if (end.java.length + end.native.length === 0)
    return chain.length > 1 || end.kernel.length > 1 ? kernelCode(end, FRAMES_OF_WAIT) : [];
  const { names, isTelling } = waitingCode(end, FRAMES_OF_WAIT, false);
  return isTelling || end === root ? names : [];
}

/** With no root, all that there is: who hung, what announced it, and where the chain was lost. */
function fromTrigger(outline: HangOutline): Basis {
  const { cause, process } = outline;
  return { parts: [cause, processName(process), ...triggerOf(outline), ...whereLost(outline)], isWeak: true };
}

function basisOf(outline: HangOutline): Basis {
  const { cause, cycle, root, identity } = outline;
  const family = FAMILIES[cause] ?? "condition";
  if (cause === "undetermined") return fromTrigger(outline);
  if (family === "deadlock" && cycle.length > 0) return fromCycle(cycle);
  if (family === "condition" && identity)
    return {
      parts: [cause, ...identity, ...(identity[0] ? [] : [processName(outline.process)])],
      isWeak: !identity[0],
    };
  if (family !== "condition" && !root && identity?.[0])
    return { parts: [family, processName(outline.process), ...identity.map(rebuildProof)], isWeak: false };
  if (!root || (family === "condition" && cause !== "service-unavailable")) return fromTrigger(outline);
  const code = family === "work" ? workingCode(root) : waitingCode(root, FRAMES_OF_WAIT, !isInServer(root, outline));
  return code.names.length > 0 ? fromCode(family === "work" ? family : "wait", root, code) : fromTrigger(outline);
}

export function hd2Of(outline: HangOutline): Pick<Signatures, "signature" | "weakSignature"> {
  const { parts, isWeak } = basisOf(outline);
  return { signature: hashOf("hd2", parts), weakSignature: isWeak };
}

/** A report does not hold what a condition is known by, such as the process that had the CPU. */
export function needsIdentity({ cause }: HangOutline): boolean {
  return cause !== "undetermined" && FAMILIES[cause] === undefined;
}

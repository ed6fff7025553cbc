// How the chain leads from the thread that hung to the root, in words.

import { methodOf } from "../android/frames.js";
import { MINUTE, SECOND } from "../base/time.js";
import { duration, listOf } from "../base/wording.js";
import { busyPoolThreads } from "../graph/binder-pool.js";
import type { Thread } from "../model/dump.js";
import { type Evidence, evidenceAt } from "../report/evidence.js";
import { spanningLine } from "./causes/logged-delay.js";
import { describe, isDoing, knownWaitOf } from "./describe.js";
import type { Facts } from "./facts.js";
import type { HangChain } from "./hang-chain.js";

/** Why the chain does not start at the thread that hung. */
export function entryNote(facts: Facts, hang: HangChain): { says: string; evidence: Evidence[] } {
  const { dump } = hang.sample;
  if (hang.entry === "pool") {
    const busy = busyPoolThreads(dump, "binder").flat().length;
    const all = `all ${busy} binder threads${dump.isPartial ? " in the input" : ""}`;
    return { says: `main is idle, but ${all} are taken, so no call gets through to the process.`, evidence: [] };
  }
  if (hang.entry === "guess" && hang.chain.nodes.length === 1)
    return { says: "The input lacks the main thread, so nothing shows that this is what hung.", evidence: [] };
  if (hang.entry !== "pre-dump") return { says: "", evidence: [] };
  const call = spanningLine(facts, "binder-sample");
  const released = facts.log
    .around(facts.episode, { kind: "lock-released", beforeMs: MINUTE, afterMs: SECOND })
    .slice(-1);
  return {
    says: `That lock was held when the input timed out${call ? `, and the app's main thread spent ${duration(call.durationMs ?? 0)} in a call to ${methodOf(call.detail)}` : ", which stalls every app that needs it"}.`,
    evidence: [
      ...(call ? [evidenceAt(call, "the app's main thread logged this call, which spans the timeout")] : []),
      ...released.map((line) => evidenceAt(line, `the lock came free ${duration(line.durationMs ?? 0)} later`)),
    ],
  };
}

export function victimSentence(hang: HangChain): string {
  const { nodes, cycleStart } = hang.chain;
  const edge = hang.graph.edgeOf(nodes[0] as Thread);
  if (hang.cleared) return `The hang cleared before the final dump${hang.root ? "; this is from the early one" : ""}.`;
  if (!edge || nodes.length === 1 || cycleStart === 0) return "";
  if (hang.entry === "pre-dump") return `It holds up ${edge.what}${nodes.length > 2 ? ", through other threads" : ""}.`;
  const head = describe(nodes[0] as Thread, hang);
  if (cycleStart !== null) return `${head.name} is queued behind the cycle${head.where && `,${head.where}`}.`;
  const between = nodes.slice(1, Math.min(3, nodes.length - 1)).map((thread) => describe(thread, hang).name);
  // The root has just been named in full.
  const isOnlyOfName = nodes.every((thread) => thread === hang.end || thread.name !== hang.end.name);
  const full = describe(hang.end, hang).name;
  const last = isOnlyOfName && hang.root && full.startsWith(hang.end.name) ? hang.end.name : full;
  const leads = `leads ${between.length > 0 ? `through ${listOf(between, 2, nodes.length - 2)} ` : ""}to ${last}`;
  if (edge.kind !== "binder" && edge.kind !== "monitor" && knownWaitOf(head)) return `${isDoing(head)}; that ${leads}.`;
  const waits = `${head.name} waits${head.where} for ${edge.kind === "binder" ? "a reply to " : ""}${edge.what}`;
  if (between.length > 0 || (edge.kind !== "binder" && edge.kind !== "monitor")) return `${waits}, which ${leads}.`;
  if (edge.kind === "monitor") return `${waits}, which ${last} ${edge.inferred ? "likely " : ""}holds.`;
  return `${waits} from ${last}${
    edge.alike?.[0]
      ? `, or from ${listOf(
          edge.alike.map(({ name }) => name),
          2,
        )} with the same stack`
      : ""
  }.`;
}

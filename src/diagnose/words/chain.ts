// How the chain leads from the thread that hung to the root, in words.

import { methodOf } from "../../android/frames.js";
import { uniqueBy } from "../../base/collections.js";
import { duration, listOf, sentences } from "../../base/wording.js";
import { busyPoolThreads, isPoolFull } from "../../graph/binder-pool.js";
import type { Thread } from "../../model/dump.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import type { Facts } from "../facts.js";
import { followedEdges, type HangChain, isWorkingOrLocking } from "../hang-chain.js";
import { loggedDelay } from "../readings/logged-delay.js";
import { noStackOf } from "./absence.js";
import { activityEvidence, describe, isDoing, knownWaitOf } from "./describe.js";
import { hasTellingOccasion } from "./occasion.js";

interface ChainNote {
  says: string;
  evidence: Evidence[];
}

/** A very long chain is quoted at its ends. */
const MOST_QUOTED_EDGES = 12;

export function edgeEvidence(hang: HangChain): Evidence[] {
  const edges = followedEdges(hang);
  const quoted =
    edges.length > MOST_QUOTED_EDGES ? [...edges.slice(0, 2), ...edges.slice(2 - MOST_QUOTED_EDGES)] : edges;
  return quoted.flatMap((edge) => edge.proof);
}

export function otherRoots(hang: HangChain): Evidence[] {
  return uniqueBy(hang.others, ({ nodes }) => nodes.at(-1)).flatMap(({ nodes }) => {
    const [head, end] = [nodes[0], nodes.at(-1)];
    if (!head || !end || isWorkingOrLocking(head)) return [];
    const { name, activity, where } = describe(end, hang);
    // With its owner unknown, that lock may well lead to the same root.
    const state = activity.kind === "monitor" ? "is stuck too" : "is stuck apart from this chain";
    return [
      evidenceAt(activity.proof, `${head.name} ${state}: ${end === head ? "it" : name} is ${activity.what}${where}`),
    ];
  });
}

function preDumpNote(facts: Facts): ChainNote {
  const call = loggedDelay(facts, "binder-sample")?.line;
  const released = facts.evidence.lines("lock-released").slice(-1);
  return {
    says: `That lock was held when the input timed out${call ? `, and the app's main thread spent ${duration(call.durationMs ?? 0)} in a call to ${methodOf(call.detail)}` : ", which stalls every app that needs it"}.`,
    evidence: [
      ...(call ? [evidenceAt(call, "the app's main thread logged this call, which spans the timeout")] : []),
      ...released.map((line) => evidenceAt(line, `the lock came free ${duration(line.durationMs ?? 0)} later`)),
    ],
  };
}

function startSentence(facts: Facts, { start, sample: { dump }, chain: { nodes } }: HangChain): string {
  const { name } = nodes[0] as Thread;
  if (start === "monitor-owner") return `${name} holds the lock that the overdue monitor takes.`;
  if (start === "guess")
    return nodes.length === 1
      ? `${noStackOf(["main"], "the main thread", facts)}, so nothing shows that this is what hung.`
      : "";
  if (start !== "pool") return "";
  const busy = busyPoolThreads(dump, "binder").flat().length;
  return isPoolFull(dump, "binder")
    ? `main is idle, but all ${busy} binder threads are taken, so no call gets through to the process.`
    : `main is idle, but all ${busy} binder threads in the input are taken; if the others are too, no call gets through to the process.`;
}

/** Why the chain does not start at the thread that hung. */
export function startNote(facts: Facts, hang: HangChain): ChainNote {
  return hang.start === "pre-dump" ? preDumpNote(facts) : { says: startSentence(facts, hang), evidence: [] };
}

export function earlierWaitNote({ earlierWait: earlier }: HangChain): ChainNote {
  if (!earlier) return { says: "", evidence: [] };
  const end = describe(earlier.end, earlier);
  return {
    says: sentences(
      `The same probe had met another wait first, and the timeout is the sum of both. In the early dump ${isDoing(end)}.`,
      victimSentence(earlier),
    ),
    evidence: [...edgeEvidence(earlier), ...activityEvidence(end)].map((quote) => ({
      ...quote,
      says: `in the early dump, ${quote.says}`,
    })),
  };
}

export function victimSentence(hang: HangChain): string {
  const cleared = `The hang cleared before the final dump${hang.root ? "; this is from the early one" : ""}.`;
  return sentences(chainSentence(hang), hang.cleared && cleared);
}

function chainSentence(hang: HangChain): string {
  const { nodes, cycleStart } = hang.chain;
  const edge = hang.graph.edgeOf(nodes[0] as Thread);
  if (!edge || nodes.length === 1 || cycleStart === 0) return "";
  if (hang.start === "pre-dump") return `It holds up ${edge.what}${nodes.length > 2 ? ", through other threads" : ""}.`;
  const head = describe(nodes[0] as Thread, hang);
  if (cycleStart !== null) return `${head.name} is queued behind the cycle${head.where && `,${head.where}`}.`;
  const between = nodes.slice(1, Math.min(3, nodes.length - 1)).map((thread) => describe(thread, hang).name);
  // The root has just been named in full.
  const isOnlyOfName = nodes.every((thread) => thread === hang.end || thread.name !== hang.end.name);
  const full = describe(hang.end, hang).name;
  // Every process has a main thread.
  const isPlain = isOnlyOfName && hang.end.name !== "main";
  const last = isPlain && hang.root && full.startsWith(hang.end.name) ? hang.end.name : full;
  const leads = `leads ${between.length > 0 ? `through ${listOf(between, 2, nodes.length - 2)} ` : ""}to ${last}`;
  if (edge.kind !== "binder" && edge.kind !== "monitor" && knownWaitOf(head)) return `${isDoing(head)}; that ${leads}.`;
  if (edge.kind === "monitor" && knownWaitOf(head) && between.length === 0 && !head.caller)
    return `${isDoing(head)}; ${last} ${edge.inferred ? "likely " : ""}holds its lock, ${edge.what}.`;
  const during = head.during && hasTellingOccasion(head.reading) ? `${head.during},` : "";
  if (edge.kind === "join" && between.length === 0)
    return `${head.subject} waits${head.where}${during} for ${last} to end.`;
  const waits = `${head.subject} waits${head.where}${during} for ${edge.kind === "binder" ? "a reply to " : ""}${edge.what}`;
  if (edge.kind === "binder" && between.length > 0)
    return `${waits} from ${between[0] ?? ""}, whose own wait leads ${nodes.length > 3 ? "on " : ""}to ${last}.`;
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

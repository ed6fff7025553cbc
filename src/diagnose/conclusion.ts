import { activityOf } from "../android/activity.js";
import { isPresent, uniqueBy } from "../base/collections.js";
import { sentences } from "../base/wording.js";
import { describeReset } from "../episodes/resets.js";
import type { Edge } from "../graph/edge.js";
import { lineKey } from "../model/source.js";
import { type Evidence, evidenceAt } from "../report/evidence.js";
import type { Confidence, Incident } from "../report/incident.js";
import { entryNote, victimSentence } from "./chain-sentences.js";
import { missingFrom } from "./collect.js";
import { describe } from "./describe.js";
import { lateDump, systemTraceSteps } from "./evidence/dump-faults.js";
import { starvedLifetime } from "./evidence/lifetime.js";
import type { Facts, Finding } from "./facts.js";
import type { HangChain } from "./hang-chain.js";
import { nameHints } from "./name-hints.js";
import { lacksThreads } from "./other-end.js";

const CONFIDENCES: Confidence[] = ["low", "medium", "high"];
/** A very long chain is quoted at its ends. */
const MOST_QUOTED_EDGES = 12;

function followedEdges({ chain, graph }: HangChain): Edge[] {
  return (chain.cycleStart === null ? chain.nodes.slice(0, -1) : chain.nodes).map(graph.edgeOf).filter(isPresent);
}

/** High needs direct evidence for every edge, from a dump that shows the hang whole and that the replay does not dispute. */
function highestConfidence(hang: HangChain | undefined, isContradicted: boolean): Confidence {
  if (!hang) return isContradicted ? "medium" : "high";
  if (!hang.root || (hang.entry === "guess" && hang.chain.nodes.length === 1)) return "low";
  const isCycle = hang.chain.cycleStart !== null;
  const isDoubtful =
    !isCycle &&
    (hang.entry !== "victim" || hang.end.isCut || (hang.others.length > 0 && lacksThreads(hang.sample.dump)));
  return isContradicted || isDoubtful || hang.cleared || followedEdges(hang).some((edge) => edge.inferred)
    ? "medium"
    : "high";
}

function otherRoots(hang: HangChain, { cause }: Finding): Evidence[] {
  // Under device-wide pressure, threads stall apart from each other; that supports the cause.
  if (cause === "memory-pressure" || cause === "cpu-starvation") return [];
  return uniqueBy(hang.others, ({ nodes }) => nodes.at(-1)).flatMap(({ nodes }) => {
    const [head, end] = [nodes[0], nodes.at(-1)];
    if (!head || !end) return [];
    const { name, activity, where } = describe(end, hang);
    // With its owner unknown, that lock may well lead to the same root.
    const state = activity.kind === "monitor" ? "is stuck too" : "is stuck apart from this chain";
    return [
      evidenceAt(activity.proof, `${head.name} ${state}: ${end === head ? "it" : name} is ${activity.what}${where}`),
    ];
  });
}

function edgeEvidence(hang: HangChain): Evidence[] {
  const edges = followedEdges(hang);
  const quoted =
    edges.length > MOST_QUOTED_EDGES ? [...edges.slice(0, 2), ...edges.slice(2 - MOST_QUOTED_EDGES)] : edges;
  return quoted.flatMap((edge) => edge.proof);
}

type Conclusion = Pick<
  Incident,
  "progress" | "cause" | "confidence" | "summary" | "evidence" | "against" | "missing" | "nextSteps"
>;

/** Puts a rule's finding together with the evidence of the chain that led to it. */
export function conclusionOf(finding: Finding, facts: Facts, isContradicted: boolean): Conclusion {
  const { suspect, episode } = facts;
  const { cause } = finding;
  const hang = finding.restsOn === "no-thread" ? undefined : facts.hang;
  const entry = hang && entryNote(facts, hang);
  const isStuck =
    hang && suspect?.reading.progress === "stuck" && finding.against === undefined && cause !== "undetermined";
  const { reset } = episode;
  const trigger = episode.subject ?? episode.events[0];
  const evidence = [
    ...(hang ? edgeEvidence(hang) : []),
    ...finding.evidence,
    ...(isStuck ? suspect.reading.proof : []),
    ...(entry?.evidence ?? []),
    ...(reset ? [evidenceAt(reset, describeReset(reset))] : []),
  ];
  const against = [
    ...(finding.against ?? []),
    ...(hang?.cleared && hang.root
      ? [evidenceAt(activityOf(hang.cleared).proof, `${hang.cleared.name} is idle again in the final dump`)]
      : []),
    ...(hang ? otherRoots(hang, finding) : []),
    ...(cause === "cpu-starvation" ? [] : (starvedLifetime(facts)?.evidence ?? [])),
    ...(hang?.root && hang.chain.cycleStart === null && finding.restsOn === undefined ? lateDump(facts) : []),
  ];
  const missing = missingFrom(finding.needs ?? [], facts);
  const confidence = CONFIDENCES[
    Math.min(CONFIDENCES.indexOf(finding.confidence), CONFIDENCES.indexOf(highestConfidence(hang, isContradicted)))
  ] as Confidence;
  const steps = [
    ...finding.nextSteps,
    ...(hang ? nameHints(hang.end) : []),
    ...(confidence === "high" ? [] : systemTraceSteps(facts)),
  ];
  return {
    progress: hang?.cleared ? "cleared" : (suspect?.reading.progress ?? "unknown"),
    cause,
    confidence,
    summary: sentences(
      finding.summary,
      hang &&
        !(cause === "undetermined" && hang.cleared) &&
        !(cause === "binder-pool-exhausted" && hang.chain.nodes.length <= 2) &&
        victimSentence(hang),
      entry?.says,
    ),
    evidence: uniqueBy(evidence.length === 0 && trigger ? [evidenceAt(trigger, "the trigger")] : evidence, lineKey),
    against,
    missing,
    nextSteps: [...new Set(steps)],
  };
}

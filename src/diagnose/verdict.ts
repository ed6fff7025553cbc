import { activityOf } from "../android/activity.js";
import { whereIs } from "../android/frames.js";
import type { Edge } from "../graph/edge.js";
import { isPresent, uniqueBy } from "../model/collections.js";
import { type Confidence, type Evidence, evidenceAt, type Incident } from "../model/report.js";
import { listOf } from "../model/wording.js";
import type { Facts, Finding } from "./facts.js";
import type { Trail } from "./trail.js";

const CONFIDENCES: Confidence[] = ["low", "medium", "high"];
/** A very long chain is quoted at its ends. */
const MOST_QUOTED_EDGES = 12;

function followedEdges({ chain, graph }: Trail): Edge[] {
  return (chain.cycleStart === null ? chain.nodes.slice(0, -1) : chain.nodes).map(graph.edgeOf).filter(isPresent);
}

/** High needs direct evidence for every edge, from a dump that shows the hang and that the replay does not dispute. */
function confidenceOf(finding: Finding, { trail }: Facts, isContradicted: boolean): Confidence {
  const isCapped = isContradicted || (trail && (trail.cleared || followedEdges(trail).some((edge) => edge.inferred)));
  const cap = trail && !trail.root && finding.cause !== "service-unavailable" ? "low" : isCapped ? "medium" : "high";
  return CONFIDENCES[Math.min(CONFIDENCES.indexOf(finding.confidence), CONFIDENCES.indexOf(cap))] as Confidence;
}

function victimSentence({ trail }: Facts): string {
  if (!trail) return "";
  const { nodes, cycleStart } = trail.chain;
  const [head] = nodes;
  if (trail.cleared)
    return ` The hang cleared before the final dump${trail.root ? "; this is from the early one" : ""}.`;
  if (!head || nodes.length === 1 || cycleStart === 0) return "";
  if (cycleStart !== null) return ` ${head.name} is queued behind the cycle.`;
  const between = nodes.slice(1, -1).map(({ name }) => name);
  return ` ${head.name} waits for ${trail.end.name}${between.length > 0 ? ` through ${listOf(between, 2)}` : ""}.`;
}

function otherRoots({ trail }: Facts, finding: Finding): Evidence[] {
  // Under device-wide pressure, threads stall apart from each other; that supports the cause.
  if (!trail || finding.cause === "memory-pressure" || finding.cause === "cpu-starvation") return [];
  return uniqueBy(trail.others, ({ nodes }) => nodes.at(-1)).flatMap(({ nodes }) => {
    const [head, end] = [nodes[0], nodes.at(-1)];
    if (!head || !end) return [];
    const { proof, what } = activityOf(end);
    return [
      evidenceAt(
        proof,
        `${head.name} is stuck apart from this chain: ${end === head ? "it" : end.name} is ${what}${whereIs(end)}`,
      ),
    ];
  });
}

type Verdict = Pick<
  Incident,
  "progress" | "cause" | "confidence" | "summary" | "evidence" | "against" | "missing" | "nextSteps"
>;

/** Puts a rule's finding together with the evidence of the chain that led to it. */
export function verdictOf(finding: Finding, facts: Facts, isContradicted: boolean): Verdict {
  const { trail, suspect, episode } = facts;
  const edges = trail ? followedEdges(trail) : [];
  const quoted =
    edges.length > MOST_QUOTED_EDGES ? [...edges.slice(0, 2), ...edges.slice(2 - MOST_QUOTED_EDGES)] : edges;
  const isStuck =
    suspect?.motion.progress === "stuck" && finding.against === undefined && finding.cause !== "undetermined";
  const { subject } = episode;
  const evidence = [
    ...quoted.flatMap((edge) => edge.proof),
    ...finding.evidence,
    ...(isStuck ? suspect.motion.proof : []),
  ];
  const cleared =
    trail?.cleared && trail.root
      ? [evidenceAt(activityOf(trail.cleared).proof, `${trail.cleared.name} is idle again in the final dump`)]
      : [];
  return {
    progress: trail?.cleared ? "cleared" : (suspect?.motion.progress ?? "unknown"),
    cause: finding.cause,
    confidence: confidenceOf(finding, facts, isContradicted),
    summary: `${finding.summary}${finding.cause === "undetermined" && trail?.cleared ? "" : victimSentence(facts)}`,
    evidence: uniqueBy(
      evidence.length === 0 && subject ? [evidenceAt(subject, "the trigger")] : evidence,
      ({ file, line }) => `${line} ${file}`,
    ),
    against: [...(finding.against ?? []), ...cleared, ...otherRoots(facts, finding)],
    missing: finding.missing ?? [],
    nextSteps: finding.nextSteps,
  };
}

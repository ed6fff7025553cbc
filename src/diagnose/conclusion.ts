import { activityOf } from "../android/activity.js";
import { whereIs } from "../android/frames.js";
import { isPresent, uniqueBy } from "../base/collections.js";
import { listOf } from "../base/wording.js";
import type { Edge } from "../graph/edge.js";
import { type Evidence, evidenceAt } from "../report/evidence.js";
import type { Confidence, Incident } from "../report/incident.js";
import type { Facts, Finding } from "./facts.js";
import type { HangChain } from "./hang-chain.js";

const CONFIDENCES: Confidence[] = ["low", "medium", "high"];
/** A very long chain is quoted at its ends. */
const MOST_QUOTED_EDGES = 12;

function followedEdges({ chain, graph }: HangChain): Edge[] {
  return (chain.cycleStart === null ? chain.nodes.slice(0, -1) : chain.nodes).map(graph.edgeOf).filter(isPresent);
}

/** High needs direct evidence for every edge, from a dump that shows the hang and that the replay does not dispute. */
function confidenceOf(finding: Finding, { hang }: Facts, isContradicted: boolean): Confidence {
  const isCapped = isContradicted || (hang && (hang.cleared || followedEdges(hang).some((edge) => edge.inferred)));
  const cap = hang && !hang.root && finding.cause !== "service-unavailable" ? "low" : isCapped ? "medium" : "high";
  return CONFIDENCES[Math.min(CONFIDENCES.indexOf(finding.confidence), CONFIDENCES.indexOf(cap))] as Confidence;
}

function victimSentence({ hang }: Facts): string {
  if (!hang) return "";
  const { nodes, cycleStart } = hang.chain;
  const [head] = nodes;
  if (hang.cleared) return ` The hang cleared before the final dump${hang.root ? "; this is from the early one" : ""}.`;
  if (!head || nodes.length === 1 || cycleStart === 0) return "";
  if (cycleStart !== null) return ` ${head.name} is queued behind the cycle.`;
  const between = nodes.slice(1, -1).map(({ name }) => name);
  return ` ${head.name} waits for ${hang.end.name}${between.length > 0 ? ` through ${listOf(between, 2)}` : ""}.`;
}

function otherRoots({ hang }: Facts, finding: Finding): Evidence[] {
  // Under device-wide pressure, threads stall apart from each other; that supports the cause.
  if (!hang || finding.cause === "memory-pressure" || finding.cause === "cpu-starvation") return [];
  return uniqueBy(hang.others, ({ nodes }) => nodes.at(-1)).flatMap(({ nodes }) => {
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

type Conclusion = Pick<
  Incident,
  "progress" | "cause" | "confidence" | "summary" | "evidence" | "against" | "missing" | "nextSteps"
>;

/** Puts a rule's finding together with the evidence of the chain that led to it. */
export function conclusionOf(finding: Finding, facts: Facts, isContradicted: boolean): Conclusion {
  const { hang, suspect, episode } = facts;
  const edges = hang ? followedEdges(hang) : [];
  const quoted =
    edges.length > MOST_QUOTED_EDGES ? [...edges.slice(0, 2), ...edges.slice(2 - MOST_QUOTED_EDGES)] : edges;
  const isStuck =
    suspect?.reading.progress === "stuck" && finding.against === undefined && finding.cause !== "undetermined";
  const { subject } = episode;
  const evidence = [
    ...quoted.flatMap((edge) => edge.proof),
    ...finding.evidence,
    ...(isStuck ? suspect.reading.proof : []),
  ];
  const cleared =
    hang?.cleared && hang.root
      ? [evidenceAt(activityOf(hang.cleared).proof, `${hang.cleared.name} is idle again in the final dump`)]
      : [];
  return {
    progress: hang?.cleared ? "cleared" : (suspect?.reading.progress ?? "unknown"),
    cause: finding.cause,
    confidence: confidenceOf(finding, facts, isContradicted),
    summary: `${finding.summary}${finding.cause === "undetermined" && hang?.cleared ? "" : victimSentence(facts)}`,
    evidence: uniqueBy(
      evidence.length === 0 && subject ? [evidenceAt(subject, "the trigger")] : evidence,
      ({ file, line }) => `${line} ${file}`,
    ),
    against: [...(finding.against ?? []), ...cleared, ...otherRoots(facts, finding)],
    missing: finding.missing ?? [],
    nextSteps: finding.nextSteps,
  };
}

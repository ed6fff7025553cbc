// Puts the weighed findings into words, together with the chain that led to them.

import { activityOf } from "../../android/activity.js";
import { uniqueBy } from "../../base/collections.js";
import { baseName, sentences } from "../../base/wording.js";
import { describeReset } from "../../episodes/resets.js";
import { lineKey } from "../../model/source.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import type { Incident } from "../../report/incident.js";
import type { Step } from "../../report/step.js";
import type { Facts } from "../facts.js";
import type { Finding } from "../finding.js";
import { chainUnder, type HangChain } from "../hang-chain.js";
import { lateDump } from "../readings/dump-faults.js";
import { starvedSinceStart } from "../readings/lifetime.js";
import type { Ground, Sign } from "../signs.js";
import type { Weighing } from "../weigh.js";
import { earlierWaitNote, edgeEvidence, otherRoots, startNote, victimSentence } from "./chain.js";
import { circumstancesOf } from "./circumstances.js";
import { wordingOf } from "./claims.js";
import { missingFrom, readerOf } from "./collect.js";
import { mappingHint, nameHints } from "./name-hints.js";
import { quoted } from "./signs.js";

export type Conclusion = Pick<Incident, "summary" | "evidence" | "against" | "missing"> & { steps: Step[] };

function signsOf(grounds: readonly Ground[] = []): Sign[] {
  return grounds.flatMap(({ signs }) => signs);
}

/** A trace is written for the bugreport, so nothing says that it reaches back to the hang. */
function systemTraceSteps({ capture, evidence }: Facts): string[] {
  const [trace] = capture.systemTraces;
  const id = evidence.remarks("error-id")[0]?.fields.id;
  const mark = id ? `; if it covers the hang, searching it for ${id} finds the moment` : ": it may cover the hang";
  return trace ? [`Open ${baseName(trace)} in Perfetto${mark}.`] : [];
}

/** For the root's frames, or else for a mapping of the thread that hung. */
function hintsFor({ end, chain, graph }: HangChain, facts: Facts): string[] {
  const hints = nameHints(end, graph.moment.readingOf(end), readerOf(facts) === "platform");
  return hints.length > 0 ? hints : chain.nodes.slice(0, 1).flatMap((head) => mappingHint(head) ?? []);
}

function doubtsOfChain(hang: HangChain, { cause, restsOn }: Finding, facts: Facts): Evidence[] {
  const { cleared, root, chain } = hang;
  const left = cleared && activityOf(cleared);
  return [
    ...(cleared && left && root
      ? [
          evidenceAt(
            left.proof,
            `${cleared.name} ${left.kind === "idle" ? "is idle again" : "has moved on"} in the final dump`,
          ),
        ]
      : []),
    // Under device-wide pressure, threads stall apart from each other; that supports the cause.
    ...(cause === "memory-pressure" || cause === "cpu-starvation" ? [] : otherRoots(hang)),
    ...(root && chain.cycleStart === null && restsOn === undefined ? quoted(lateDump(facts)) : []),
  ];
}

export function conclusionOf({ winner, runnerUp, refuted, confidence }: Weighing, facts: Facts): Conclusion {
  const { episode } = facts;
  const { cause, claim } = winner;
  const hang = chainUnder(winner, facts.hang);
  const wording = wordingOf(claim, facts);
  const notes = hang ? [startNote(facts, hang), earlierWaitNote(hang)] : [];
  const circumstances = circumstancesOf(winner, facts);
  // With no cause, what ruled one out is the evidence.
  const ruledOut = cause === "undetermined" ? refuted.flatMap(({ contradicts }) => signsOf(contradicts)) : [];
  const evidence = uniqueBy(
    [
      ...(hang ? edgeEvidence(hang) : []),
      ...quoted([...signsOf(winner.supports), ...(winner.context ?? [])], facts.hang),
      ...(wording.evidence ?? []),
      ...quoted(ruledOut, facts.hang),
      ...notes.flatMap((note) => note.evidence),
      ...(episode.reset ? [evidenceAt(episode.reset, describeReset(episode.reset))] : []),
      ...circumstances.flatMap((note) => note.evidence),
    ],
    lineKey,
  );
  const lifetime = cause === "cpu-starvation" ? undefined : starvedSinceStart(facts);
  const isQuoted = new Set(evidence.map(lineKey));
  const rival = quoted(signsOf(runnerUp?.supports), facts.hang);
  const against = [
    ...quoted([...signsOf(winner.contradicts), ...(lifetime ? [lifetime] : [])], facts.hang),
    ...rival.filter((quote) => !isQuoted.has(lineKey(quote))),
    ...(hang ? doubtsOfChain(hang, winner, facts) : []),
  ];
  const isChainTold =
    (cause === "undetermined" && hang?.cleared) || (claim.is === "full-pool" && (hang?.chain.nodes.length ?? 0) <= 2);
  const trigger = episode.subject ?? episode.events[0];
  const steps = [
    ...wording.nextSteps,
    ...(hang ? hintsFor(hang, facts) : []),
    ...(confidence === "high" ? [] : systemTraceSteps(facts)),
  ];
  return {
    summary: sentences(
      wording.summary,
      hang && !isChainTold && victimSentence(hang),
      ...notes.map((note) => note.says),
      ...circumstances.map((note) => note.says),
      runnerUp && `The evidence also fits ${runnerUp.cause}${rival[0] ? `: ${rival[0].says}` : ""}.`,
    ),
    evidence: evidence.length === 0 && trigger ? [evidenceAt(trigger, "the trigger")] : evidence,
    against: uniqueBy(against, lineKey),
    missing: missingFrom(wording.needs ?? [], facts),
    steps,
  };
}

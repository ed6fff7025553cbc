import { callMadeBy, callName, likelyPeer } from "../../android/binder-calls.js";
import { processLabelOf } from "../../android/threads.js";
import { MINUTE, SECOND } from "../../base/time.js";
import { sentences } from "../../base/wording.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import { adviceFor } from "../advice.js";
import { readerOf } from "../collect.js";
import { activityEvidence, isDoing, knownWaitOf } from "../describe.js";
import { type Facts, type Finding, waitConfidence } from "../facts.js";
import { anyPeerDump, candidatesNote, peerNote } from "../other-end.js";

const FAULT_WINDOW_MS = 2 * MINUTE;

/** A crash or an abort that names the peer or the interface, such as audioserver's TimeCheck. */
function peerFaults({ log, episode }: Facts, words: readonly string[]): Evidence[] {
  const faults = log.around(episode, { kind: "service-fault", beforeMs: FAULT_WINDOW_MS, afterMs: 30 * SECOND });
  const named = faults.filter(({ message }) => words.some((word) => word.length > 3 && message.includes(word)));
  return named.slice(-1).map((fault) => evidenceAt(fault, "a lead: the other end logged a failure"));
}

export function binderStall(facts: Facts): Finding | undefined {
  const { suspect, hang } = facts;
  const edge = suspect && hang?.graph.edgeOf(suspect.thread);
  if (!suspect || !hang || (suspect.activity.kind !== "binder-call" && edge?.kind !== "binder")) return undefined;
  const { thread, dump, activity, name, where } = suspect;
  const call = callMadeBy(thread);
  const known = knownWaitOf(suspect);
  const likely = likelyPeer(thread, dump)?.called;
  const peerDump = anyPeerDump(facts, suspect);
  const certain = edge?.peerPid
    ? peerDump
      ? processLabelOf(peerDump)
      : `pid ${edge.peerPid}${likely ? ` (likely ${likely})` : ""}`
    : undefined;
  const peer = certain ?? likely ?? (peerDump && processLabelOf(peerDump));
  const called = call ? callName(call) : "a binder call";
  const from = peer ? `, ${certain ? "" : "likely "}from ${peer}` : "";
  const doing =
    activity.name === "binder-return"
      ? `${name} had been waiting${where} for a reply to ${called}${from}; the dump caught it just as the call returned.`
      : known && !call
        ? `${isDoing(suspect)}.`
        : `${name} is waiting${where} for a reply to ${called}${from}.`;
  const note = candidatesNote(hang, "the thread that serves it") ?? peerNote(peer ?? "the serving process", peerDump);
  const confidence = waitConfidence(suspect);
  // Without counters, one call that never returns and many that do look the same.
  const isCounted = typeof suspect.reading.comparison?.runMs === "number";
  const isPeerAtFault = !known?.isSlowByNature && readerOf(facts) === "platform";
  return {
    cause: "binder-stall",
    confidence: confidence === "high" && !isCounted ? "medium" : confidence,
    summary: sentences(doing, known?.meaning, !known?.isSlowByNature && note.says),
    evidence: [
      ...(call ? [evidenceAt(call.frame, `${name} calls ${called}`)] : activityEvidence(suspect)),
      ...(edge?.proof ?? []),
      ...note.evidence,
      ...peerFaults(facts, [call ? `I${call.service}::` : "", likely ?? ""]),
    ],
    needs: known?.isSlowByNature ? [] : [...note.needs, ...(certain ? [] : (["binder"] as const))],
    nextSteps: [
      ...(isPeerAtFault && !known?.advice
        ? [`Find why ${peer ?? "the other process"} does not answer: the cause is there.`]
        : []),
      ...adviceFor(facts, "call"),
    ],
  };
}

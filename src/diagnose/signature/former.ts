// Joins what the first release stored to what is found today.

import type { Cause, Incident } from "../../report/incident.js";
import { type HangOutline, outlineOfIncident } from "./hang-outline.js";
import { HD1_WAITS, HD1_WORK, hd1Frames, hd1OfUndetermined, hd1OfVerdict, hd1OfWait, hd1OfWork } from "./hd1.js";
import { hd2Of, needsIdentity } from "./hd2.js";

/** What the release called a wait that it could not name or follow. */
const VAGUE_WAITS: readonly Cause[] = ["binder-stall", "blocking-wait", "native-wait"];
const FOLLOWED_WAITS = /^(?:monitor|binder|binder-pool|native-mutex|join|future|latch|gc)$/;
const MAY_BE_RUNNING = /^(?:Runnable|Suspended|)$/i;
/** Only the first threads of a chain: the release followed long ones, which are of locks, just as far. */
const MOST_STOPS = 8;

export function isFromRelease({ signature }: Incident): boolean {
  return signature.startsWith("hd1-");
}

/** An incident that the release saved, signed by today's scheme if the report holds enough for that. */
export function signedAnew(incident: Incident): Incident {
  const outline = outlineOfIncident(incident);
  return { ...incident, formerSignature: incident.signature, ...(needsIdentity(outline) ? {} : hd2Of(outline)) };
}

function stuckCheckers({ kind, checkers }: Incident): string[] {
  const worst = kind === "watchdog" ? "OVERDUE" : "WAITED_HALF";
  return checkers.filter(({ state }) => state === worst).map(({ thread }) => thread);
}

/** What the release would have signed, had it stopped at this thread of the chain. */
function stoppingAt(index: number, incident: Incident, outline: HangOutline): string[] {
  const [thread, link] = [outline.chain[index], incident.chain[index]];
  // It always followed a lock to its owner.
  if (!thread || !link || link.waitsOn?.kind === "monitor") return [];
  const isEnd = index === outline.chain.length - 1;
  const isNamedWait = isEnd && HD1_WAITS.includes(incident.cause);
  const showsNothing = hd1Frames(thread).length === 0 || (isEnd && !outline.root);
  const undetermined = hd1OfUndetermined(outline, stuckCheckers(incident));
  if (showsNothing) return isNamedWait && outline.root ? [] : [undetermined];
  const work = !isNamedWait || MAY_BE_RUNNING.test(link.state ?? "") ? HD1_WORK : [];
  return [
    ...(isNamedWait ? VAGUE_WAITS : HD1_WAITS).map((cause) => hd1OfWait(cause, thread)),
    ...work.map((cause) => hd1OfWork(cause, thread)),
    ...(link.waitsOn && !FOLLOWED_WAITS.test(link.waitsOn.kind) ? [undetermined] : []),
  ];
}

/** Each `hd1` that the release may have given this bug for want of its cause, or of its root. */
export function lesserSignaturesOf(incident: Incident): string[] {
  if (incident.cause === "undetermined" && incident.chain.length <= 1) return [];
  const outline = outlineOfIncident(incident);
  return outline.chain.slice(0, MOST_STOPS).flatMap((_, index) => stoppingAt(index, incident, outline));
}

/** Those of its `hd1` signatures that were made from so little that a hang of any process may have the same. */
export function blindSignaturesOf(incident: Incident): string[] {
  if (!incident.weakSignature) return [];
  const outline = outlineOfIncident(incident);
  // The weakness is that of the chain's end, and this one holds the process and the trigger.
  const undetermined = hd1OfUndetermined(outline, stuckCheckers(incident));
  const ofEnd = stoppingAt(outline.chain.length - 1, incident, outline).filter((each) => each !== undetermined);
  return [hd1OfVerdict(outline) ?? [], ofEnd].flat();
}

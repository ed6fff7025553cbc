// A hang may have several samples. Blame comes from the one that shows the wait which the trigger is about.

import { parseSubject } from "../../grammars/subject.js";
import { activityOf, isIdle } from "../android/activity.js";
import { isSameStack } from "../android/frames.js";
import { mayBeSameMonitor } from "../android/releases.js";
import { counterpartIn, isSameTask, isSystemServer } from "../android/threads.js";
import { isPresent } from "../base/collections.js";
import { elapsed, isWithin } from "../base/time.js";
import { type Episode, type Sample, samplesWithRole } from "../episodes/episode.js";
import type { HangEvidence } from "../episodes/hang-evidence.js";
import { hasStack, type Stated, type Thread } from "../model/dump.js";
import { isOtherMessage, monitorIn } from "../watchdog/observations.js";
import { type ChainContext, type HangChain, hangChainIn, victimAlone } from "./hang-chain.js";
import { headsIn, probesIn, type StuckChecker } from "./heads.js";

function headOf({ chain }: HangChain): Thread {
  return chain.nodes[0] as Thread;
}

/** The app's own dump comes only after the lock is free, so the window manager's earlier one shows the hang. */
function preDumpChain(evidence: HangEvidence, context: ChainContext): HangChain | undefined {
  const { preDump: set } = evidence.episode;
  const dump = set?.dumps.find((each) => each.kind === "java" && isSystemServer(each));
  const hang = dump && hangChainIn({ dump, set, role: "before" }, evidence, probesIn, context);
  return hang?.root ? hang : undefined;
}

/** The most telling first. */
function candidates(evidence: HangEvidence): Sample[] {
  const { episode, span } = evidence;
  // A dump that something else took shows the hang only if the hang had begun.
  const during = samplesWithRole(episode, "before").filter(({ dump }) => span.during.contains(evidence.offsetOf(dump)));
  const ordered = [
    ...samplesWithRole(episode, "final").slice(0, 2),
    ...samplesWithRole(episode, "early").slice(-2).reverse(),
    ...during.reverse(),
    ...samplesWithRole(episode, "after").slice(0, 2),
    ...samplesWithRole(episode, "log"),
  ];
  const rank = ({ dump }: Sample): number => (dump.kind === "java" ? 0 : dump.kind === "channels" ? 2 : 1);
  return ordered.sort((a, b) => rank(a) - rank(b));
}

/** Whether the head is where a subject puts it: in that monitor, or in none. Undefined if either does not say. */
function agreesWith(subject: Stated | null | undefined, hang: HangChain): boolean | undefined {
  const head = headOf(hang);
  const clause = parseSubject(subject?.value ?? "").find(({ thread }) => thread === head.name);
  const monitor = monitorIn(head);
  if (!clause || isIdle(head) || monitor === undefined) return undefined;
  return mayBeSameMonitor(monitor, clause.monitor);
}

/**
 * Whether the wait ended between OVERDUE and this sample. A probe goes to the front of the queue, so a handler that was
 * late for both dumps was in one message all along, and a sample that is running another message is from afterwards.
 */
function showsAftermath(hang: HangChain, early: HangChain | undefined, { episode, span }: HangEvidence): boolean {
  const { kind, subject, watchdog } = episode;
  if (kind !== "watchdog" || hang.sample.role === "early" || hang.start !== "victim") return false;
  const agrees = agreesWith(subject, hang);
  if (agrees === undefined || !agrees) return agrees === false;
  const [head, before] = [headOf(hang), early && headOf(early)];
  if (!early || !before || before.name !== head.name || monitorIn(head) !== null) return false;
  // Up to Android 12 the early dump has no subject, but any probe that is OVERDUE so soon after it was waiting then.
  const wasWaiting =
    agreesWith(watchdog?.earlySubject, early) ??
    isWithin(elapsed(early.sample.dump.time, episode.time), 0, span.timeoutMs);
  return wasWaiting && isOtherMessage(before, head) && activityOf(head).kind === "running";
}

/** Whether a chain from another dump is about the same wait as the one that the decisive dump shows. */
function standsIn(hang: HangChain, decisive: HangChain | undefined, episode: Episode): boolean {
  const head = headOf(hang);
  const there = decisive && counterpartIn(decisive.sample.dump, head);
  if (!decisive || !there || !hasStack(there))
    return hang.sample.role !== "after" || episode.kind === "anr" || episode.outcome === "killed";
  if (isIdle(there) || decisive.hasEnded)
    return hang.sample.role === "early" && episode.kind === "watchdog" && agreesWith(episode.subject, hang) !== false;
  return there.java.length === 0 || isSameTask(head, there);
}

/** One probe runs through every monitor, and may wait in the queue before that. All its waits add up to the timeout. */
function earlierWaitOf(hang: HangChain, early: HangChain | undefined): HangChain | null {
  if (!early || early === hang || hang.hasEnded || !monitorIn(headOf(hang))) return null;
  const [head, before] = [headOf(hang), headOf(early)];
  const isOtherWait = before.name === head.name && !isIdle(before) && monitorIn(before) !== monitorIn(head);
  return isOtherWait && monitorIn(before) !== undefined ? early : null;
}

/** The most telling sample with a root, unless that root waits in a call which another sample follows to its server. */
function furthestRooted(hangs: readonly HangChain[]): HangChain | undefined {
  const [first, ...rest] = hangs.filter(({ root }) => root !== null);
  if (!first || first.chain.cycleStart !== null || activityOf(first.end).kind !== "binder-call") return first;
  const at = first.chain.nodes.length - 1;
  const goesOn = ({ chain: { nodes } }: HangChain): boolean =>
    nodes.length > at + 1 && nodes[at]?.name === first.end.name && isSameStack(nodes[at], first.end);
  return rest.find(goesOn) ?? first;
}

export function followHang(
  evidence: HangEvidence,
  checkers: readonly StuckChecker[],
  context: ChainContext,
): HangChain | undefined {
  const { episode } = evidence;
  const chains = candidates(evidence)
    .map((sample) => hangChainIn(sample, evidence, (dump, graph) => headsIn(dump, graph, episode, checkers), context))
    .filter(isPresent);
  const early = chains.find(({ sample }) => sample.role === "early");
  const hangs = chains.map((each) =>
    showsAftermath(each, early, evidence) ? { ...victimAlone(each), root: null, hasEnded: true } : each,
  );
  const decisive =
    hangs.find(({ sample }) => sample.role === "final" && sample.dump.kind === "java") ??
    hangs.find(({ sample }) => sample.role === "log");
  const usable = hangs.filter((hang) => hang === decisive || standsIn(hang, decisive, episode));
  const hang = furthestRooted(usable) ?? usable.find(({ hasEnded }) => !hasEnded) ?? usable[0];
  if (episode.preDump && (!hang || !hasStack(hang.end) || isIdle(hang.end)))
    return preDumpChain(evidence, context) ?? hang;
  if (!hang || episode.kind !== "watchdog") return hang;
  const there = decisive?.sample.role === "final" ? counterpartIn(decisive.sample.dump, headOf(hang)) : undefined;
  const hasLeft = there && (isIdle(there) || (decisive?.hasEnded && hang !== decisive));
  return { ...hang, cleared: hasLeft ? there : null, earlierWait: earlierWaitOf(hang, early) };
}

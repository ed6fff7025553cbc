// What can truthfully be said of the other end of a wait that the chain could not follow.

import type { ActivityName } from "../../android/activities.js";
import { activityOf, isIdle, wantedLock } from "../../android/activity.js";
import { callMadeBy, poolOf } from "../../android/binder-calls.js";
import { belowScheduler, methodOf } from "../../android/frames.js";
import { isGeneral } from "../../android/known-waits/match.js";
import { readingOf } from "../../android/reading/reading.js";
import { isSystemServer, mainThreadOf, processLabelOf } from "../../android/threads.js";
import { only } from "../../base/collections.js";
import { listOf, opening, sentences } from "../../base/wording.js";
import { bestDump } from "../../episodes/episode.js";
import { isPeerOf } from "../../graph/binder-servers.js";
import type { Candidate } from "../../graph/edge.js";
import { threadsFitting } from "../../graph/inferred-edges.js";
import {
  awaitsCoroutine,
  fuseServers,
  runnersOfAwaited,
  threadsOfComponent,
  threadsOfPackage,
} from "../../graph/likely-enders.js";
import { hasStack, type ProcessDump, type Thread, userFrames } from "../../model/dump.js";
import { type Frame, isFrame } from "../../model/frame.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import type { Facts } from "../facts.js";
import { type HangChain, lacksThreads } from "../hang-chain.js";
import { type HeldTask, heldTaskNamed } from "../readings/shared-driver.js";
import { noStacksOfPeer } from "./absence.js";
import type { Need } from "./collect.js";
import { type Described, describe, doingBeside, isDoing, knownWaitOf } from "./describe.js";
import { frameName, namedLibrary, whereOf } from "./place.js";
import type { ChainFacts, Wording } from "./wording.js";

export interface OtherEndNote {
  /** Whole sentences; empty if there is nothing to add. */
  says: string;
  evidence: Evidence[];
  needs: Need[];
}

const NOTHING: OtherEndNote = { says: "", evidence: [], needs: [] };
const MOST_NAMED = 3;
const ENDED_BY_THREAD = new Set<ActivityName>([
  "spin",
  "join",
  "future",
  "latch",
  "semaphore",
  "signal",
  "queue-room",
  "queue-item",
  "executor-end",
  "concurrent-lock",
  "class-init",
  "native-mutex",
  "native-condition",
]);

export function candidatesNote(
  hang: HangChain,
  role: string,
  candidates: Candidate[] = hang.graph.candidatesOf(hang.end),
): OtherEndNote | undefined {
  if (candidates.length === 0) return undefined;
  const shown = candidates.slice(0, MOST_NAMED).map(({ thread, frame }) => ({ frame, ...describe(thread, hang) }));
  const names = shown.map((each) => `${each.name}, which is ${doingBeside(each)}`);
  const more = candidates.length - shown.length;
  return {
    says: `${opening(role)} may be ${names.join(", or ")}${more > 0 ? `, or one of ${more} more` : ""}.`,
    evidence: shown.map(({ name, frame }) => evidenceAt(frame, `${name} may be ${role}`)),
    needs: [],
  };
}

/** A process that the driver gives only by number. Its dump, the line of its start or the CPU table may name it. */
export function labelOfPid(pid: number, { hang, evidence, episode }: Facts, likely?: string): string {
  const dump = hang?.graph.moment.dumpOfPid(pid);
  if (dump) return processLabelOf(dump);
  const started = evidence.linesBefore("process-start").findLast(({ fields }) => Number(fields.pid) === pid);
  const name = started?.detail ?? episode.load?.processes.find((each) => each.pid === pid)?.name;
  return name ? `${name} (pid ${pid})` : `pid ${pid}${likely ? ` (likely ${likely})` : ""}`;
}

/** A dump of the process that a thread waits for, from any moment of this hang. */
export function anyPeerDump({ hang, episode }: Facts, { thread, dump }: Described): ProcessDump | undefined {
  const pid = hang?.graph.edgeOf(thread)?.peerPid;
  const sets = [...episode.samples.flatMap(({ set }) => set ?? []).reverse(), ...episode.companions];
  const dumps = [...(hang?.graph.moment.dumps ?? []), ...sets.flatMap((set) => set.dumps)];
  return bestDump(dumps.filter(pid ? (other) => other.pid === pid : isPeerOf(thread, dump)));
}

/** Who waits for whom from a thread that is blocked: "A waits through B for C, which is ...". */
function chainNote(head: Thread, hang: HangChain): OtherEndNote | undefined {
  const { nodes, cycleStart } = hang.graph.chainFrom(head);
  const last = nodes.at(-1) as Thread;
  if (nodes.length < 2 || isIdle(last)) return undefined;
  const between = listOf(
    nodes.slice(1, -1).map(({ name }) => name),
    2,
  );
  const { what, proof } = activityOf(last);
  const state = cycleStart === null ? `is ${what}${describe(last, hang).where}` : "is in a deadlock";
  const { moment } = hang.graph;
  const process = moment.dumpOf(last) === moment.dumpOf(head) ? "" : ` of ${processLabelOf(moment.dumpOf(last))}`;
  const says = `${head.name} waits ${between && `through ${between} `}for ${last.name}${process}, which ${state}`;
  return {
    says,
    evidence: [
      evidenceAt(activityOf(head).proof, `a lead: ${head.name} is blocked`),
      evidenceAt(proof, `a lead: ${says}`),
    ],
    needs: [],
  };
}

/** The longest chain of lock waits in a dump of the chain's moment. It has no full stop. */
export function blockedChainNote(dump: ProcessDump, hang: HangChain | undefined): OtherEndNote | undefined {
  const head = hang?.graph.moment.dumps.includes(dump) ? hang.graph.headOfLongestChain(dump) : undefined;
  return hang && head && chainNote(head, hang);
}

/** Leads in a process that is known to be the other end, though none of its threads can be tied to the call. */
export function peerNote(facts: Facts, called: string, peer: ProcessDump | undefined, method?: string): OtherEndNote {
  const { hang } = facts;
  if (!peer) {
    const pid = hang?.graph.edgeOf(hang.onward.at(-1) ?? hang.end)?.peerPid;
    return { says: noStacksOfPeer(called, pid, facts), evidence: [], needs: [{ stacksOf: called }] };
  }
  const isInMethod = (thread: Thread): boolean => userFrames(thread).some(({ symbol }) => methodOf(symbol) === method);
  const isLead = (thread: Thread): boolean =>
    thread.kernelState === "D" ||
    (hasStack(thread) && !isIdle(thread) && (poolOf(thread) !== null || thread === mainThreadOf(peer)));
  const leads = peer.threads.filter(isLead).sort((a, b) => Number(isInMethod(b)) - Number(isInMethod(a)));
  const doing = leads.slice(0, MOST_NAMED).map((thread) => {
    const reading = readingOf(thread, peer);
    const { what, proof, name } = activityOf(thread);
    const who = thread.name === processLabelOf(peer) ? "the main thread" : thread.name;
    const says = `${who} is ${name === "cut-off" && isFrame(proof) ? `in ${proof.symbol}` : `${what}${whereOf(reading, thread)}`}`;
    return { frame: reading.caller?.frame ?? proof, says };
  });
  const onward = hang?.graph.moment.dumps.includes(peer) && leads[0] ? chainNote(leads[0], hang) : undefined;
  const blocked = blockedChainNote(peer, hang) ?? onward;
  const lead = blocked ?? doing[0];
  const state =
    peer.kind === "channels"
      ? "has only wait channels"
      : lacksThreads(peer)
        ? "lacks threads"
        : "does not show which thread took the call";
  return {
    says: `The dump of ${called} ${state}${lead ? `; in it ${lead.says}` : ""}.`,
    evidence: [
      ...(blocked?.evidence ?? []),
      ...doing.map(({ frame, says }) => evidenceAt(frame, `a lead: in ${processLabelOf(peer)}, ${says}`)),
    ],
    needs: lacksThreads(peer) ? [{ stacksOf: called }] : ["binder"],
  };
}

/** Where a call leads beyond the last stack, by the driver and the kernel. `farEnd` is the process to look at. */
export function onwardNote(facts: Facts, hang: HangChain): (OtherEndNote & { farEnd: string }) | undefined {
  const { graph, onward } = hang;
  const last = onward.at(-1);
  if (!last) return undefined;
  const label = (thread: Thread): string => processLabelOf(graph.moment.dumpOf(thread));
  const calls = onward.flatMap((thread) => graph.edgeOf(thread)?.proof ?? []);
  const pid = graph.edgeOf(last)?.peerPid;
  const peer = pid === undefined ? undefined : graph.moment.dumpOfPid(pid);
  const farEnd = pid === undefined ? label(last) : labelOfPid(pid, facts);
  const route = listOf(
    onward
      .slice(1)
      .map(label)
      .filter((each) => each !== farEnd),
  );
  const passed =
    calls.length > 0 && `That process only passes the call on${route && `, through ${route},`} to ${farEnd}.`;
  const frame = belowScheduler(last.kernel);
  if (pid !== undefined || !frame) {
    const note = peerNote(facts, farEnd, peer);
    return { ...note, says: sentences(passed, note.says), evidence: [...calls, ...note.evidence], farEnd };
  }
  return {
    says: sentences(
      passed,
      `Only the kernel shows the thread that took the call: ${last.name} waits in ${frame.symbol}.`,
    ),
    evidence: [...calls, evidenceAt(frame, `where ${last.name} waits in the kernel`)],
    needs: [{ stacksOf: farEnd }],
    farEnd,
  };
}

/** A thread that is blocked on the waiter's own lock cannot show what else it holds, and may be the one that it waits for. */
export function blockedBehind({ hang, heads }: ChainFacts): Thread[] {
  const queued = hang.graph.queuedBehind(hang.chain).get(hang.end) ?? [];
  // One that is entering a method which the waiter is in has only come to make the same call.
  const isInSameCall = ([top]: Thread["java"]): boolean => hang.end.java.some(({ symbol }) => symbol === top?.symbol);
  // Binder threads and watched ones queue behind any lock of system_server that is held for long.
  return queued
    .filter((thread) => poolOf(thread) === null && !heads.includes(thread.name) && wantedLock(thread))
    .filter(({ java }) => !isInSameCall(java))
    .slice(0, MOST_NAMED);
}

function blockedBehindNote(facts: ChainFacts, unseen: string): OtherEndNote {
  const { hang } = facts;
  const blocked = blockedBehind(facts);
  const names = blocked.map(({ name }) => name).join(" or ");
  return {
    says: names
      ? `This may be a deadlock: it is one if the wait is for ${names}, which is blocked on a lock that this thread holds.`
      : unseen,
    evidence: blocked.map((thread) =>
      evidenceAt(
        activityOf(thread).proof,
        `a lead: ${thread.name} is blocked behind it${describe(thread, hang).where}`,
      ),
    ),
    needs: [],
  };
}

/** The daemon is another process, so its threads may be in any dump of this hang. */
function fuseNote({ hang }: ChainFacts): OtherEndNote | undefined {
  const servers = hang.graph.moment.dumps.flatMap(fuseServers);
  return candidatesNote(hang, "the daemon's thread that has the request", servers);
}

/** Adds where the one thread that may end the wait is held up itself. */
function withOnwardWait(says: string, note: OtherEndNote, ender: Described, hang: HangChain): OtherEndNote {
  const { nodes, cycleStart } = hang.graph.chainFrom(ender.thread);
  const last = describe(nodes.at(-1) as Thread, hang);
  const goesOn =
    nodes.length > 1 && cycleStart === null && !isIdle(last.thread) && !hang.chain.nodes.includes(last.thread);
  const { name, activity, thread } = goesOn ? last : ender;
  const proof = (activity.kind === "binder-call" && callMadeBy(thread)?.frame) || activity.proof;
  return {
    ...note,
    says: sentences(says, goesOn && `That wait leads to ${name}, which is ${doingBeside(last)}.`),
    evidence: [...note.evidence, evidenceAt(proof, `a lead: ${name} is ${activity.what}`)],
  };
}

const AWAITED_THREAD = "the thread that it waits for";

/** A thread of the chain waits for the root, and so cannot end its wait. */
function besideChain(candidates: readonly Candidate[], hang: HangChain): Candidate[] {
  return candidates.filter((each) => !hang.chain.nodes.includes(each.thread));
}

/** The only thread at work in the library or class that waits, and that library's frame if it has called the reader back. */
export function likelyEnder(
  hang: HangChain,
  { thread, dump }: Described,
): { ender: Described; around: Frame | undefined } | undefined {
  const one = only(besideChain(threadsOfComponent(thread, dump), hang));
  if (!one) return undefined;
  const ender = describe(one.thread, hang);
  const { caller } = ender.reading;
  const { java } = one.thread;
  const callers = caller ? java.slice(java.indexOf(caller.frame) + 1) : [];
  return { ender, around: callers.find((frame) => frame === one.frame) };
}

/** The threads at work in the library or class that waits. */
export function componentNote(hang: HangChain, root: Described): OtherEndNote | undefined {
  const note = candidatesNote(hang, AWAITED_THREAD, besideChain(threadsOfComponent(root.thread, root.dump), hang));
  const likely = likelyEnder(hang, root);
  if (!note || !likely) return note;
  const { ender, around } = likely;
  const inside = around && !ender.where.includes(frameName(around)) ? `, inside ${frameName(around)}` : "";
  const says = `${opening(AWAITED_THREAD)} is likely ${ender.name}, which is ${doingBeside(ender)}${inside}.`;
  const start = ender.reading.ownFrames.findLast(({ kind }) => kind === "java");
  const started = start ? [evidenceAt(start, `a lead: what ${ender.name} does begins here`)] : [];
  const told = withOnwardWait(says, note, ender, hang);
  return { ...told, evidence: [...told.evidence, ...started] };
}

/** For threads that nothing ties to the wait, and that only could end it. */
function possibleEndersNote(hang: HangChain, found: readonly Candidate[]): OtherEndNote | undefined {
  const candidates = besideChain(found, hang);
  const note = candidatesNote(hang, AWAITED_THREAD, candidates);
  const one = only(candidates);
  return note && one ? withOnwardWait(note.says, note, describe(one.thread, hang), hang) : note;
}

/** Whether it sleeps in a method that is named for waiting. */
export function isPolling({ activity, caller }: Described): boolean {
  return activity.name === "sleeping" && /\.\w*(?:[wW]ait|[pP]oll|[rR]etr[yi]|[uU]ntil)\w*$/.test(caller ?? "");
}

/** For a thread of system_server whose name no other process uses. */
function kernelTaskNote({ task, frame }: HeldTask, { evidence }: Facts): OtherEndNote {
  const doubt = evidence.offsetOf(task) === null ? ", if that stack is of this hang" : "";
  return {
    says: `Only the kernel shows ${task.name}: it is blocked in ${frame.symbol}, which is likely why${doubt}.`,
    evidence: [evidenceAt(frame, `a lead: where ${task.name} is blocked in the kernel`)],
    needs: [],
  };
}

function otherEndNote(facts: ChainFacts, root: Described): OtherEndNote {
  const { hang } = facts;
  const candidates = candidatesNote(hang, AWAITED_THREAD);
  if (candidates) return candidates;
  const { dump, known, thread, activity } = root;
  const fuse = activity.name === "fuse" && fuseNote(facts);
  if (fuse) return fuse;
  const end = known?.wait.otherEnd;
  if (end?.in === "no-dump") return NOTHING;
  if (end?.in === "other-process") return peerNote(facts, end.called, anyPeerDump(facts, root));
  if (end) {
    const [idle] = threadsFitting(end, dump).filter((each) => each.thread !== thread && hasStack(each.thread));
    if (idle)
      return { ...NOTHING, says: `${idle.thread.name} is idle in the dump, so this wait may have been about to end.` };
    const inLibrary = namedLibrary(root.reading) && componentNote(hang, root);
    if (inLibrary) return inLibrary;
    const inKernel = end.threadName && isSystemServer(dump) && heldTaskNamed(end.threadName, facts);
    if (inKernel) return kernelTaskNote(inKernel, facts);
    return lacksThreads(dump)
      ? { says: `The input lacks the stack of ${end.called}.`, evidence: [], needs: ["all-threads"] }
      : blockedBehindNote(facts, `Nothing in the dump shows ${end.called}.`);
  }
  if (activity.name === "file-lock" && !known)
    return {
      ...NOTHING,
      says: "Another process likely holds the lock, such as one of the same app.",
    };
  // A library that sleeps is mostly polling for one of its own threads.
  if (activity.name === "sleeping" && namedLibrary(root.reading)) return componentNote(hang, root) ?? NOTHING;
  if (isPolling(root)) return possibleEndersNote(hang, threadsOfPackage(thread, dump)) ?? NOTHING;
  if (!ENDED_BY_THREAD.has(activity.name)) return NOTHING;
  const behind = blockedBehindNote(facts, "The stacks do not show which thread should end the wait.");
  if (behind.evidence.length > 0 && !known) return behind;
  const inside = componentNote(hang, root) ?? possibleEndersNote(hang, runnersOfAwaited(thread, dump));
  if (inside) return inside;
  if (awaitsCoroutine(thread))
    return {
      ...NOTHING,
      says: "A suspended coroutine is on no thread's stack, and one that needs the blocked thread never ends.",
    };
  if (known) return NOTHING;
  return lacksThreads(dump)
    ? {
        says: "The thread that should end the wait may be among those that the input lacks.",
        evidence: [],
        needs: ["all-threads"],
      }
    : behind;
}

/** The wait itself, where the row names only the work that it is part of. */
function innerWait({ known, activity, reading }: Described): string | undefined {
  const isWait = activity.direct && (activity.kind === "blocking-wait" || activity.kind === "native-wait");
  if (!known || !isGeneral(known.wait) || !isWait) return undefined;
  const place = reading.site && frameName(reading.site.frame);
  return `There it is ${activity.what}${place ? ` in ${place}` : ""}.`;
}

/** "X is doing. What that means. Who is on the other end." */
export function explainWait(facts: ChainFacts, detail = ""): Required<Omit<Wording, "nextSteps">> {
  const root = describe(facts.end.thread, facts.hang);
  const crashed =
    root.reading.occasion?.kind === "crash" && "The thread has crashed, and the hang only follows from that.";
  const { says, evidence, needs } = crashed ? NOTHING : otherEndNote(facts, root);
  return {
    summary: sentences(`${isDoing(root)}.`, knownWaitOf(root)?.meaning, innerWait(root), crashed, detail, says),
    evidence,
    needs,
  };
}

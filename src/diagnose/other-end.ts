// What can truthfully be said of the other end of a wait that the chain could not follow.

import type { ActivityName } from "../android/activities.js";
import { activityOf, isIdle, wantedLock } from "../android/activity.js";
import { poolOf } from "../android/binder-calls.js";
import { callerFrame, whereIs } from "../android/frames.js";
import { mainThreadOf, processLabelOf } from "../android/threads.js";
import { opening, sentences } from "../base/wording.js";
import { bestDump } from "../episodes/episode.js";
import { isPeerOf } from "../graph/binder-servers.js";
import { threadsFitting } from "../graph/inferred-edges.js";
import { hasStack, type ProcessDump, type Thread } from "../model/dump.js";
import { isFrame } from "../model/frame.js";
import { type Evidence, evidenceAt } from "../report/evidence.js";
import type { Need } from "./collect.js";
import { activityEvidence, type Described, describe, isDoing, knownWaitOf } from "./describe.js";
import type { Facts, Finding, Suspect } from "./facts.js";
import type { HangChain } from "./hang-chain.js";

export interface OtherEndNote {
  /** Whole sentences; empty if there is nothing to add. */
  says: string;
  evidence: Evidence[];
  needs: Need[];
}

const NOTHING: OtherEndNote = { says: "", evidence: [], needs: [] };
const MOST_NAMED = 3;
const ENDED_BY_THREAD = new Set<ActivityName>([
  "join",
  "future",
  "latch",
  "signal",
  "concurrent-lock",
  "class-init",
  "native-mutex",
  "native-condition",
]);

export function lacksThreads(dump: ProcessDump): boolean {
  return dump.isPartial || dump.kind === "log" || dump.kind === "channels";
}

export function candidatesNote(hang: HangChain, role: string): OtherEndNote | undefined {
  const candidates = hang.graph.candidatesOf(hang.end);
  if (candidates.length === 0) return undefined;
  const shown = candidates.slice(0, MOST_NAMED).map(({ thread, frame }) => ({ frame, ...describe(thread, hang) }));
  const names = shown.map(({ name, activity, where }) => `${name} (${activity.what}${where})`);
  const more = candidates.length - shown.length;
  return {
    says: `${opening(role)} may be ${names.join(" or ")}${more > 0 ? `, or one of ${more} more` : ""}.`,
    evidence: shown.map(({ name, frame }) => evidenceAt(frame, `${name} may be ${role}`)),
    needs: [],
  };
}

/** A dump of the process that a thread waits for, from any moment of this hang. */
export function anyPeerDump({ hang, episode }: Facts, { thread, dump }: Described): ProcessDump | undefined {
  const pid = hang?.graph.edgeOf(thread)?.peerPid;
  const sets = [...episode.samples.flatMap(({ set }) => set ?? []).reverse(), ...episode.companions];
  const dumps = [...(hang?.graph.moment.dumps ?? []), ...sets.flatMap((set) => set.dumps)];
  return bestDump(dumps.filter(pid ? (other) => other.pid === pid : isPeerOf(thread, dump)));
}

/** Leads in a process that is known to be the other end, though none of its threads can be tied to the call. */
export function peerNote(called: string, peer: ProcessDump | undefined): OtherEndNote {
  if (!peer)
    return {
      says: `The input has no stacks of ${called} from this hang.`,
      evidence: [],
      needs: [{ stacksOf: called }],
    };
  const isLead = (thread: Thread): boolean =>
    thread.kernelState === "D" ||
    (hasStack(thread) && !isIdle(thread) && (poolOf(thread) !== null || thread === mainThreadOf(peer)));
  const leads = peer.threads.filter(isLead).slice(0, MOST_NAMED);
  const doing = leads.map((thread) => {
    const { what, proof, name } = activityOf(thread);
    const frame = callerFrame(thread) ?? proof;
    return {
      frame,
      says: `${thread.name} is ${name === "cut-off" && isFrame(proof) ? `in ${proof.symbol}` : `${what}${whereIs(thread)}`}`,
    };
  });
  const state =
    peer.kind === "channels"
      ? "has only wait channels"
      : lacksThreads(peer)
        ? "lacks threads"
        : "does not show which thread took the call";
  return {
    says: `The dump of ${called} ${state}${doing[0] ? `; in it ${doing[0].says}` : ""}.`,
    evidence: doing.map(({ frame, says }) => evidenceAt(frame, `a lead: in ${processLabelOf(peer)}, ${says}`)),
    needs: lacksThreads(peer) ? [{ stacksOf: called }] : ["binder"],
  };
}

/** A thread that is blocked on the waiter's own lock cannot show what else it holds, and may be the one that it waits for. */
function blockedBehindNote(hang: HangChain, called: string): OtherEndNote {
  const queued = hang.graph.queuedBehind(hang.chain).get(hang.end) ?? [];
  const blocked = queued.filter((thread) => poolOf(thread) === null && wantedLock(thread)).slice(0, MOST_NAMED);
  const names = blocked.map(({ name }) => name).join(" or ");
  return {
    says: sentences(
      `Nothing in the dump shows ${called}.`,
      names && `If it is ${names}, which waits for a lock of this thread, they are deadlocked.`,
    ),
    evidence: blocked.map((thread) =>
      evidenceAt(activityOf(thread).proof, `a lead: ${thread.name} is blocked behind it${whereIs(thread)}`),
    ),
    needs: [],
  };
}

export function otherEndNote(facts: Facts): OtherEndNote {
  const { hang, suspect } = facts;
  if (!hang || !suspect) return NOTHING;
  const candidates = candidatesNote(hang, "the thread that it waits for");
  if (candidates) return candidates;
  const { dump, known, thread, activity } = suspect;
  const end = known?.wait.otherEnd;
  if (end?.in === "no-dump") return NOTHING;
  if (end?.in === "other-process") return peerNote(end.called, anyPeerDump(facts, suspect));
  if (end) {
    const [idle] = threadsFitting(end, dump).filter((each) => each.thread !== thread && hasStack(each.thread));
    if (idle)
      return { ...NOTHING, says: `${idle.thread.name} is idle in the dump, so this wait may have been about to end.` };
    return lacksThreads(dump)
      ? { says: `The input lacks the stack of ${end.called}.`, evidence: [], needs: ["all-threads"] }
      : blockedBehindNote(hang, end.called);
  }
  if (!ENDED_BY_THREAD.has(activity.name) || knownWaitOf(suspect)) return NOTHING;
  return lacksThreads(dump)
    ? {
        says: "The thread that should end the wait may be among those that the input lacks.",
        evidence: [],
        needs: ["all-threads"],
      }
    : { ...NOTHING, says: "The stacks do not show which thread should end the wait." };
}

/** "X is doing. What that means. Who is on the other end." */
export function explainWait(
  facts: Facts,
  suspect: Suspect,
  detail = "",
): Pick<Finding, "summary" | "evidence"> & { needs: Need[] } {
  const { says, evidence, needs } = otherEndNote(facts);
  return {
    summary: sentences(`${isDoing(suspect)}.`, knownWaitOf(suspect)?.meaning, detail, says),
    evidence: [...activityEvidence(suspect), ...evidence],
    needs,
  };
}

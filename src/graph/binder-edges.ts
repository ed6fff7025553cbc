import type { ActivityName } from "../android/activities.js";
import { activityOf, isIdle } from "../android/activity.js";
import { callMadeBy, callName, type PoolName, poolCalledBy } from "../android/binder-calls.js";
import { frozenThreadOf, hasKernelStack } from "../android/threads.js";
import { duration } from "../base/wording.js";
import type { Transaction } from "../model/binder.js";
import { hasStack, type Thread } from "../model/dump.js";
import { type Evidence, evidenceAt } from "../report/evidence.js";
import { busyPoolThreads, hasIdlePoolThread, poolEdge } from "./binder-pool.js";
import { serverByStacks } from "./binder-servers.js";
import type { Edge, Resolution } from "./edge.js";
import type { Moment } from "./moment.js";

/** Without symbols a binder call looks like any driver call, or like nothing; the driver's word then decides. */
const MAY_BE_IN_CALL = new Set<ActivityName>(["driver", "native-code", "uninterruptible", "unknown", "cut-off"]);
const MOST_UNDUMPED_HOPS = 16;
/** Most calls return sooner, and every hang is far longer. */
const YOUNG_CALL_MS = 500;

/** Whether a call that no thread has taken waits because all are busy. A frozen or dead target leaves some idle. */
function hasNoFreeThread(moment: Moment, pid: number, pool: PoolName): boolean {
  const dump = moment.dumpOfPid(pid);
  const byDriver = moment.driver().isPoolFull(pid, pool);
  if (byDriver === false || (dump && frozenThreadOf(dump))) return false;
  const isShown = dump && (hasIdlePoolThread(dump, pool) || busyPoolThreads(dump, pool).length > 0);
  return isShown ? !hasIdlePoolThread(dump, pool) : byDriver === true;
}

function describeCall(call: Transaction, caller: string, toTid: number | null): Evidence {
  const waited = call.elapsedMs === null ? "waits" : `has waited ${duration(call.elapsedMs)}`;
  const target =
    toTid === 0
      ? `for any thread of pid ${call.toPid} to take its call`
      : `for a reply from pid ${call.toPid}${toTid ? `, thread ${toTid}` : ""}`;
  return evidenceAt(call, `${caller} ${waited} ${target}`);
}

/** Follows the driver's transactions, through processes that were not dumped, to a thread that was. */
function driverEdge(thread: Thread, moment: Moment, what: string | undefined): Edge | undefined {
  const driver = moment.driver();
  const { call: first, isApart: inferred = false } =
    driver.outgoingCall(moment.dumpOf(thread).pid, thread.sysTid) ?? {};
  if (!first) return undefined;
  const proof: Evidence[] = [];
  const edge: Edge = {
    kind: "binder",
    to: null,
    inferred,
    what: what ?? `transaction code ${first.code}`,
    proof,
    peerPid: first.toPid,
  };
  if ((first.elapsedMs ?? Infinity) < YOUNG_CALL_MS) return { ...edge, youngCall: first };
  let call: Transaction | undefined = first;
  for (let hops = 0; call && hops < MOST_UNDUMPED_HOPS; hops++) {
    const toTid: number | null = driver.takerOf(call);
    proof.push(
      describeCall(call, call === first ? thread.name : `thread ${call.fromTid} of pid ${call.fromPid}`, toTid),
    );
    if (toTid === 0 && hasNoFreeThread(moment, call.toPid, poolCalledBy(thread))) {
      return { ...poolEdge(moment.dumpOfPid(call.toPid), poolCalledBy(thread), proof, thread), peerPid: call.toPid };
    }
    const server = toTid ? moment.threadAt(call.toPid, toTid) : undefined;
    const onward: Transaction | undefined = driver.outgoingCall(call.toPid, toTid)?.call;
    // A server that is idle in its dump had replied by then.
    if (server && hasStack(server)) return { ...edge, to: isIdle(server) ? null : server };
    if (server && !onward && hasKernelStack(server))
      return { ...edge, inferred: true, to: isIdle(server) ? null : server };
    call = onward;
  }
  return edge;
}

export function binderResolution(thread: Thread, moment: Moment): Resolution | undefined {
  const shown = activityOf(thread);
  // The table of known waits is slow to start, and cannot add to a call that the frames show.
  const activity = shown.kind === "binder-call" ? shown : moment.waitOf(thread).activity;
  if (activity.kind === "pool-wait") {
    const proof = [evidenceAt(activity.proof, `${thread.name} is ${activity.what}`)];
    return { edge: poolEdge(moment.dumpOf(thread), "binder", proof, thread) };
  }
  const isInCall = activity.kind === "binder-call";
  if (activity.name === "binder-return" || !(isInCall || MAY_BE_IN_CALL.has(activity.name))) return undefined;
  const call = callMadeBy(thread);
  const edge = driverEdge(thread, moment, call && callName(call));
  return edge ? { edge } : isInCall ? serverByStacks(thread, moment) : undefined;
}

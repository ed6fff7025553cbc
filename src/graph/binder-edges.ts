import type { ActivityName } from "../android/activities.js";
import { activityOf, isIdle } from "../android/activity.js";
import { callMadeBy, callName, type PoolName, poolCalledBy } from "../android/binder-calls.js";
import { haltOf } from "../android/freezer.js";
import { hasKernelStack } from "../android/threads.js";
import { duration } from "../base/wording.js";
import type { Transaction } from "../model/binder.js";
import { hasStack, type Thread } from "../model/dump.js";
import { type Evidence, evidenceAt } from "../report/evidence.js";
import { busyPoolThreads, hasIdlePoolThread, poolEdge } from "./binder-pool.js";
import { serverByStacks } from "./binder-servers.js";
import type { Edge, WaitEnd } from "./edge.js";
import type { Moment } from "./moment.js";

/** Without symbols a binder call looks like any driver call, or like nothing; the driver's word then decides. */
const MAY_BE_IN_CALL = new Set<ActivityName>(["driver", "native-code", "uninterruptible", "unknown", "cut-off"]);
/** Most calls return sooner, and every hang is far longer. */
const YOUNG_CALL_MS = 500;

/** Whether a call that no thread has taken waits because all are busy. A frozen or dead target leaves some idle. */
function hasNoFreeThread(moment: Moment, pid: number, pool: PoolName): boolean {
  const dump = moment.dumpOfPid(pid);
  const byDriver = moment.driver().isPoolFull(pid, pool);
  if (byDriver === false || (dump && haltOf(dump))) return false;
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

/** The thread that took a call, if a stack or a call of its own shows it. One that is idle in its dump had replied. */
function serverOf(call: Transaction, toTid: number, moment: Moment): Thread | null {
  const server = moment.threadAt(call.toPid, toTid);
  if (server && (hasStack(server) || hasKernelStack(server))) return isIdle(server) ? null : server;
  const onward = moment.driver().outgoingCall(call.toPid, toTid);
  return onward ? moment.callerOf(onward.call) : null;
}

function driverEdge(thread: Thread, moment: Moment, what: string | undefined): Edge | undefined {
  const driver = moment.driver();
  const { call, isApart = false } = driver.outgoingCall(moment.dumpOf(thread).pid, thread.sysTid) ?? {};
  if (!call) return undefined;
  const edge: Edge = {
    kind: "binder",
    to: null,
    inferred: isApart,
    what: what ?? `transaction code ${call.code}`,
    proof: [],
    peerPid: call.toPid,
  };
  if (hasStack(thread) && (call.elapsedMs ?? Infinity) < YOUNG_CALL_MS) return { ...edge, youngCall: call };
  const toTid = driver.takerOf(call);
  const caller = hasStack(thread) ? thread.name : `thread ${call.fromTid} of pid ${call.fromPid}`;
  const proof = [describeCall(call, caller, toTid)];
  if (toTid === 0 && hasNoFreeThread(moment, call.toPid, poolCalledBy(thread)))
    return { ...poolEdge(moment.dumpOfPid(call.toPid), poolCalledBy(thread), proof, thread), peerPid: call.toPid };
  const to = toTid ? serverOf(call, toTid, moment) : null;
  // The kernel's view of a thread is from another moment than the dumps.
  return { ...edge, to, proof, inferred: isApart || (to !== null && !hasStack(to) && hasKernelStack(to)) };
}

export function binderEnd(thread: Thread, moment: Moment): WaitEnd | undefined {
  const shown = activityOf(thread);
  // The table of known waits is slow to start, and cannot add to a call that the frames show.
  const activity = shown.kind === "binder-call" ? shown : moment.readingOf(thread).activity;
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

import { activityOf, isIdle } from "../android/activity.js";
import {
  type BinderEnd,
  callMadeBy,
  callName,
  callServedBy,
  likelyPeer,
  poolCalledBy,
} from "../android/binder-calls.js";
import { groupBy, memoize, only } from "../base/collections.js";
import { baseName, duration } from "../base/wording.js";
import type { Transaction } from "../model/binder.js";
import { hasStack, type Thread } from "../model/dump.js";
import { type Evidence, evidenceAt } from "../report/evidence.js";
import { hasIdlePoolThread, isPoolFull, poolEdge } from "./binder-pool.js";
import type { Edge } from "./edge.js";
import type { Moment } from "./moment.js";

/** Without symbols a binder call looks like any driver call, or like nothing; the driver's word then decides. */
const MAY_BE_IN_CALL = new Set(["binder-call", "native-wait", "unknown"]);
const MOST_UNDUMPED_HOPS = 16;

/** Whether a call that no thread has taken waits because all are busy. A frozen or dead target leaves some idle. */
function hasNoFreeThread(moment: Moment, call: Transaction, caller: Thread): boolean {
  const pool = poolCalledBy(caller);
  const dump = moment.dumpOfPid(call.toPid);
  return dump && dump.kind !== "channels"
    ? !hasIdlePoolThread(dump, pool)
    : moment.driver().isPoolFull(call.toPid, pool);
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
  let call: Transaction | undefined = first;
  for (let hops = 0; call && hops < MOST_UNDUMPED_HOPS; hops++) {
    const toTid: number | null = driver.takerOf(call);
    const caller = call === first ? thread.name : `thread ${call.fromTid} of pid ${call.fromPid}`;
    const waited = call.elapsedMs === null ? "waits" : `has waited ${duration(call.elapsedMs)}`;
    const isQueued = toTid === 0;
    const target = isQueued
      ? `for any thread of pid ${call.toPid} to take its call`
      : `for a reply from pid ${call.toPid}${toTid ? `, thread ${toTid}` : ""}`;
    proof.push(evidenceAt(call, `${caller} ${waited} ${target}`));
    if (isQueued && hasNoFreeThread(moment, call, thread)) {
      return { ...poolEdge(moment.dumpOfPid(call.toPid), poolCalledBy(thread), proof, thread), peerPid: call.toPid };
    }
    const server = toTid ? moment.threadAt(call.toPid, toTid) : undefined;
    // A server that is idle in its dump had replied by then.
    if (server && hasStack(server)) return { ...edge, to: isIdle(server) ? null : server };
    call = driver.outgoingCall(call.toPid, toTid)?.call;
  }
  return edge;
}

const callEnds = memoize((moment: Moment) => {
  const threads = moment.dumps.flatMap((dump) => dump.threads);
  const callers = threads.filter((thread) => callMadeBy(thread) && activityOf(thread).kind === "binder-call");
  const servers = threads.flatMap((thread) => {
    const served = callServedBy(thread);
    return served ? [...new Set(served.methods)].map((method) => ({ thread, key: `${served.service}.${method}` })) : [];
  });
  return {
    callers: groupBy(callers, (thread) => keyOf(callMadeBy(thread) as BinderEnd)),
    servers: groupBy(servers, ({ key }) => key),
  };
});

function keyOf(call: BinderEnd): string {
  return `${call.service}.${call.methods[0]}`;
}

/** With more than this at either end, no pairing can be the only one. */
const MOST_ENDS = 64;

/** Matches a Proxy frame to the one thread that is inside the same method's Stub. */
function matchedEdge(thread: Thread, moment: Moment, call: BinderEnd): Edge | undefined {
  const { callers, servers } = callEnds(moment);
  const ownDump = moment.dumpOf(thread);
  const candidates = (servers.get(keyOf(call)) ?? [])
    .slice(0, MOST_ENDS)
    .map((end) => end.thread)
    .filter((other) => moment.dumpOf(other) !== ownDump);
  const made = evidenceAt(call.frame, `${thread.name} calls ${callName(call)}`);
  const pool = poolCalledBy(thread);
  const server = only(candidates);
  if (server) {
    const dump = moment.dumpOf(server);
    const rivals = (callers.get(keyOf(call)) ?? [])
      .slice(0, MOST_ENDS)
      .filter((other) => moment.dumpOf(other) !== dump);
    // With a free thread in its pool, the server would have taken the other callers too.
    if (rivals.length > 1 && hasIdlePoolThread(dump, pool)) return undefined;
    const served = evidenceAt(
      (callServedBy(server) as BinderEnd).frame,
      `${server.name} in ${dump.name} is the only thread serving that method`,
    );
    return { kind: "binder", to: server, inferred: true, what: callName(call), proof: [made, served] };
  }
  const peer = likelyPeer(thread);
  const hosts = new Set(candidates.map((other) => moment.dumpOf(other)));
  const host =
    only([...hosts]) ??
    moment.dumps.find((dump) => dump !== ownDump && peer !== null && baseName(dump.name ?? "") === peer);
  return host && isPoolFull(host, pool) ? poolEdge(host, pool, [made], thread) : undefined;
}

export function binderEdge(thread: Thread, moment: Moment): Edge | undefined {
  const activity = activityOf(thread);
  if (activity.kind === "pool-wait") {
    return poolEdge(
      moment.dumpOf(thread),
      "binder",
      [evidenceAt(activity.proof, `${thread.name} is ${activity.what}`)],
      thread,
    );
  }
  if (
    !MAY_BE_IN_CALL.has(activity.kind) ||
    (activity.kind === "native-wait" && activity.direct && activity.name !== "driver")
  )
    return undefined;
  const call = callMadeBy(thread);
  const edge = driverEdge(thread, moment, call && callName(call));
  return edge ?? (call && activity.kind === "binder-call" ? matchedEdge(thread, moment, call) : undefined);
}

// Who serves a binder call when the driver's state is not in the input: only the stacks can say.

import { activityOf, wantedLock } from "../android/activity.js";
import {
  type BinderEnd,
  callMadeBy,
  callName,
  callServedBy,
  likelyPeer,
  poolCalledBy,
  servesUnnamedMethod,
} from "../android/binder-calls.js";
import { isSameStack } from "../android/frames.js";
import { processLabelOf, processNameOf } from "../android/threads.js";
import { groupBy, memoize, only } from "../base/collections.js";
import { type ProcessDump, type Thread, userFrames } from "../model/dump.js";
import { evidenceAt } from "../report/evidence.js";
import { busyPoolThreads, hasIdlePoolThread, isPoolFull, poolEdge } from "./binder-pool.js";
import { type Candidate, MOST_CANDIDATES, type WaitEnd } from "./edge.js";
import type { Moment } from "./moment.js";

function keyOf({ service, methods }: BinderEnd): string {
  return `${service}.${methods[0]}`;
}

const callEnds = memoize((moment: Moment) => {
  const threads = moment.dumps.flatMap((dump) => dump.threads);
  const callers = threads.filter((thread) => callMadeBy(thread) && activityOf(thread).kind === "binder-call");
  const servers = threads.flatMap((thread) => {
    const served = callServedBy(thread);
    if (!served) return [];
    const keys = servesUnnamedMethod(thread) ? [served.service] : [];
    return [...keys, ...new Set(served.methods.map((method) => `${served.service}.${method}`))].map((key) => ({
      key,
      thread,
      frame: served.frame,
    }));
  });
  return {
    callers: groupBy(callers, (thread) => keyOf(callMadeBy(thread) as BinderEnd)),
    servers: groupBy(servers, ({ key }) => key),
  };
});

/** Whether a dump is of the process that a call goes to: by the table, or by the package that declares the interface. */
export function isPeerOf(thread: Thread, own: ProcessDump): (dump: ProcessDump) => boolean {
  const pattern = likelyPeer(thread, own)?.processName;
  const symbol = callMadeBy(thread)?.frame.symbol ?? "";
  return (dump) => {
    const name = dump === own || (dump.pid !== null && dump.pid === own.pid) ? null : processNameOf(dump);
    return name !== null && (pattern ? pattern.test(name) : name.includes(".") && symbol.startsWith(`${name}.`));
  };
}

export function peerDumpOf(thread: Thread, moment: Moment): ProcessDump | undefined {
  return only(moment.dumps.filter(isPeerOf(thread, moment.dumpOf(thread))));
}

/** The threads of the peer that serve some call which could be this one. */
function busyServersIn(peer: ProcessDump, caller: Thread, moment: Moment): Candidate[] {
  const call = callMadeBy(caller);
  const frames = likelyPeer(caller, moment.dumpOf(caller))?.frames;
  return busyPoolThreads(peer, poolCalledBy(caller))
    .flat()
    .flatMap((thread) => {
      const served = callServedBy(thread);
      const telling = frames && userFrames(thread).find(({ symbol }) => frames.test(symbol));
      const isOtherCall = call ? served !== undefined : frames !== undefined && !telling;
      return isOtherCall ? [] : [{ thread, frame: telling ?? served?.frame ?? thread.header }];
    });
}

function doTheSame([first, ...rest]: readonly Candidate[]): boolean {
  return rest.every(
    ({ thread }) =>
      first && isSameStack(first.thread, thread) && wantedLock(first.thread)?.address === wantedLock(thread)?.address,
  );
}

export function serverByStacks(thread: Thread, moment: Moment): WaitEnd | undefined {
  const { callers, servers } = callEnds(moment);
  const call = callMadeBy(thread);
  const pool = poolCalledBy(thread);
  const own = moment.dumpOf(thread);
  const serving = (key: string): Candidate[] =>
    (servers.get(key) ?? []).slice(0, MOST_CANDIDATES).filter((end) => moment.dumpOf(end.thread) !== own);
  const named = call ? serving(keyOf(call)) : [];
  const matched = named.length > 0 || !call ? named : serving(call.service);
  const peer = only([...new Set(matched.map((end) => moment.dumpOf(end.thread)))]) ?? peerDumpOf(thread, moment);
  const proof = call?.frame ?? moment.readingOf(thread).activity.proof;
  const what = call ? callName(call) : "a binder call";
  const made = evidenceAt(proof, `${thread.name} ${call ? "calls" : "makes"} ${what}`);
  const isFull = peer && isPoolFull(peer, pool) && moment.driver().isPoolFull(peer.pid, pool) !== false;
  if (isFull && matched.length !== 1) return { edge: poolEdge(peer, pool, [made], thread) };
  const candidates =
    matched.length > 0 || !peer || peer.kind !== "native" ? matched : busyServersIn(peer, thread, moment);
  const [first, ...alike] = candidates;
  if (!first || !peer || !doTheSame(candidates)) return { candidates };
  const rivals = (call ? (callers.get(keyOf(call)) ?? []) : [])
    .slice(0, MOST_CANDIDATES)
    .filter((other) => moment.dumpOf(other) !== peer);
  // With a free thread in its pool, the server would have taken the other callers too.
  if (rivals.length > candidates.length && hasIdlePoolThread(peer, pool)) return { candidates };
  const served =
    named.length > 0 ? "that method" : matched.length > 0 ? "that interface" : "a call that can be this one";
  const who = alike.length > 0 ? `is one of ${candidates.length} threads with the same stack` : "is the only thread";
  const serves = evidenceAt(first.frame, `${first.thread.name} of ${processLabelOf(peer)} ${who} serving ${served}`);
  return {
    edge: {
      kind: "binder",
      to: first.thread,
      inferred: true,
      what,
      proof: [made, serves],
      alike: alike.map((end) => end.thread),
    },
  };
}
